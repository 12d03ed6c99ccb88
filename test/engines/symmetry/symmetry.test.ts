import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { assign, createMachine, not, or, stateIn } from 'xstate';
import { xstateModel } from '../../../adapters/xstate/index.js';
import { nowhere } from '../../../src/automaton/source.js';
import { modelOf, refusal } from '../../support/data-models.js';
import {
  check,
  clients,
  ctl,
  expectRealRun,
  expectSameProperties,
  findingsIn,
  ltl,
  philosophers,
} from '../../support/engines.js';
import { randomMealy } from '../../support/random-mealy.js';
import { assertVaried, runs, scaled } from '../../support/runs.js';

const NAMES = ['c0', 'c1', 'c2'];
const symmetry = [NAMES];
const forSome = (text) => `(${[0, 1, 2].map((i) => text.replaceAll('#', i)).join(' | ')})`;

/** Three copies of a random component and a random hub. `#` in an event or an input is the number of a copy. */
const symmetricNetworks = fc
  .tuple(
    randomMealy({
      events: ['own#', 'own#', 'hub#', 'all'],
      guards: [undefined, undefined, 'x', 'y#', '!state(/c\\d\\.c/)', 'state(hub.a)'],
    }),
    randomMealy({ names: ['a', 'b'], events: ['hub#', 'tick'], guards: [undefined, '!x'] }),
  )
  .map(([member, hub]) => {
    const copy = (part, i) => JSON.parse(JSON.stringify(part).replaceAll('#', i));
    const everyCopy = (part) => [0, 1, 2].map((i) => copy(part, i));
    const members = everyCopy({ ...member, inputs: ['x', 'y#'], events: ['own#', 'hub#'] });
    const components = {
      ...Object.fromEntries(NAMES.map((name, i) => [name, members[i]])),
      hub: { ...hub, transitions: everyCopy(hub.transitions).flat() },
    };
    return { kind: 'network', components };
  });

const ATOMS = [
  'state(/c\\d\\.b/)',
  'hub.a',
  '(c0.c & c1.c | c1.c & c2.c | c0.c & c2.c)',
  forSome('event(own#)'),
  forSome('input(y#)'),
  'event(/hub/)',
  'action(u)',
  'deadlock',
  'final',
];

const stuckLeaves = ({ findings }) =>
  findings.filter(({ kind }) => kind === 'dead-end').flatMap(({ subject }) => subject.split(', '));

test('symmetry on and off agree on random networks', async () => {
  const options = fc.record({
    properties: fc.tuple(
      ctl(ATOMS, 2),
      ctl(ATOMS),
      ltl(ATOMS, 2),
      fc.constantFrom(...ATOMS).map((atom) => `F G ${atom}`),
    ),
    fairness: fc.array(fc.constantFrom(...ATOMS), { maxLength: 1 }),
    mayIdle: fc.boolean(),
  });
  let smaller = 0;
  const property = fc.property(symmetricNetworks, options, (definition, options) => {
    const model = modelOf(definition);
    const [expected, report] = [check(model, options), check(model, { ...options, symmetry })];
    expectSameProperties(model, options, report, expected);
    expect(findingsIn(report, /unreachable|dead-transition/)).toEqual(
      findingsIn(expected, /unreachable|dead-transition/),
    );
    // Which combinations of stuck leaves are listed depends on the order of the search.
    expect(stuckLeaves(expected)).toEqual(expect.arrayContaining(stuckLeaves(report)));
    expect(findingsIn(report, /dead-end/).length > 0).toBe(findingsIn(expected, /dead-end/).length > 0);
    if (report.states < expected.states) smaller++;
  });
  await assertVaried(property, runs(60), () => smaller > scaled(10));
});

test('ten clients of a lock need less than a hundredth of their states', () => {
  const [model, properties] = [modelOf(clients(10)), ['AG (state(/critical/) <-> lock.held)']];
  const report = check(model, { properties, symmetry: [[...Array(10).keys()].map((i) => `c${i}`)] });
  expect([report.states, check(model, { properties }).states]).toEqual([21, 6144]);
  expect([report.properties[0].verdict, report.findings]).toEqual(['holds', []]);
});

test('a loop that comes back with the components exchanged is repeated until it really closes', () => {
  const member = (i) => ({
    initial: 'out',
    states: { out: {}, in: {} },
    transitions: [
      { from: 'out', event: `take${i}`, guard: '!state(/\\.in$/)', to: 'in' },
      ...[0, 1, 2]
        .filter((j) => j !== i)
        .flatMap((j) => [
          { from: 'in', event: `pass${i}${j}`, to: 'out' },
          { from: 'out', event: `pass${j}${i}`, to: 'in' },
        ]),
    ],
  });
  const model = modelOf({ kind: 'network', components: { c0: member(0), c1: member(1), c2: member(2) } });
  const [scenario] = check(model, { properties: ['F deadlock'], symmetry }).properties[0].scenarios;
  expect([scenario.steps.map(({ event }) => event.type), scenario.loop]).toEqual([['take0', 'pass01', 'pass10'], 1]);
});

