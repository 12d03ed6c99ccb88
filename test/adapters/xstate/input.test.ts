import { expect, test } from 'vitest';
import { assign, createMachine, fromPromise } from 'xstate';
import { isXStateMachine, xstateConfigModel, xstateModel } from '../../../adapters/xstate/index.js';
import { automatonOf, check, graphOf, instantiate, verdicts } from './support.js';

const locator = (_config, path) => ({ file: path.join('/'), line: 1, column: 1 });

function errorOf(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
}

test.each([
  [4, { transition() {}, getStateNodeById() {}, withConfig() {}, config: {} }],
  [
    6,
    { transition() {}, getStateNodeById() {}, getInitialSnapshot() {}, config: {}, root: { transitions: new Map() } },
  ],
])('a machine of XState %i is recognised and refused', (version, machine) => {
  expect(isXStateMachine(machine)).toBe(true);
  expect(errorOf(() => xstateModel(machine, { locator }))).toMatchObject({
    code: 'unsupported',
    message: expect.stringContaining(`XState ${version}`),
  });
});

test('other things are not machines', () => {
  expect([null, {}, { initial: 'a', states: {} }, fromPromise(async () => {})].filter(isXStateMachine)).toEqual([]);
});

test.each([
  [
    { initial: 'a', states: { a: { on: { GO: ['a', 'bb'] } }, b: {} } },
    'states/a/on/GO/1',
    /transition to bb/,
    'Did you mean b?',
  ],
  [{ initial: 'a', states: { a: { after: { 5: '#nowhere' } } } }, 'states/a/after/5/0', /#nowhere/, expect.any(String)],
  [{ initial: 'a', on: { GO: 'a' }, states: { a: {} } }, 'on/GO/0', /does not exist/, 'From the root, write .a.'],
  [{ initial: 'idel', states: { idle: {} } }, 'initial', /starts in idel/, 'Did you mean idle?'],
  [{ initial: 'a', states: { a: { states: { x: {} } } } }, 'states/a', /no initial state/, 'Add "initial": "x".'],
  [
    { initial: 'a', states: { a: { on: { GO: { cond: 'ok' } } } } },
    'states/a/on/GO/0/cond',
    /XState 4/,
    'Rename it to "guard".',
  ],
  [{ initial: 'a', states: { a: null } }, 'states/a', /must be an object/, expect.any(String)],
  [{ initial: 'a', states: { a: { type: 'finall' } } }, 'states/a/type', /finall/, 'Did you mean final?'],
  [{ initial: 'a', states: { a: { invoke: { onDone: 'a' } } } }, 'states/a/invoke/0', /src/, undefined],
  [
    { initial: 'a', states: { a: { on: { GO: 'constructor' } } } },
    'states/a/on/GO/0',
    /constructor/,
    expect.any(String),
  ],
])('a bad config is refused with its place: %j', (config, file, message, hint) => {
  expect(errorOf(() => xstateConfigModel(config, { locator }))).toMatchObject({
    code: 'bad-model',
    source: { file },
    message: expect.stringMatching(message),
    hint,
  });
});

test('in a config, what has no implementation is unknown and not a mistake', () => {
  const config = {
    initial: 'a',
    states: {
      a: { on: { GO: { guard: 'ok', target: 'b', actions: 'note' } } },
      b: { invoke: { src: 'load', onDone: 'c', onError: 'c' } },
      c: { after: { SOON: 'd' } },
      d: { type: 'final' },
    },
  };
  expect(check(config).findings).toEqual([]);
  expect(verdicts(config, ['EF c', 'AG (b -> AF d)'])).toEqual(['holds, assumed', 'holds']);
});

test('a part that could not be read is a gap while its state is active', () => {
  const config = { initial: 'a', states: { a: { on: { GO: 'b' } }, b: {} } };
  const automaton = instantiate(xstateConfigModel(config, { locator, gaps: [{ state: 'b', message: 'Unread.' }] }));
  expect(graphOf(automaton).nodes.map(({ gap }) => gap)).toEqual([undefined, 'Unread.']);
});

const machine = createMachine({
  context: { count: 0 },
  initial: 'idle',
  states: {
    idle: {
      on: { START: [{ guard: () => true, target: 'busy' }, { target: 'spare' }] },
      always: { guard: () => false, actions: assign({ count: 1 }) },
    },
    busy: { invoke: { id: 'load', src: fromPromise(async () => {}), onDone: 'idle' }, after: { 5: 'idle' } },
    spare: {},
  },
});

test.each([
  [{ events: { STRAT: [] } }, 'START'],
  [{ actors: { laod: {} } }, 'load'],
  [{ ignore: ['cuont'] }, 'count'],
  [{ from: 'bussy' }, 'busy'],
])('an option that names nothing is refused: %j', (options, meant) => {
  expect(errorOf(() => check(machine, options))).toMatchObject({
    code: 'unknown-name',
    hint: `Did you mean ${meant}?`,
  });
});

test('each transition knows where it is written', () => {
  const { transitions } = automatonOf(machine, {}, { locator }).chart();
  expect(transitions.map(({ locate }) => locate().file)).toEqual([
    'states/idle/on/START/0',
    'states/idle/on/START/1',
    'states/idle/always/0',
    'states/busy/invoke/0/onDone/0',
    'states/busy/after/5/0',
  ]);
});

test('without a transition, the next one in line fires', () => {
  const [first] = automatonOf(machine).chart().transitions;
  const automaton = automatonOf(machine, { without: new Set([first.id]) });
  expect(graphOf(automaton).nodes.flatMap(({ state }) => automaton.leaves(state))).toEqual(['idle', 'spare']);
});
