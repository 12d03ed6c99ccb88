import { expect, it, vi } from 'vitest';
import { createMachine } from 'xstate';
import { verify } from '../../../src/index.js';

const guarded = (guard, context = {}) =>
  createMachine({ initial: 'a', context, states: { a: { on: { GO: { guard, target: 'b' } } }, b: { type: 'final' } } });

function outcome(machine) {
  const { findings, properties } = verify(machine, { properties: ['AG !b'] });
  return [findings, properties[0].verdict, properties[0].assumed];
}

it.each([
  ['a guard', guarded(() => window.innerWidth > 800)],
  ['a test for a server', guarded(() => typeof document !== 'undefined')],
  [
    'the initial context',
    guarded(
      ({ context }) => context.theme === 'dark',
      () => ({ theme: localStorage.getItem('theme') }),
    ),
  ],
])('the browser is unknown, and no crash, in %s', (_, machine) => {
  expect(outcome(machine)).toEqual([[], 'fails', true]);
  expect('window' in globalThis).toBe(false);
});

it("a test's stand-in for the browser does not pass for the real one, and is put back", () => {
  vi.stubGlobal('window', { innerWidth: 1 });
  expect(outcome(guarded(() => window.innerWidth > 800))).toEqual([[], 'fails', true]);
  expect(window.innerWidth).toBe(1);
  vi.unstubAllGlobals();
});
