import { expect, test } from 'vitest';
import { xMachine } from '../../../adapters/x-machine/index.js';
import { behaviour, modelOf, refusal, walk } from '../../support/data-models.js';

/** One state, with a loop for each function. */
const looping = (memory, functions, more = {}) =>
  modelOf(
    xMachine({
      initial: 'on',
      memory,
      events: [{ type: 'GO' }],
      functions,
      transitions: Object.keys(functions).map((fn) => ({ from: 'on', fn, to: 'on' })),
      ...more,
    }),
  );

const memories = ({ automaton, states }) => states.map((state) => automaton.memory.read(state));
const faults = ({ edges }) => edges.flatMap(({ step }) => step.fault ?? []);

test('memory expands into metastates, compared by structure', () => {
  const add = (memory, { item }) => ({ memory: { seen: new Set([...memory.seen, item]) }, output: `saw ${item}` });
  const found = walk(looping({ seen: new Set() }, { add }, { events: [1, 2].map((item) => ({ type: 'ADD', item })) }));
  expect(memories(found).map(({ seen }) => [...seen])).toEqual([[], [1], [2], [1, 2]]);
  expect(found.automaton.vocabulary()).toMatchObject({ events: ['ADD'], actions: ['saw 1', 'saw 2'] });
  expect(new Set(found.edges.map(({ step }) => step)).size).toBe(3);
});

test('every function that applies gives a step', () => {
  const say = (output) => (memory) => ({ memory, output });
  const model = looping({}, { one: say('a'), two: say(['b', 'c']), none: () => undefined }, { final: ['on'] });
  expect(behaviour(model)).toEqual(['on GO / a -> on (final)', 'on GO / b ; c -> on (final)', 'start -> on (final)']);
});

test('samples in the options replace the events of their type', () => {
  const model = looping({ n: 0 }, { set: (_, { n }) => ({ memory: { n } }) }, { events: [{ type: 'SET', n: 1 }] });
  expect(memories(walk(model, { events: { SET: [{ n: 7 }] } }))).toEqual([{ n: 0 }, { n: 7 }]);
  expect(memories(walk(model, { events: { SET: [] } }))).toEqual([{ n: 0 }]);
});

test('a function that throws crashes the machine', () => {
  const found = walk(looping({ user: null }, { greet: (memory) => ({ memory, output: memory.user.name }) }));
  expect(faults(found)).toMatchObject([{ kind: 'crash', subject: 'on', culprit: 'The function greet' }]);
  expect(found.states.map(found.automaton.status)).toEqual(['running', 'crashed']);
});

test('a function that changes its argument is reported, and spoils no state', () => {
  const start = { stack: [] };
  const push = (memory) => (memory.stack.length < 2 && memory.stack.push('x') ? { memory } : undefined);
  const found = walk(looping(start, { push }));
  expect(faults(found).map(({ kind }) => kind)).toEqual(['mutated-context', 'mutated-context']);
  expect(memories(found)).toEqual([{ stack: [] }, { stack: ['x'] }, { stack: ['x', 'x'] }]);
  expect(start).toEqual({ stack: [] });
});

test('so is one that changes it and does not apply', () => {
  const found = walk(looping({ tries: 0 }, { peek: (memory) => void Object.assign(memory, { tries: 1 }) }));
  expect(faults(found)).toMatchObject([{ kind: 'mutated-context' }]);
  expect(memories(found)).toEqual([{ tries: 0 }, { tries: 1 }]);
});

test('so is one that changes an instance of a class', () => {
  class Stack {
    items = [];
  }
  const push = (memory) => (memory.stack.items.length < 1 && memory.stack.items.push('x') ? { memory } : undefined);
  const found = walk(looping({ stack: new Stack() }, { push }));
  expect(faults(found)).toMatchObject([{ kind: 'mutated-context' }]);
  expect(memories(found).map(({ stack }) => stack.items)).toEqual([[], ['x']]);
});

test('takes an object that hides its state for unknown', () => {
  const stay = (memory) => (memory.url.hash === '' ? { memory } : undefined);
  expect(walk(looping({ url: new URL('file:///') }, { stay })).automaton.unknowns()).not.toEqual([]);
});

test.each([
  [{ transitions: [{ from: 'on', fn: 'stya', to: 'on' }] }, 'Did you mean stay?'],
  [{ states: ['on'], transitions: [{ from: 'on', fn: 'stay', to: 'limbo' }] }, 'undeclared state "limbo"'],
  [{ initial: 'onn' }, 'Did you mean on?'],
  [{ final: ['done'] }, 'undeclared state "done"'],
  [{ functions: { stay: 3 } }, 'must be a function'],
  [{ functions: { stay: (memory) => memory } }, 'returned no memory'],
  [{ functions: { stay: async (memory) => ({ memory }) } }, 'returned no memory'],
  [{ functions: { stay: (memory) => ({ memory, output: 3 }) } }, 'must be a name'],
  [{ events: ['GO'] }, 'must be an object'],
  [{ memory: 0 }, 'must be an object'],
  [{ memory: new (class Counter {})() }, 'not an instance of a class'],
])('refuses %#', async (change, cause) => {
  const { text } = await refusal(() => walk(looping({}, { stay: (memory) => ({ memory }) }, change)));
  expect(text).toContain(cause);
});
