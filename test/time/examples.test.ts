import { describe, expect, test } from 'vitest';
import { assign, cancel, createMachine, fromPromise, raise, sendParent } from 'xstate';
import { explain, replay, verifyAsync, within } from '../../src/index.js';
import { check, verdicts } from '../adapters/xstate/support.js';
import { LONG } from '../support/runs.js';

const final = (id) => ({ id, type: 'final' });
const again = (target) => ({ target, reenter: true });
const judged = (machine, formula, options = {}) => check(machine, { ...options, properties: [formula] }).properties[0];
const promise = fromPromise(() => new Promise(() => {}));

/** `inside` has until `deadline` to reach `shown`. */
const racing = (deadline, inside, more = {}) => ({
  ...more,
  initial: 'open',
  states: {
    open: { after: { [deadline]: 'late' }, initial: Object.keys(inside)[0], states: inside },
    shown: final('shown'),
    late: {},
  },
});
const twoWaits = (first, second, deadline) =>
  racing(deadline, { one: { after: { [first]: 'two' } }, two: { after: { [second]: '#shown' } } });
/** Whether it can still be shown depends on when GO came. */
const startedLate = racing(500, { idle: { on: { GO: 'going' } }, going: { after: { 400: '#shown' } } });
const toggles = (count) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, i) => [
      `t${i}`,
      { initial: 'off', states: { off: { on: { [`T${i}`]: 'on' } }, on: { on: { [`T${i}`]: 'off' } } } },
    ]),
  );
const beside = (config, regions) => createMachine({ type: 'parallel', states: { main: config, ...regions } });

describe('lengths add up', () => {
  test.each([
    [400, 400, 500, 'fails', 'holds'],
    [400, 100, 500, 'fails', 'holds'],
    [400, 99, 500, 'holds', 'fails'],
    [0, 499, 500, 'holds', 'fails'],
  ])('%i ms and %i ms against %i ms, with ties to the older timer', (first, second, deadline, shown, late) => {
    expect(verdicts(createMachine(twoWaits(first, second, deadline)), ['EF shown', 'EF late'])).toEqual([shown, late]);
  });

  test('an event may come at a deadline, before the timer, and between two that are due together', () => {
    const machine = createMachine({
      type: 'parallel',
      states: {
        a: { initial: 'x', states: { x: { after: { 100: 'y' } }, y: { on: { GO: 'z' } }, z: {} } },
        b: { initial: 'x', states: { x: { after: { 100: 'y' } }, y: {} } },
      },
    });
    expect(verdicts(machine, ['EF (a.z & b.x)', 'EF (a.x & b.y)'])).toEqual(['holds', 'fails']);
  });

  test('across child machines, and with computed delays', () => {
    const child = createMachine(
      {
        context: { wait: 100 },
        initial: 'trying',
        states: {
          trying: {
            after: {
              BACKOFF: [
                { guard: ({ context }) => context.wait === 400, actions: sendParent({ type: 'GAVE_UP' }) },
                { ...again('trying'), actions: assign({ wait: ({ context }) => 2 * context.wait }) },
              ],
            },
          },
        },
      },
      { delays: { BACKOFF: ({ context }) => context.wait } },
    );
    const parent = (deadline) =>
      createMachine(racing(deadline, { asking: { invoke: { src: child }, on: { GAVE_UP: '#shown' } } }));
    const options = { events: { GAVE_UP: [] } };
    expect([700, 701].flatMap((deadline) => verdicts(parent(deadline), ['AF shown'], options))).toEqual([
      'fails',
      'holds',
    ]);
    expect(judged(parent(5000), 'F<=1s shown', options).worstCase).toBe(700);
  });

  const ticking = { after: { 300: { ...again('tick'), actions: assign({ n: ({ context }) => context.n + 1 }) } } };

  test('a count that only a deadline bounds is exact', () => {
    const bounded = createMachine(racing(10_000, { tick: ticking }, { context: { n: 0 } }));
    expect(verdicts(bounded, ['G context.n <= 33', 'G context.n <= 32'])).toEqual(['holds', 'fails']);
  });

  test.runIf(LONG)('a count that nothing bounds is seen to grow, though its timer has to wait for another', () => {
    const other = { initial: 'a', states: { a: { after: { 70: again('a') } } } };
    const endless = createMachine({
      context: { n: 0 },
      type: 'parallel',
      states: { main: { initial: 'tick', states: { tick: ticking } }, other },
    });
    expect(check(endless)).toMatchObject({
      complete: true,
      unknowns: [{ name: 'context.n', reason: 'keeps growing' }],
    });
  });

  test('timers of no length that go round for ever do not stop the clock', () => {
    const machine = createMachine(racing(50, { spin: { after: { 0: again('spin') } } }));
    expect(verdicts(machine, ['G !late', 'F late', 'F<=50ms late'])).toEqual(['fails', 'holds', 'holds']);
    expect(replay(machine, judged(machine, 'G !late').scenarios[0]).matches).toBe(true);
    const alone = createMachine({ initial: 'spin', states: { spin: { after: { 0: again('spin') } }, out: {} } });
    expect(verdicts(alone, ['F<=1h out'])).toEqual(['fails']);
  });

  test.each([
    ['reads a payload', ({ event }) => event.wait],
    ['is more than setTimeout takes', () => 2 ** 31],
  ])('a delay that %s may be any length', (_, WAIT) => {
    const inside = { idle: { on: { GO: 'going' } }, going: { after: { WAIT: '#shown' } } };
    const machine = createMachine(racing(500, inside), { delays: { WAIT } });
    expect(verdicts(machine, ['G !shown', 'G (open.going -> F<=500ms !open)'])).toEqual(['fails, assumed', 'holds']);
    const alone = createMachine(
      { initial: 'idle', states: { ...inside, shown: final('shown') } },
      { delays: { WAIT } },
    );
    expect(verdicts(alone, ['G (going -> F<=1h shown)'])).toEqual(['fails, assumed']);
  });

  test('the clocks are not counted as states', () => {
    const machine = createMachine(racing(10_000, { tick: { after: { 100: again('tick') } } }));
    // The deadline comes after the first tick in the order of timers, and before all the others.
    expect(check(machine).states).toBe(3);
  });

  test.runIf(LONG)('a long session beside polling and typing', () => {
    const machine = beside(racing(1_800_000, { poll: { after: { 1000: again('poll') } } }), {
      box: {
        initial: 'idle',
        states: { idle: { on: { KEY: 'typing' } }, typing: { after: { 300: 'idle' }, on: { KEY: again('typing') } } },
      },
    });
    const { properties } = check(machine, { properties: ['G !main.late', 'AG EF box.idle', 'F<=30m main.late'] });
    expect(properties.map(({ verdict }) => verdict)).toEqual(['fails', 'holds', 'holds']);
    expect(properties[0].scenarios[0].steps.at(-1).time).toBe(1_800_000);
  });
});

