import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { assign, createActor, createMachine, fromPromise, SimulatedClock } from 'xstate';
import { verify } from '../../src/index.js';
import { runs } from '../support/runs.js';
import { ofKind } from './support.js';

const found = (config, kind) => ofKind(verify(createMachine(config)).findings, kind);
const messages = (...given) => found(...given).map(({ message }) => message);
const src = fromPromise(() => fetch('/'));

describe('stuck', () => {
  const NAMES = ['a', 'b', 'c'];
  const move = fc.record(
    { target: fc.constantFrom(...NAMES), needs: fc.boolean(), sets: fc.boolean() },
    { requiredKeys: [] },
  );
  const state = fc.record({ timer: move, OWN: move }, { requiredKeys: [] });
  const written = ({ target, needs, sets }, prefix = '') => ({
    target: target && prefix + target,
    guard: needs === undefined ? undefined : ({ context }) => context.flag === needs,
    actions: sets === undefined ? () => {} : assign({ flag: sets }),
  });

  it('is what its definition says of real actors', () => {
    fc.assert(
      fc.property(fc.tuple(state, state, state), move, (states, outer) => {
        const config = {
          initial: 'a',
          context: { flag: false },
          on: { OUTER: written(outer, '.'), PING: { actions: () => {} } },
          states: Object.fromEntries(
            states.map(({ timer, OWN }, i) => [
              NAMES[i],
              { ...(timer && { after: { 1: written(timer) } }), ...(OWN && { on: { OWN: written(OWN) } }) },
            ]),
          ),
        };
        const machine = createMachine(config);
        const after = (inputs) => {
          const clock = new SimulatedClock();
          const actor = createActor(machine, { clock }).start();
          for (const type of inputs) type === 'timer' ? clock.increment(1) : actor.send({ type });
          const { value, context } = actor.getSnapshot();
          return { value, waits: clock.timeouts.size > 0, key: `${value} ${context.flag} ${clock.timeouts.size}` };
        };
        const reach = (from, inputs) => {
          const seen = new Map([[after(from).key, from]]);
          for (const run of seen.values())
            for (const input of inputs(after(run))) {
              const { key } = after([...run, input]);
              if (!seen.has(key)) seen.set(key, [...run, input]);
            }
          return [...seen.values()];
        };
        const expected = reach([], () => ['timer', 'OWN', 'OUTER']).flatMap((run) => {
          const { value: name, waits } = after(run);
          const target = states[NAMES.indexOf(name)].timer?.target;
          if (!waits || !target || target === name) return [];
          const inputs = ({ value }) => (value !== name ? [] : outer.target ? ['OWN'] : ['OWN', 'OUTER']);
          return reach([...run, 'timer'], inputs).every((later) => after(later).value === name) ? name : [];
        });
        expect(new Set(found(config, 'stuck').map(({ subject }) => subject))).toEqual(new Set(expected));
      }),
      runs(150),
    );
  });

  const loading = (more, outer = { on: { HOME: '.idle' } }) => ({
    initial: 'idle',
    ...outer,
    states: { idle: { on: { GO: 'loading' } }, loading: { invoke: { src, onDone: 'idle', onError: {} }, ...more } },
  });

  it('ends its scenario where the promise settles', () => {
    const [{ subject, scenario }] = found(loading({}), 'stuck');
    expect([subject, scenario.steps.at(-1).event.type]).toEqual(['loading', 'xstate.error.actor.0.(machine).loading']);
  });

  it('is not found where the state can try again, or nothing at all can happen', () => {
    expect(found(loading({ on: { RETRY: { target: 'loading', reenter: true } } }), 'stuck')).toEqual([]);
    expect(found(loading({}, {}), 'stuck')).toEqual([]);
    expect(found(loading({}, {}), 'dead-end')).toHaveLength(1);
  });

  it('is not hidden by an ancestor that starts the state again', () => {
    expect(found(loading({}, { on: { AGAIN: '.loading' } }), 'stuck')).toHaveLength(1);
  });
});

describe('a dead transition', () => {
  const why = (a) =>
    messages({ initial: 'a', context: { n: 0 }, states: { a, b: { on: { BACK: 'a' } } } }, 'dead-transition');
  const isBig = ({ context }) => context.n > 0;
  const isSmall = ({ context }) => context.n < 1;

  it.each([
    [
      { on: { E: [{ guard: isBig, target: 'b' }, 'b'] } },
      'Branch 1 of 2 of the transition E [isBig] from a to b is never taken. Its guard is never true there.',
    ],
    [
      { on: { E: [{ guard: isSmall, target: 'b' }, 'b'] } },
      'Branch 2 of 2 of the transition E from a to b is never taken. It is shadowed by the earlier branch [isSmall] to b.',
    ],
    [
      { on: { E: 'b' }, initial: 'x', states: { x: { on: { E: 'x' } } } },
      'The transition E from a to b is never taken. It is shadowed by the one from a.x to a.x.',
    ],
    [
      { after: { 1: 'b', 2: 'b' } },
      'The transition after 2 ms from a to b is never taken. The state is always left before its timer is due.',
    ],
  ])('says why: %#', (state, message) => expect(why(state)).toEqual([message]));

  it('says so where its state is only passed through', () => {
    const states = { a: { always: 'b', on: { E: 'b' } }, b: { on: { BACK: 'a' } } };
    expect(messages({ initial: 'a', states }, 'dead-transition')).toEqual([expect.stringContaining('only passes')]);
  });
});

it('names the keys that XState ignores, with what was meant', () => {
  const config = {
    initial: 'a',
    predictableActionArguments: true,
    states: {
      a: { onEntry: 'ring', onError: 'a', description: '', on: { E: [{ target: 'a', gaurd: 'paid' }] } },
      b: { invoke: { src, data: {}, onError: { colour: 'red' } } },
    },
  };
  expect(found(config, 'unknown-key').map(({ subject, message }) => [subject, message.split('happens.')[1]])).toEqual([
    ['onEntry', ' Version 5 has entry in its place.'],
    ['onError', ' It belongs on an invoke.'],
    ['gaurd', ' Did you mean guard?'],
    ['data', ' Version 5 has input in its place.'],
    ['colour', ''],
  ]);
});

it('lets targets in different regions be', () => {
  const region = { initial: 'x', states: { x: {}, y: {} } };
  const chart = (target) => ({ type: 'parallel', on: { E: { target } }, states: { p: region, q: region } });
  expect(found(chart(['.p.y', '.q.y', '.q']), 'conflicting-targets')).toEqual([]);
  expect(found(chart(['.p.y', '.q.y', '.q.x']), 'conflicting-targets')).toMatchObject([{ subject: ':E' }]);
});

it('does not list the dead ends of regions in every combination', () => {
  const region = (name) => ({
    initial: 'go',
    states: { go: { on: { [`${name}1`]: 'x', [`${name}2`]: 'y' } }, x: {}, y: {} },
  });
  const config = { type: 'parallel', states: { p: region('p'), q: region('q'), r: region('r') } };
  expect(found(config, 'dead-end')).toHaveLength(4);
});
