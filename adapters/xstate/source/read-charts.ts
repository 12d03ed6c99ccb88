import { KripkitError } from '../../../src/automaton/errors.js';
import type { Model } from '../../../src/automaton/model.js';
import { displayPath } from '../../../src/automaton/source.js';
import { Workspace } from '../../../src/code/project/index.js';
import { freeName } from '../chart/names.js';
import { xstateConfigModel } from '../index.js';
import { Evaluator } from './evaluate/evaluator.js';
import { isXState } from './evaluate/library.js';
import { chartsToCheck } from './find-charts.js';
import { asWritten } from './translate/as-written.js';
import { translate } from './translate/translate.js';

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
export function readCharts(path: string): Model[] {
  const evaluator = new Evaluator();
  const file = displayPath(path);
  const names = new Set<string>();
  return chartsToCheck(evaluator, new Workspace(isXState).open(path)).map((chart) => {
    const name = freeName(chart.name, (one) => names.has(one));
    names.add(name);
    evaluator.renew();
    try {
      const { config, options, additions } = translate(evaluator, chart.machine);
      return asWritten(xstateConfigModel(config, { ...options, name, file }), additions);
    } catch (error) {
      if (error instanceof KripkitError) return refusedModel(name, file, error);
      throw error;
    }
  });
}