describe('where it matters just when a timer was started', () => {
  const formulas = [
    'AG (open.going -> EF shown)',
    'EF (open.going & AF shown)',
    'AG (open.going -> (AF shown | AF late))',
  ];
  const expected = ['fails', 'holds', 'holds'];
  const machine = createMachine(startedLate);

  test.each([{}, { scheme: 'ssvv' }, { scheme: 'full' }, { engine: 'symbolic' }, { mayIdle: true }, { reduce: true }])(
    'branching formulas are exact with %j',
    (options) => expect(verdicts(machine, formulas, options)).toEqual(expected),
  );

  test('the scenario has a time at which it is too late', () => {
    const [scenario] = judged(machine, formulas[0]).scenarios;
    expect(scenario.steps).toMatchObject([{ event: { type: 'GO' }, time: 100 }]);
  });

  test('a graded quantifier counts lists of steps, and not moments', () => {
    expect(verdicts(machine, ['E>0 F shown', 'E>1 F shown', 'E>1 F late', 'E>2 F late'])).toEqual([
      'holds',
      'fails',
      'holds',
      'fails',
    ]);
  });

  test('an observer sees only real runs', () => {
    const ticks = createMachine(
      racing(1000, { idle: { on: { GO: 'tick' } }, tick: { after: { 300: again('tick') } } }),
    );
    const atMost = (most) => ({
      initial: 0,
      step: (count, { event }) => Math.min(9, count + Number(event.type.includes('300'))),
      bad: (count) => count > most,
    });
    const { properties } = check(ticks, { observers: { three: atMost(3), two: atMost(2) } });
    expect(properties.map(({ verdict }) => verdict)).toEqual(['holds', 'fails']);
  });

  test('explain does not call a state sufficient that is so only in time', () => {
    expect(explain(machine, 'EF shown').sufficient.states).not.toContain('open.going');
  });
});

describe('on a large chart', () => {
  const machine = beside(twoWaits(400, 400, 500), toggles(14));

  test('an engine without clocks marks what rests on the order of timers', async () => {
    const properties = ['EF main.shown', 'G !main.shown', 'G !(main.shown & main.late)'];
    expect(verdicts(machine, properties, { engine: 'symbolic' })).toEqual([
      'holds, assumed',
      'fails, assumed',
      'holds',
    ]);
    const bounded = await verifyAsync(machine, { engine: 'bounded', properties: [properties[1]] });
    expect(bounded.properties[0]).toMatchObject({ verdict: 'fails', assumed: true });
  });

  test('a slice counts time', () => {
    expect(verdicts(machine, ['EF main.shown', 'G !main.shown'], { reduce: true })).toEqual(['fails', 'holds']);
    const late = beside(startedLate, toggles(3));
    expect(verdicts(late, ['AG (main.open.going -> EF main.shown)'], { reduce: true })).toEqual(['fails']);
  });
});

