import { expect, test } from 'vitest';
import { assign, createMachine } from 'xstate';
import { order } from '../../../samples/tools/order.js';
import { repair } from '../../../src/index.js';
import { repairedModel } from '../../../src/tools/repair/repaired-model.js';
import { examine, repairOf } from './support.js';

const namesOf = ({ repairs }) =>
  repairs.map(({ changes }) =>
    changes.map(({ from, event, to, state }) => state ?? `${from} ${event} ${to}`).join(', '),
  );
const allow = ['remove-transition'];
const idle = { on: { WAIT: { actions: 'wait' } } };

const mealy = (arrows, more = {}) => {
  const transitions = arrows.map((arrow) => arrow.split(' ')).map(([from, event, to]) => ({ from, event, to }));
  const states = Object.fromEntries(
    transitions.flatMap(({ from, to }) => [
      [from, {}],
      [to, {}],
    ]),
  );
  return { kind: 'mealy', initial: transitions[0].from, states: { ...states, ...more }, transitions };
};

test('the order ships unpaid only by SKIP, and the repair has its line', async () => {
  const { repairs, smallest } = await repair(order, {
    properties: ['G (shipping -> O action(charge))', 'EF done'],
    allow,
  });
  expect(smallest).toBe(true);
  expect(repairs.map(({ changes }) => changes)).toMatchObject([
    [
      {
        kind: 'remove-transition',
        from: 'retrying',
        event: 'SKIP',
        source: { file: 'samples/tools/order.ts', line: 23 },
      },
    ],
  ]);
});

test('a transition that is removed uncovers the one behind it, which must go too', async () => {
  const machine = createMachine({
    initial: 'form',
    states: {
      form: { initial: 'dirty', states: { dirty: { on: { QUIT: '#lost', ...idle.on } } }, on: { QUIT: 'lost' } },
      lost: { id: 'lost', ...idle },
    },
  });
  expect(namesOf(await repairOf(machine, { properties: ['AG !lost'], allow }))).toEqual([
    'form QUIT lost, form.dirty QUIT lost',
  ]);
});

test('removing a transition can make a state reachable', async () => {
  const machine = createMachine({
    initial: 'a',
    states: { a: { on: { GO: 'b', '*': 'c' } }, b: idle, c: { on: { GO: 'd' } }, d: idle },
  });
  const found = await repairOf(machine, { properties: ['EF (c & event(GO))'], allow });
  expect(namesOf(found)).toEqual(['a GO b']);
});

test('removing an onError is no repair, since the rejection would then crash the machine', async () => {
  expect(namesOf(await repairOf(order, { properties: ['AG !retrying'], allow: [...allow, 'remove-state'] }))).toEqual(
    [],
  );
});

test('a dead end is no repair, unless it was there before', async () => {
  expect(await repairOf(mealy(['a go b', 'b go bad', 'bad go a']), { properties: ['AG !bad'], allow })).toMatchObject({
    outcome: 'none',
    repairs: [],
  });
  expect(
    namesOf(
      await repairOf(mealy(['a go end', 'a slip bad']), { properties: ['AG !bad'], allow: [...allow, 'remove-state'] }),
    ),
  ).toEqual(['a slip bad']);
});

test('a repair that makes a property vacuous says so, and comes last', async () => {
  const found = await repairOf(mealy(['a ask b', 'a rest a', 'b stall b', 'b answer a']), {
    properties: ['AG (b -> AF a)'],
    allow,
  });
  expect(namesOf(found)).toEqual(['b stall b', 'a ask b']);
  expect(found.repairs).toMatchObject([{ vacuous: false }, { vacuous: true, unreachable: ['b'] }]);
});

const guarded = createMachine({
  initial: 'a',
  states: {
    a: { on: { TRY: { guard: ({ event }) => event.isValid, target: 'good' }, SLIP: 'bad' } },
    good: { type: 'final' },
    bad: { type: 'final' },
  },
});

test('a repair that rests on an unknown says so, and is none under strict checking', async () => {
  const { repairs } = await repairOf(guarded, { properties: ['AF good'], allow });
  expect(repairs).toMatchObject([
    { assumed: true, notes: expect.arrayContaining([expect.stringMatching(/could get stuck/)]) },
  ]);
  expect((await repairOf(guarded, { properties: ['AF good'], allow, strict: true })).repairs).toEqual([]);
});

