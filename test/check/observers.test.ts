import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { assign, createMachine } from 'xstate';
import { verify } from '../../src/index.js';
import { reportOn } from '../support/judged.js';
import { kripkeModels } from '../support/random-ctl.js';
import { randomMealy } from '../support/random-mealy.js';
import { assertVaried, runs } from '../support/runs.js';

const lamp = {
  kind: 'mealy',
  initial: 'off',
  states: { off: { entry: ['dim'] }, on: {} },
  transitions: [
    { from: 'off', event: 'UP', to: 'on' },
    { from: 'on', event: 'DOWN', to: 'off' },
  ],
};
const watch = (model, observer, options = {}) => reportOn(model, { observers: { observer }, ...options }).properties[0];
const flags = (test) => ({ initial: false, step: (_, step) => test(step), bad: (flag) => flag });
const gist = ({ verdict, scenarios }) => [verdict, scenarios.map(({ steps }) => steps.length)];

describe('observers', () => {
  it('agree with the formula that says the same, on events, actions and inputs', async () => {
    const models = randomMealy().map((model) => ({ ...model, events: ['e'] }));
    const observer = {
      initial: { armed: false, fired: false },
      step(memory, { event, actions, inputs, state }) {
        memory.fired = memory.armed && actions.includes('u') && !inputs.y && state.includes('b');
        memory.armed ||= event.type === 'e' && inputs.x;
        return memory;
      },
      bad: ({ fired }) => fired,
    };
    const properties = ['G !(action(u) & !input(y) & b & Y O (event(e) & input(x)))'];
    const seen = new Set();
    await assertVaried(
      fc.property(models, fc.subarray(['c']), (model, fairness) => {
        const [formula, observed] = reportOn(model, { properties, observers: { observer }, fairness }).properties;
        expect(gist(observed)).toEqual(gist(formula));
        seen.add(formula.verdict);
      }),
      runs(300),
      () => seen.size === 3,
    );
  });

  it('see the labels of a Kripke model, and the start if they ask', () => {
    const hasP = ({ labels }) => labels.includes('p');
    fc.assert(
      fc.property(kripkeModels(), (model) => {
        const observers = { observer: { ...flags(hasP), initial: hasP } };
        const [formula, observed] = reportOn(model, { properties: ['G !p'], observers, scenarios: 3 }).properties;
        expect(gist(observed)).toEqual(gist(formula));
      }),
    );
  });

  it('cannot change the model, or its number of states', () => {
    const list = createMachine({
      context: { items: [] },
      on: {
        ADD: {
          guard: ({ context }) => context.items.length < 2,
          actions: assign({ items: ({ context }) => [...context.items, 1] }),
        },
      },
    });
    const vandal = {
      initial: 0,
      step(turns, { context, actions, state }) {
        for (const each of [context.items, actions, state]) each.push('spoilt');
        return turns + 1;
      },
      bad: (turns) => turns === 2,
    };
    const { states, properties } = verify(list, {
      observers: { vandal, after: flags(({ context }) => context.items.length > 2) },
    });
    expect([states, ...properties.map(({ verdict }) => verdict)]).toEqual([3, 'fails', 'holds']);
    expect(properties[0].scenarios[0].steps.at(-1).context).toEqual({ items: [1, 1] });
  });

  it.each([
    ['a counter', { initial: 0, step: (n) => n + 1, bad: (n) => n < 0 }, { maxStates: 5000 }],
    ['a log', { initial: '', step: (log) => log + '.'.repeat(5000), bad: () => false }, {}],
    ['a chain', { initial: null, step: (rest) => ({ rest: { rest: [[[rest]]] } }), bad: () => false }, {}],
  ])('are undecided when their memory keeps growing, as %s does', (_, observer, options) => {
    const { verdict, notes } = watch(lamp, observer, options);
    expect([verdict, notes.at(-1)]).toEqual(['undecided', expect.stringContaining('keeps growing')]);
  });

  it('fail although their memory keeps growing', () => {
    const ups = { initial: 0, step: (n, { event }) => n + Number(event.type === 'UP'), bad: (n) => n === 3 };
    expect(watch(lamp, ups).scenarios[0].summary).toBe("After step 5, the observer's memory is 3, which is bad.");
  });

  const form = createMachine({
    context: { user: { name: '', role: 'guest' } },
    initial: 'editing',
    states: {
      editing: {
        on: {
          TYPE: { actions: assign({ user: ({ context, event }) => ({ ...context.user, name: event.text }) }) },
          SEND: { guard: ({ event }) => event.isValid, target: 'sent' },
        },
      },
      sent: {},
    },
  });
  const onForm = (test, options = {}) =>
    verify(form, { observers: { observer: flags(test) }, ...options }).properties[0];
  const quietly = (read) => (step) => {
    try {
      return read(step) === 'root';
    } catch {
      return false;
    }
  };

  it.each([
    [({ event }) => event.type === 'TYPE' && event.text, 'the field text of the event TYPE, which has no sample', {}],
    [({ event }) => ({ ...event }).text, 'all the fields of the event', {}],
    [({ context }) => context.user.name.trim(), 'context.user.name, which is unknown', {}],
    [({ context }) => context.usr, 'context.usr, which is in no state', {}],
    [({ context }) => context.user.role, 'not tracked', { guards: 'free' }],
  ])('are undecided when they read an unknown: %#', (read, note, options) => {
    expect(onForm(quietly(read), options)).toMatchObject({
      verdict: 'undecided',
      notes: expect.arrayContaining([expect.stringContaining(note)]),
    });
  });

  it('may read what is known beside an unknown, and say when an unknown guard decides', () => {
    expect(onForm(({ context }) => context.user.role !== 'guest')).toMatchObject({ verdict: 'holds', assumed: false });
    expect(onForm(({ state }) => state.includes('sent'))).toMatchObject({ verdict: 'fails', assumed: true });
    const events = { TYPE: [{ text: 'root' }], SEND: [] };
    expect(onForm(({ event }) => event.text === 'root', { events })).toMatchObject({
      verdict: 'fails',
      assumed: false,
    });
  });

  it('never pass on an incomplete search', () => {
    const line = {
      kind: 'kripke',
      initial: ['a'],
      states: { a: [], b: [], c: [] },
      transitions: [
        ['a', 'b'],
        ['b', 'c'],
      ],
    };
    expect(
      watch(
        line,
        flags(() => false),
        { maxStates: 1 },
      ).verdict,
    ).toBe('undecided');
  });

  it('are told that the actions at the start are in no step', () => {
    expect(
      watch(
        lamp,
        flags(({ actions }) => actions.length > 1),
      ).notes,
    ).toEqual([expect.stringContaining('(dim)')]);
  });

  let hidden = 0;
  it.each([
    [flags(({ event }) => event.user.name), 'The observer "observer" threw on the event UP with the memory false'],
    [{ initial: {}, step: () => {}, bad: () => false }, 'returned nothing from step'],
    [{ initial: 0, step: () => 0, bad: () => {} }, 'returned undefined from bad'],
    [{ initial: 0, step: async () => 0, bad: () => false }, 'cannot be copied'],
    [{ initial: 0, step: () => ++hidden, bad: () => false }, 'gave two answers'],
    [{ initial: 0, step: () => 0 }, 'The option "observers" must be'],
  ])('are refused when they misbehave: %#', (observer, message) => {
    expect(() => verify(lamp, { observers: { observer } })).toThrow(message);
  });
});
