import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterAll } from 'vitest';
import { dataModel, readDataFile } from '../../adapters/data/index.js';
import { checkModel } from '../../src/api/check-model.js';
import { KripkitError } from '../../src/automaton/errors.js';
import { nowhere } from '../../src/automaton/source.js';
import { ValueTable } from '../../src/automaton/values.js';
import { settingsFor } from '../../src/engines/settings.js';
import { SILENT } from '../../src/explore/budget.js';

/** Gives a function that writes files into a folder, which is removed after the test file has run. */
export function scratchFiles() {
  const folder = mkdtempSync(path.join(tmpdir(), 'kripkit formats '));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name, content) => {
    const file = path.join(folder, name);
    if (content !== undefined) writeFileSync(file, content);
    return file;
  };
}

export const modelOf = (definition) => dataModel(definition, { name: 'model', locator: nowhere });

/** What `verify` gives, with no search of the test's source for the lines of a generated model. */
export function report(definition, options = {}) {
  const model = modelOf(definition);
  return checkModel(model, settingsFor({ model, options }), SILENT).report;
}

export function modelInFile(file) {
  const { value, locator } = readDataFile(file);
  return dataModel(value, { name: 'model', file, locator });
}

/** Every reachable state and step, straight from the adapter. */
export function walk(model, options = {}) {
  const environment = { values: new ValueTable(), unknownFields: new Map(), guards: 'evaluated', ...options };
  const automaton = model.instantiate(environment);
  const states = new Map();
  const edges = [];
  const nameOf = (state) => automaton.leaves(state).join(' ');
  const emitFrom = (from) => (next, step) => {
    if (step.when.length === 0) return;
    if (!states.has(next.join())) states.set(next.join(), next.slice());
    edges.push({ from, step, to: nameOf(next), state: next.slice() });
  };
  automaton.starts(emitFrom(undefined));
  for (const state of states.values()) automaton.steps(state, emitFrom(nameOf(state)));
  return { automaton, states: [...states.values()], edges };
}

/** The steps of a model in words and in order, to compare one model with another. */
export function behaviour(model, options?) {
  const { automaton, edges } = walk(model, options);
  const line = ({ from = 'start', step, to, state }) => {
    const guard = JSON.stringify(step.when) === '[{}]' ? '' : JSON.stringify(step.when);
    const final = automaton.status(state) === 'final' ? '(final)' : '';
    const actions = step.actions.length > 0 ? `/ ${step.actions.join(' ; ')}` : '';
    return [from, step.event?.type, guard, actions, '->', to, final].filter(Boolean).join(' ');
  };
  return edges.map(line).sort();
}

/** The KripkitError that some work ends in, with its line. */
export async function refusal(work) {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof KripkitError)) throw error;
    return { code: error.code, line: error.source?.line, text: `${error.message} ${error.hint ?? ''}` };
  }
  throw new Error('The input was accepted.');
}

/** Runs work that may end in a result or a KripkitError, and in nothing else. Says whether it was a result. */
export async function survives(work) {
  try {
    await work();
    return true;
  } catch (error) {
    if (error instanceof KripkitError) return false;
    throw error;
  }
}