test('a change that cannot be checked in full is no repair, and nothing is claimed', async () => {
  const counter = createMachine({
    initial: 'a',
    context: { n: 0 },
    states: {
      a: {
        on: {
          SLIP: 'bad',
          UP: { guard: ({ context }) => context.n < 100, actions: assign({ n: ({ context }) => context.n + 1 }) },
        },
      },
      bad: idle,
    },
  });
  expect(await repairOf(counter, { properties: ['AG !bad'], maxStates: 20 })).toMatchObject({
    outcome: 'undecided',
    repairs: [],
  });
});

test('a counterexample beyond the bound is forbidden all the same', async () => {
  const steps = Array.from({ length: 30 }, (_, index) => `s${index} go s${index + 1}`);
  const model = mealy([...steps, 's30 go s0', 's30 slip bad', 'bad go s0']);
  expect(namesOf(await repairOf(model, { properties: ['G (s30 -> X s0)'], bound: 2, allow }))).toEqual([
    's30 slip bad',
  ]);
});

test('a search that is interrupted gives its best repair, and says that it may not be the smallest', async () => {
  const model = mealy([
    'a rest a',
    ...['b', 'c', 'd', 'e'].flatMap((way) => [`a to-${way} ${way}`, `${way} slip bad`, `${way} back a`]),
    'bad back a',
  ]);
  let isInterrupted = false;
  const controls = {
    interrupted: () => isInterrupted,
    progress: (text) => {
      isInterrupted ||= /repairs found: 1/.test(text);
    },
  };
  const found = await repairOf(model, { properties: ['AG !bad'], allow }, controls);
  expect(found).toMatchObject({ outcome: 'repaired', smallest: false });
  expect(found.notes.join(' ')).toMatch(/interrupted.*may not be the smallest/);
});

test('an observer counts as a property', async () => {
  const twice = {
    initial: 0,
    step: (count, { event }) => (event.type === 'skip' ? Math.min(count + 1, 2) : count),
    bad: (count) => count > 1,
  };
  expect(namesOf(await repairOf(mealy(['a go b', 'a skip b', 'b back a']), { observers: { twice }, allow }))).toEqual([
    'a skip b',
  ]);
});

test('a property that holds needs no repair', async () => {
  expect(await repairOf(mealy(['a go a']), { properties: ['AG a'] })).toMatchObject({
    outcome: 'not-needed',
    repairs: [],
  });
});

async function written(model, options) {
  const found = await repairOf(model, options);
  return repairedModel(found.model, found.first, found.settings);
}

test('a written network keeps the event that it may no longer take', async () => {
  const network = {
    kind: 'network',
    components: { gate: mealy(['shut rest shut', 'shut pass shut']), car: mealy(['out pass in', 'in leave out']) },
  };
  const properties = ['AG !car.in'];
  const { definition } = await written(network, { properties, allow });
  expect(definition.components.gate).toMatchObject({ events: ['pass'], transitions: [{ event: 'rest' }] });
  expect(examine(definition, { properties }).holds).toBe(true);
});

test('a removed state goes from the written model, unless a property names it', async () => {
  const inner = mealy(['x one y', 'x two y', 'x rest x', 'y boom x']);
  const model = mealy(['outer rest outer'], { outer: { nested: inner } });
  const gone = await written(model, { properties: ['AG !event(boom)'], allow: ['remove-state'] });
  expect(gone.definition.states.outer.nested).toMatchObject({ transitions: [{ event: 'rest' }] });
  expect(Object.keys(gone.definition.states.outer.nested.states)).toEqual(['x']);
  const kept = await written(model, { properties: ['AG !outer.y'], allow: ['remove-state'] });
  expect(kept.notices).toEqual([expect.stringMatching(/outer.y is still declared/)]);
});

test.each([
  [{ properties: [] }, /no property/],
  [{ properties: ['a'], allow: ['relabel'] }, /Only a two-valued Kripke model/],
  [{ properties: ['a'], allow: ['remove'] }, /must be one of/],
  [{ properties: ['AG c'] }, /no state "c"/],
])('refuses %j', async (options, message) => {
  await expect(repair(mealy(['a go b']), options)).rejects.toThrow(message);
});
