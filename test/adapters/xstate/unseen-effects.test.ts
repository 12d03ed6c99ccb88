import { expect, it } from 'vitest';
import { assign, createMachine } from 'xstate';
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
])('a field is unknown once a custom action that takes it out in %s has changed it', (_, actions) => {
  const on = { ADD: { actions }, GO: { guard: ({ context }) => context.items.length > 0, target: 'b' } };
  const machine = createMachine({ initial: 'a', context: { items: [] }, states: { a: { on }, b: {} } });
  expect(judged(machine, 'AG !b')).toMatchObject({ verdict: 'fails', assumed: true });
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
