import { describe, expect, test } from 'vitest';
import { check, statesOf, VERSIONS, verdicts } from './support.js';

describe.each(VERSIONS)(
  'with %s',
  (_, { assign, cancel, createMachine, fromCallback, fromObservable, fromPromise, raise }) => {
    const never = () => fromPromise(() => new Promise(() => {}));

    test('custom actions and actor bodies are named but never run', () => {
      const ran = [];
      const machine = createMachine(
        {
          initial: 'a',
          states: {
            a: {
              entry: 'greet',
              invoke: [
                { src: fromPromise(async () => ran.push(1)), onDone: 'b' },
                { src: fromCallback(() => void ran.push(2)) },
              ],
            },
            b: {},
          },
        },
        { actions: { greet: () => ran.push(3) } },
      );
      expect(verdicts(machine, ['action(greet)', 'AF b'])).toEqual(['holds', 'holds']);
      expect(ran).toEqual([]);
    });

    test('timers fire in the order of their deadlines', () => {
      const machine = createMachine({
        initial: 'outer',
        states: {
          outer: {
            after: { 200: 'slow' },
            initial: 'first',
            states: {
              first: { after: { 100: 'second' } },
              second: { after: { 150: 'third', 300: 'late' } },
              third: {},
              late: {},
            },
          },
          slow: {},
        },
      });
      expect(verdicts(machine, ['AX outer.second', 'EF outer.third', 'EX EX slow', 'EF outer.late'])).toEqual([
        'holds',
        'fails',
        'holds',
        'fails',
      ]);
    });

    test('an id that is scheduled twice fires twice, and cancel removes only the last', () => {
      const ring = raise({ type: 'RING' }, { delay: 10, id: 'bell' });
      const count = (entry) => {
        const machine = createMachine({
          context: { n: 0 },
          entry,
          on: { RING: { actions: assign({ n: ({ context }) => context.n + 1 }) } },
        });
        return statesOf(machine, { events: { RING: [] } }) - 1;
      };
      expect([count([ring, ring]), count([ring, ring, cancel('bell')]), count([ring, cancel('bell')])]).toEqual([
        2, 1, 0,
      ]);
    });

    test('delayed events that pile up end in undecided', () => {
      const machine = createMachine({ on: { PING: { actions: raise({ type: 'PONG' }, { delay: 10 }) } } });
      const report = check(machine, { properties: ['AG !crashed'] });
      expect(report.properties[0].verdict).toBe('undecided');
      expect(report.notices.join()).toMatch(/pile up/);
    });

    test('a promise with no onError rejects only if its errors are listed', () => {
      const machine = createMachine({
        initial: 'a',
        states: { a: { invoke: { id: 'load', src: never(), onDone: 'b' } }, b: { type: 'final' } },
      });
      const kinds = (options) => check(machine, options).findings.map(({ kind, subject }) => `${kind} ${subject}`);
      expect(kinds({})).toEqual(['unhandled-rejection a']);
      expect(kinds({ actors: { load: { errors: [] } } })).toEqual([]);
      expect(kinds({ actors: { load: { errors: ['boom'] } } })).toEqual(['crash a', 'unhandled-rejection a']);
    });

    test('a promise is sure to settle, and an observable is not', () => {
      const waitFor = (src) =>
        createMachine({ initial: 'a', states: { a: { invoke: { src, onDone: 'b' } }, b: { type: 'final' } } });
      expect(verdicts(waitFor(never()), ['AF b'])).toEqual(['holds']);
      expect(verdicts(waitFor(fromObservable(() => ({ subscribe() {} }))), ['AF b'])[0]).toMatch(/assumed/);
      expect(verdicts(waitFor(fromCallback(() => {})), ['EF b'])).toEqual(['fails']);
    });

    test('a wildcard may be given any event, whatever its guard looks for', () => {
      const machine = createMachine({
        initial: 'a',
        states: { a: { on: { '*': { guard: ({ event }) => event.type === 'SECRET', target: 'b' } } }, b: {} },
      });
      expect(verdicts(machine, ['AG !b'])).toEqual(['fails, assumed']);
      expect(verdicts(machine, ['AG !b'], { events: { SECRET: [{}] } })).toEqual(['fails']);
    });

    test('an always guard is given the events that it looks for, though no transition names them', () => {
      const always = { guard: ({ event }) => event.type === 'PING', target: 'b' };
      expect(verdicts(createMachine({ initial: 'a', states: { a: { always }, b: {} } }), ['AG !b'])).toEqual(['fails']);
    });

    test('the order in which regions last moved decides between their always transitions', () => {
      const region = (event, target) => ({
        initial: 'off',
        states: { off: { on: { [event]: 'on' } }, on: { always: { guard: ({ context }) => context.go, target } } },
      });
      const machine = createMachine({
        context: { go: false },
        initial: 'both',
        states: {
          both: {
            type: 'parallel',
            on: { GO: { actions: assign({ go: true }) } },
            states: { left: region('L', '#first'), right: region('R', '#second') },
          },
          first: { id: 'first' },
          second: { id: 'second' },
        },
      });
      const both = 'both.left.on & both.right.on';
      expect(verdicts(machine, [`EF (${both} & AX first)`, `EF (${both} & AX second)`])).toEqual(['holds', 'holds']);
    });

    test('a long loop of always transitions is no fault, and one that never ends is', () => {
      const countTo = (limit) =>
        createMachine({
          context: { n: 0 },
          initial: 'idle',
          states: {
            idle: { on: { GO: 'counting' } },
            counting: {
              always: [
                { guard: ({ context }) => context.n < limit, actions: assign({ n: ({ context }) => context.n + 1 }) },
                'done',
              ],
            },
            done: { type: 'final' },
          },
        });
      expect(verdicts(countTo(500), ['AX (done & context.n == 500)'])).toEqual(['holds']);
      const endless = check(countTo(Number.POSITIVE_INFINITY), { properties: ['AG !done'] });
      expect(endless.findings.map(({ kind }) => kind)).toEqual(['endless-step']);
      expect(endless.properties[0].verdict).toBe('undecided');
    });

    test('an assign that mutates is followed, reported, and undone', () => {
      const context = { items: [], others: [] };
      const add = assign(({ context }) => {
        context.items.push('x');
        return context;
      });
      const machine = createMachine({
        context,
        on: { ADD: { guard: ({ context }) => context.items.length < 2, actions: add } },
      });
      const report = check(machine, { properties: ['EF context.items.length == 2', 'AG context.others.length == 0'] });
      expect(report.properties.map(({ verdict }) => verdict)).toEqual(['holds', 'holds']);
      expect(report.findings[0]).toMatchObject({
        kind: 'mutated-context',
        message: expect.stringContaining('context.items'),
      });
      expect(context).toEqual({ items: [], others: [] });
    });

    test('code that clones or freezes the context, or compares with a constant, works as it does for real', () => {
      const OPTIONS = [{ id: 1 }, { id: 2 }];
      const machine = createMachine({
        context: { chosen: OPTIONS[0], n: 0 },
        initial: 'a',
        states: {
          a: {
            on: {
              GO: {
                guard: ({ context }) => OPTIONS.includes(Object.freeze(context).chosen),
                target: 'b',
                actions: assign(({ context }) => ({ n: structuredClone(context).n + 1 })),
              },
            },
          },
          b: { type: 'final' },
        },
      });
      expect(verdicts(machine, ['AX (b & context.n == 1)'])).toEqual(['holds']);
    });

    test('what has no implementation is reported, and a guard then goes both ways', () => {
      const machine = createMachine({
        initial: 'a',
        states: {
          a: { on: { GO: { guard: 'constructor', target: 'b', actions: 'note' } } },
          b: { invoke: { src: 'load', onDone: 'c', onError: 'c' } },
          c: { after: { SOON: 'd' } },
          d: { type: 'final' },
        },
      });
      const report = check(machine, { properties: ['EF d', 'AG !c'] });
      expect(report.findings.map(({ kind, subject }) => `${kind} ${subject}`).sort()).toEqual(
        ['SOON', 'constructor', 'load', 'note'].map((name) => `missing-implementation ${name}`),
      );
      expect(report.properties.map(({ verdict, assumed }) => [verdict, assumed])).toEqual([
        ['holds', true],
        ['holds', false],
      ]);
    });

    test('from starts the timers of the state, and leaves the machine as it was', () => {
      const machine = createMachine({
        initial: 'a',
        states: { a: {}, b: { initial: 'x', states: { x: {}, y: { after: { 5: 'x' } } } } },
      });
      expect(verdicts(machine, ['b.y', 'AX b.x'], { from: 'b.y' })).toEqual(['holds', 'holds']);
      expect(verdicts(machine, ['AG a'])).toEqual(['holds']);
    });
  },
);

test('routes are offered, and nothing else of XState’s own', () => {
  const { createMachine } = VERSIONS[0][1];
  const machine = createMachine({
    initial: 'a',
    states: {
      a: { initial: 'x', states: { x: {}, y: { type: 'final' } }, onDone: 'c' },
      b: { id: 'b', route: {} },
      c: {},
    },
  });
  expect(verdicts(machine, ['EF b', 'EF c'])).toEqual(['holds', 'fails']);
  expect(verdicts(machine, ['EF b'], { guards: 'free' })).toEqual(['holds']);
});
