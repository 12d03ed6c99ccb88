import { describe, expect, it } from 'vitest';
import { assign, createMachine, fromPromise, raise, sendParent, sendTo } from 'xstate';
import { checkout } from '../../samples/checkout.js';
import { replay, verify } from '../../src/index.js';

const scenarioOf = (machine, formula, options = {}) =>
  JSON.parse(JSON.stringify(verify(machine, { properties: [formula], ...options }).properties[0].scenarios[0]));
const mustNotRun = () => {
  throw new Error('this must not run');
};

describe('replay', () => {
  const failing = scenarioOf(checkout, 'AG !failed');

  it('follows timers and promises, and runs no action or actor', () => {
    const guarded = checkout.provide({ actions: { charge: mustNotRun }, actors: { pay: fromPromise(mustNotRun) } });
    expect(replay(guarded, failing)).toEqual({ matches: true });
    expect(replay(guarded, scenarioOf(checkout, 'AG !payment.paid'))).toEqual({ matches: true });
  });

  it.each([
    [{ guards: { mayRetry: () => false } }, 'At step 3, the machine is in failed, not in payment.pending.'],
    [{ actions: { countTry: assign({ tries: 7 }) } }, 'At step 2, context.tries is 7, not 1.'],
    [{ actions: { countTry: assign(mustNotRun) } }, 'At step 2, the machine crashes: this must not run.'],
  ])('names the first step that differs', (changes, message) => {
    expect(replay(checkout.provide(changes), failing)).toMatchObject({ matches: false, difference: { message } });
  });

  it('refuses a timer that cannot be next', () => {
    const race = createMachine({
      id: 'race',
      initial: 'a',
      states: { a: { after: { 1: 'b', 2: 'c' } }, b: {}, c: {} },
    });
    const late = {
      start: { state: ['a'] },
      steps: [{ event: { type: 'xstate.after.2.race.a' }, label: 'after 2 ms', state: ['c'] }],
    };
    expect(replay(race, late).difference.message).toContain('fires first');
  });

  it('carries input, payloads and values that JSON lacks', () => {
    const machine = createMachine({
      context: ({ input }) => ({ seen: new Set([input]), when: undefined }),
      on: {
        SEE: {
          actions: [
            assign(({ context, event }) => ({ seen: new Set([...context.seen, event.id]), when: event.at })),
            raise({ type: 'X' }, { delay: 5, id: 'x' }),
          ],
        },
      },
    });
    const scenario = scenarioOf(machine, 'AG context.seen.size == 1', {
      input: 1,
      events: { SEE: [{ id: 2n, at: new Date(0) }] },
      maxStates: 5,
    });
    expect(replay(machine, scenario, { input: 1 }).matches).toBe(true);
    expect(replay(machine, scenario, { input: 3 }).difference.step).toBe(0);
  });

  it('sends unknown guards the way that the scenario says', () => {
    const machine = createMachine(
      {
        initial: 'a',
        states: {
          a: { on: { GO: { guard: 'isLucky', target: 'b' } } },
          b: { on: { GO: { guard: ({ event }) => event.card.ok, target: 'c' } } },
          c: {},
        },
      },
      { guards: { isLucky: () => Math.random() < 1e-9 } },
    );
    expect(replay(machine, scenarioOf(machine, 'AG !c'))).toEqual({ matches: true });
  });

  it('drives child machines', () => {
    const worker = createMachine({
      initial: 'idle',
      states: {
        idle: { on: { JOB: 'busy' } },
        busy: { invoke: { src: fromPromise(mustNotRun), onDone: 'resting' } },
        resting: { after: { 9: { actions: sendParent({ type: 'OK' }) } } },
      },
    });
    const boss = createMachine({
      initial: 'a',
      invoke: { id: 'worker', src: worker },
      states: {
        a: { on: { GO: { target: 'b', actions: sendTo('worker', { type: 'JOB' }) } } },
        b: { on: { OK: 'c' } },
        c: {},
      },
    });
    const scenario = scenarioOf(boss, 'AG !c', { events: { OK: [] } });
    expect([scenario.steps.length, replay(boss, scenario)]).toEqual([3, { matches: true }]);
  });

  it('reproduces a crash', () => {
    const machine = createMachine({
      initial: 'a',
      context: {},
      states: { a: { on: { GO: { actions: assign(mustNotRun) } } } },
    });
    expect(replay(machine, verify(machine).findings[0].scenario)).toEqual({
      matches: true,
      crash: 'this must not run',
    });
  });

  it('refuses what is not a scenario', () => {
    expect(() => replay(checkout, { steps: [] })).toThrow(/not a scenario/);
  });
});
