import { expect, it } from 'vitest';
import { assign, createMachine, fromPromise, stopChild } from 'xstate';
import { check as checkModel } from '../../support/engines.js';
import { chartsOf } from './source/charts.js';
import { check } from './support.js';

const judged = (machine, formula) => check(machine, { properties: [formula] }).properties[0];

it.each([
  ['its parameters', ({ context: { items: list } }) => list.push(1)],
  [
    'its body',
    ({ context }) => {
      const { items } = context;
      items[0] = 1;
    },
  ],
])('a custom action changes a field that it takes out in %s', (_, actions) => {
  const on = { ADD: { actions }, GO: { guard: ({ context }) => context.items.length > 0, target: 'b' } };
  const machine = createMachine({ initial: 'a', context: { items: [] }, states: { a: { on }, b: {} } });
  expect(judged(machine, 'AG !b')).toMatchObject({ verdict: 'fails', assumed: false });
});

it('a pass on crashes is assumed where code reads an unknown, and only there', () => {
  const storing = (name) => createMachine({ context: { name: '' }, on: { SET: { actions: assign({ name }) } } });
  expect(
    judged(
      storing(({ event }) => event.user.name),
      'AG !crashed',
    ),
  ).toMatchObject({ verdict: 'holds', assumed: true });
  expect(
    judged(
      storing(() => 'known'),
      'AG !crashed',
    ),
  ).toMatchObject({ verdict: 'holds', assumed: false });
});

const waitingFor = (src, on = {}) =>
  createMachine({ initial: 'a', states: { a: { invoke: { id: 'job', src, onDone: 'b' }, on }, b: {} } });

it('an unknown actor that is stopped may be an invoked one', () => {
  const machine = waitingFor(
    fromPromise(async () => 1),
    { STOP: { actions: stopChild(({ event }) => event.id) } },
  );
  expect(judged(machine, 'AF b')).toMatchObject({ verdict: 'fails', assumed: true });
});

it('so may one in a chart that is read from source', () => {
  const [model] = chartsOf(`import { createMachine, fromPromise, stopChild } from 'xstate';
    createMachine({ initial: 'a', states: { b: {}, a: {
      invoke: { id: 'job', src: fromPromise(async () => 1), onDone: 'b' },
      on: { STOP: { actions: stopChild(({ event }) => event.id) } },
    } } });`);
  expect(checkModel(model, { properties: ['AF b'] }).properties[0]).toMatchObject({ verdict: 'fails', assumed: true });
});

it('a logic with no start may still finish', () => {
  const logic = {
    config() {},
    getInitialSnapshot: () => ({ status: 'active' }),
    transition: () => ({ status: 'done' }),
    getPersistedSnapshot: (snapshot) => snapshot,
  };
  expect(judged(waitingFor(logic), 'AG !b').verdict).toBe('fails');
});
