// The models of the state libraries against the libraries themselves.
import { createRequire } from 'node:module';
import * as xstateStore from '@xstate/store';
import { transformSync } from 'esbuild';
import fc from 'fast-check';
import { act, createElement } from 'react';
import { create } from 'react-test-renderer';
import { describe, expect, test } from 'vitest';
import { readHandWritten } from '../../../adapters/hand-written/index.js';
import { project } from '../../code/project/project.js';
import { LONG, runs } from '../../support/runs.js';
import { EVENTS, STYLES, synchronous, waiting } from './library-programs.js';
import { explored } from './support.js';

// The second keeps the renderer from warning that it is deprecated.
Object.assign(globalThis, { IS_REACT_ACT_ENVIRONMENT: true, IS_REACT_NATIVE_TEST_ENVIRONMENT: true });

const require = createRequire(import.meta.url);
const load = (name) => (name === '@xstate/store' ? xstateStore : require(name));

function render(component) {
  let root;
  act(() => {
    root = create(createElement(component));
  });
  return root;
}

/** Gives a function that starts the real code afresh. Each of its steps lets renders, effects and watchers run. */
function realOf(style, source) {
  const run = new Function('module', 'require', 'setTimeout', 'work', transformSync(source, { format: 'cjs' }).code);
  return () => {
    const [module, tasks] = [{ exports: {} }, []];
    run(
      module,
      load,
      (task) => tasks.push(task),
      () => new Promise((resolve) => tasks.push(resolve)),
    );
    const { events, fields } = style.start(module.exports, { render });
    const step = (work) => act(async () => void work());
    return {
      tasks,
      send: (type) => step(() => events()[type]()),
      resume: (index) => step(tasks.splice(index, 1)[0]),
      peek: () => `${fields().state} ${fields().flag}`,
    };
  };
}

function modelOf(source, environment) {
  const models = readHandWritten(project({ 'machine.js': source })('machine.js'), {});
  expect(models, source).toHaveLength(1);
  const graph = explored(models[0], environment);
  expect(graph.gaps, source).toEqual([]);
  return graph;
}

const after = (nodes, isWanted) =>
  [...nodes].flatMap(({ edges }) => edges.filter(({ step }) => isWanted(step.event.type)).map(({ to }) => to));

/** Where the model comes to rest once its effects have run. */
function settled(nodes) {
  const effectsOf = (node) => after([node], (type) => type === 'effect');
  const all = new Set(nodes);
  for (const node of all) for (const next of effectsOf(node)) all.add(next);
  return [...all].filter((node) => effectsOf(node).length === 0);
}

/** A flag that never changes is no part of the memory. */
const peek = ({ name, memory }) => `${name} ${memory?.flag ?? false}`;

async function realTransitions(start) {
  const found = new Set();
  const histories = new Map([['a false', []]]);
  for (const [from, history] of histories) {
    for (const type of EVENTS) {
      const machine = start();
      for (const earlier of [...history, type]) await machine.send(earlier);
      const to = machine.peek();
      if (!histories.has(to)) histories.set(to, [...history, type]);
      if (to !== from) found.add(`${from} ${type} ${to}`);
    }
  }
  return found;
}

function modelTransitions({ starts }) {
  const found = new Set();
  const nodes = new Set(settled(starts));
  for (const from of nodes) {
    for (const type of EVENTS) {
      for (const to of settled(after([from], (name) => name === type))) {
        nodes.add(to);
        if (peek(to) !== peek(from)) found.add(`${peek(from)} ${type} ${peek(to)}`);
      }
    }
  }
  return found;
}

/** A coarse model may have left the flag out. */
const fits = (node, seen) =>
  typeof node.memory?.flag === 'boolean' ? peek(node) === seen : seen.startsWith(node.name);
const isTask = (type) => ![...EVENTS, 'effect', 'rerender'].includes(type);
const choices = fc.array(fc.noBias(fc.nat(999)), { minLength: 120, maxLength: 120 });
const TURNS = 12;

/** These styles are too slow to read for the quick run. */
const SLOW = {
  synchronous: [
    'useState and useCallback',
    'useReducer, useRef and useEffect',
    'setState',
    'Zustand with immer',
    'reactive',
    '@xstate/store',
  ],
  waiting: Object.keys(STYLES).filter((name) => name !== 'useState and useCallback'),
};
const isRun = (kind, name) => LONG || !SLOW[kind].includes(name);

describe.each(Object.entries(STYLES))('%s', (name, style) => {
  // A failure prints the program, and each step of shrinking would read a file.
  const check = (full, ...parts) => fc.assert(fc.asyncProperty(...parts), { ...runs(full), endOnFailure: true });

  test.runIf(isRun('synchronous', name))(
    'a synchronous program has the transitions that it takes when it is run, and no more unless coarse',
    () =>
      check(10, synchronous, async (program) => {
        const source = style.source(program);
        const real = await realTransitions(realOf(style, source));
        expect(real.size, source).toBeGreaterThan(1);
        const found = modelTransitions(modelOf(source, { exact: ['flag'] }));
        expect(style.isCoarse ? new Set([...found].filter((one) => real.has(one))) : found, source).toEqual(real);
      }),
  );

  test.runIf(isRun('waiting', name))('every real run of a program that waits is a run of the model', () =>
    check(5, waiting, choices, async (program, coins) => {
      const source = style.source(program);
      const [start, { starts }] = [realOf(style, source), modelOf(source)];
      let resumed = 0;
      for (let first = 0; first < coins.length; first += TURNS) {
        const machine = start();
        const history = [];
        let possible = settled(starts);
        for (const coin of coins.slice(first, first + TURNS)) {
          const type = machine.tasks.length > 0 && coin % 5 < 2 ? undefined : EVENTS[coin % EVENTS.length];
          await (type ? machine.send(type) : machine.resume(coin % machine.tasks.length));
          if (!type) resumed++;
          history.push(`${type ?? 'task'} ${machine.peek()}`);
          // What changes nothing may be no step.
          const next = [...possible, ...settled(after(possible, type ? (one) => one === type : isTask))];
          possible = [...new Set(next)].filter((node) => fits(node, machine.peek()));
          expect(possible.length, `${source}\n${history.join(', ')}`).toBeGreaterThan(0);
        }
      }
      expect(resumed).toBeGreaterThan(0);
    }),
  );
});
