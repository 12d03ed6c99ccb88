import { KripkitError } from '../../../src/automaton/errors.js';
import type { Model } from '../../../src/automaton/model.js';
import { displayPath } from '../../../src/automaton/source.js';
import { freeName } from '../chart/names.js';
import { chartModel } from './chart-model.js';
import { chartsToCheck } from './find-charts.js';
import { ChartProject } from './read/project.js';
import { Translator } from './translator.js';

function refusedModel(name: string, file: string, error: KripkitError): Model {
  return {
    name,
    kind: 'xstate',
    file,
    instantiate() {
      throw error;
    },
  };
}

/**
 * The charts of a file, read without running any of it. It throws for a bad file. A bad chart gives a model that throws
 * when it is instantiated, so that it does not hide the others.
 */
export function readCharts(path: string, texts?: () => ReadonlyMap<string, string>): Model[] {
  const project = new ChartProject();
  const translator = new Translator(project, texts);
  const file = displayPath(path);
  const names = new Set<string>();
  return chartsToCheck(project, project.module(project.workspace.open(path))).map((chart) => {
    const name = freeName(chart.name, (one) => names.has(one));
    names.add(name);
    try {
      return chartModel(translator, chart.machine, name, file);
    } catch (error) {
      if (error instanceof KripkitError) return refusedModel(name, file, error);
      throw error;
    }
  });
}