describe('a time bound', () => {
  const loader = (loading) =>
    createMachine({
      initial: 'idle',
      states: {
        idle: { on: { GO: 'loading', QUIT: 'gone' } },
        loading: { invoke: { id: 'load', src: promise, onDone: 'idle', onError: 'idle' }, ...loading },
        gone: final('gone'),
      },
    });
  const patient = within('loading', 'idle', '5s');

  test('gives the worst case, and counts a response at the bound as in time', () => {
    expect(judged(loader({ after: { 5000: 'idle' } }), patient)).toMatchObject({
      verdict: 'holds',
      worstCase: 5000,
      notes: ['It takes at most 5 s.'],
    });
    expect(judged(loader({ after: { 5001: 'idle' } }), patient)).toMatchObject({ verdict: 'fails', worstCase: 5001 });
  });

  test('is not broken by endless events in no time, and counts from the oldest trigger', () => {
    const machine = loader({ after: { 5000: 'idle' }, on: { POKE: { actions: 'note' } } });
    expect(verdicts(machine, [patient])).toEqual(['holds']);
    const postponed = createMachine({
      on: {
        KEY: { actions: [cancel('save'), raise({ type: 'SAVE' }, { id: 'save', delay: 300 })] },
        SAVE: { actions: 'save' },
      },
    });
    const { verdict, scenarios } = judged(postponed, 'G (event(KEY) -> F<=1s action(save))', { events: { SAVE: [] } });
    expect([verdict, scenarios[0].loop]).toEqual(['fails', 1]);
    expect(scenarios[0].summary).toContain('restarts "SAVE after 300 ms"');
  });

  test.each([
    [patient, 'load has no timeout'],
    ['G (event(QUIT) -> F<=5s idle)', 'The machine has finished'],
    ['F<=5s gone', 'No timer is pending'],
  ])('%s says what takes the time', (formula, cause) => {
    const machine = loader({});
    const [scenario] = judged(machine, formula).scenarios;
    expect(scenario.summary).toContain(cause);
    expect(scenario.until).toBe(5001);
    expect(replay(machine, scenario).matches).toBe(true);
  });

  test('no longer replays once there is a timeout', () => {
    const [scenario] = judged(loader({}), patient).scenarios;
    expect(replay(loader({ after: { 3000: 'idle' } }), scenario).difference.message).toMatch(/fires first, at 3000 ms/);
  });

  test('is vacuous with no trigger, and undecided where the search was cut short', () => {
    const machine = loader({ after: { 5000: 'idle' } });
    expect(judged(machine, 'G (loading & gone -> F<=1s idle)')).toMatchObject({ verdict: 'holds', vacuous: true });
    expect(judged(machine, patient, { maxStates: 1 }).verdict).toBe('undecided');
  });

  test.each([
    ['G (loading -> F<=5 idle)', {}, '"5" is not a duration in whole milliseconds (column 18)'],
    ['G (loading -> F<=5sec idle)', {}, '(column 18)'],
    ['G (loading -> F<=-5s idle)', {}, '(column 18)'],
    ['G (loading -> F<=0.5ms idle)', {}, '(column 18)'],
    ['G (loading -> F<=1m30s idle)', {}, '(column 18)'],
    ['G (loading -> F<= (idle))', {}, 'Expected a duration, but found "(" (column 19)'],
    ['G (loading -> F<5s idle)', {}, '(column 16)'],
    ['G<=5s idle', {}, 'not supported on G (column 2)'],
    ['idle U<=5s loading', {}, 'not supported on U (column 7)'],
    ['EF<=5s idle', {}, 'not supported in this place (column 3)'],
    ['!G (loading -> F<=5s idle)', {}, '(column 17)'],
    ['G (loading -> F<=5s X idle)', {}, '(column 16)'],
    ['G (loading -> F<=5s idle) & F gone', {}, '(column 16)'],
    [patient, { engine: 'symbolic' }, '(column 16)'],
    [patient, { scheme: 'ssvv' }, 'under the scheme ssvv (column 16)'],
    ['F gone', { fairness: ['AF<=5s idle'] }, '(column 3)'],
  ])('%s with %j is refused', (formula, options, message) => {
    expect(() => judged(loader({}), formula, options)).toThrow(message);
  });

  test('is refused on a model with no clock', () => {
    const mealy = { kind: 'mealy', initial: 'a', states: { a: {} }, transitions: [] };
    expect(() => judged(mealy, 'F<=1s a')).toThrow('does not count time (column 2)');
  });
});