test('parallel regions of a statechart can be interchangeable', () => {
  const region = (i) => ({
    initial: 'idle',
    states: {
      idle: { on: { [`ASK${i}`]: { target: 'waiting', guard: `wants${i}` } } },
      waiting: {
        on: { [`ENTER${i}`]: { target: 'critical', guard: not(or(NAMES.map((name) => stateIn(`${name}.critical`)))) } },
      },
      critical: { on: { [`LEAVE${i}`]: 'idle' } },
      lost: {},
    },
  });
  const machine = createMachine({
    type: 'parallel',
    states: Object.fromEntries(NAMES.map((name, i) => [name, region(i)])),
  });
  const model = xstateModel(machine, { locator: nowhere });
  const options = {
    properties: [
      'AG !(c0.critical & c1.critical | c1.critical & c2.critical | c0.critical & c2.critical)',
      'AF state(/critical/)',
      'F G state(/idle/)',
    ],
  };
  const [expected, report] = [check(model, options), check(model, { ...options, symmetry })];
  expectSameProperties(model, options, report, expected);
  expect([report.states, expected.states, findingsIn(report)]).toEqual([7, 20, findingsIn(expected)]);
  expectRealRun(model, options, report.properties[2].scenarios[0]);
});

/** Regions that share a counter, and each leave their mark in a field that nothing reads. */
function chartWith(limitOf) {
  const count = (by, i) => assign({ busy: ({ context }) => context.busy + by, last: i });
  const region = (i) => ({
    initial: 'idle',
    states: {
      idle: {
        on: {
          [`ENTER${i}`]: {
            target: 'critical',
            guard: ({ context }) => context.busy < limitOf(i),
            actions: count(1, i),
          },
        },
      },
      critical: { on: { [`LEAVE${i}`]: { target: 'idle', actions: count(-1, i) } } },
    },
  });
  const states = Object.fromEntries(NAMES.map((name, i) => [name, region(i)]));
  return xstateModel(createMachine({ type: 'parallel', context: { busy: 0, last: 0 }, states }), { locator: nowhere });
}

test('regions with a context can be interchangeable, whatever they write to a field that nothing reads', () => {
  const model = chartWith(() => 2);
  const options = { properties: ['AG context.busy <= 2', 'G context.busy < 2', 'F G state(/critical/)'] };
  const report = check(model, { ...options, symmetry });
  expectSameProperties(model, { ...options, ignore: ['last'] }, report);
  expect([report.states, findingsIn(report), report.unknowns.map(({ name }) => name)]).toEqual([
    3,
    [],
    ['context.last'],
  ]);
});

describe('what is not symmetric is refused', () => {
  const mutex = modelOf(clients(3));
  const changed = (change) => {
    const definition = clients(3);
    change(definition.components);
    return modelOf(definition);
  };
  const greedy = chartWith((i) => (i === 0 ? 3 : 2));

  test.each([
    [
      'a ring',
      modelOf(philosophers(4)),
      { symmetry: [['p0', 'p1', 'p2', 'p3']] },
      /model is not symmetric: exchanging p0 and p1 changes what the event left0 does/,
    ],
    [
      'a privileged client',
      changed(({ c2 }) => c2.transitions.push({ from: 'idle', event: 'jump', to: 'critical' })),
      {},
      /exchanging c0 and c2 changes what the event jump does/,
    ],
    ['another start', changed(({ c1 }) => Object.assign(c1, { initial: 'waiting' })), {}, /changes the initial state/],
    [
      'another state',
      changed(({ c1 }) => Object.assign(c1.states, { extra: {} })),
      {},
      /c0 and c1 are not interchangeable/,
    ],
    [
      'a formula about one',
      mutex,
      { properties: ['AG EF c0.critical'] },
      /formula is not symmetric: exchanging c0 and c1 changes c0.critical/,
    ],
    [
      'a formula about each in turn',
      mutex,
      { properties: ['AF c0.critical & AF c1.critical & AF c2.critical'] },
      /formula is not symmetric/,
    ],
    [
      'a formula about one event',
      mutex,
      { properties: ['F event(enter2)'] },
      /exchanging c0 and c2 changes what it sees of the event enter0/,
    ],
    [
      'a formula that ties events to states',
      mutex,
      { properties: [`G ${forSome('event(enter#) & c#.critical')}`] },
      /formula is not symmetric/,
    ],
    ['fairness for each in turn', mutex, { fairness: NAMES.map((name) => `${name}.idle`) }, /formula is not symmetric/],
    ['a misspelt name', mutex, { symmetry: [['c0', 'lokc']] }, /no such component.*Did you mean lock/],
    [
      'a name twice',
      mutex,
      {
        symmetry: [
          ['c0', 'c1'],
          ['c1', 'c2'],
        ],
      },
      /names c1 twice/,
    ],
    ['a list of one', mutex, { symmetry: [['c0']] }, /at least two/],
    ['a guard of its own', greedy, {}, /The model is not symmetric/],
    ['another engine', mutex, { engine: 'symbolic' }, /symbolic engine does not support symmetry/],
  ])('%s', async (_, model, options, message) => {
    expect((await refusal(() => check(model, { symmetry, ...options }))).text).toMatch(message);
  });
});
