import { describe, expect, test } from 'vitest';
import { assign, createMachine, fromPromise, raise, setup, spawnChild } from 'xstate';
import { handles, leadsTo, never, oneAtATime, onlyAfter, verify, within } from '../../src/index.js';
import { check, verdicts } from '../adapters/xstate/support.js';
import { kripkitIn } from '../support/in-process.js';
import { project } from '../support/project.js';

const actors = { renew: fromPromise(() => new Promise(() => {})) };
const session = (on, invoke = { onError: 'out' }) =>
  setup({ actors }).createMachine({
    initial: 'fresh',
    on: { LOGOUT: '.out', ...on },
    states: {
      fresh: { on: { EXPIRED: 'renewing' } },
      renewing: { invoke: { id: 'call', src: 'renew', onDone: 'fresh', ...invoke } },
      out: { on: { LOGIN: 'fresh' } },
    },
  });
const [careful, hasty] = [session({}), session({ EXPIRED: '.renewing' })];

describe('actors in formulas', () => {
  test('go by their id or their logic', () => {
    const formulas = [
      'G (running(call) <-> renewing)',
      'G (started(renew) <-> event(EXPIRED))',
      'G (abandoned(renew) <-> event(LOGOUT) & Y renewing)',
      'G (done(call) -> fresh) & G (failed(call) -> out) & EF done(call) & EF failed(call)',
    ];
    for (const engine of ['explicit', 'symbolic'])
      expect(verdicts(careful, formulas, { engine })).toEqual(formulas.map(() => 'holds'));
    expect(() => verdicts(careful, ['F done(renw)'])).toThrow('There is no actor "renw" (column 8)');
  });

  test.each([{ invoke: { src: actors.renew } }, { entry: spawnChild(actors.renew) }])(
    'go by the name of their logic even where it is given by value',
    (second) => {
      const machine = setup({ actors }).createMachine({
        type: 'parallel',
        states: { first: { invoke: { src: 'renew' } }, second },
      });
      expect(verdicts(machine, [oneAtATime('renew')])).toEqual(['fails']);
    },
  );

  test('include child machines, what they invoke, and those of the start', () => {
    const child = setup({ actors }).createMachine({
      initial: 'busy',
      states: { busy: { invoke: { src: 'renew', onDone: 'over', onError: 'over' } }, over: { type: 'final' } },
    });
    const parent = createMachine({
      initial: 'on',
      states: { on: { invoke: { id: 'kid', src: child, onDone: 'off' }, on: { STOP: 'off' } }, off: { type: 'final' } },
    });
    const formulas = [
      'started(kid) & started(renew)',
      'G (done(renew) -> done(kid))',
      'G (event(STOP) <-> abandoned(kid) & abandoned(kid.renew))',
      'G !failed(kid)',
    ];
    expect(verdicts(parent, formulas)).toEqual(formulas.map(() => 'holds'));
  });

  test('do not start in a state that is only passed through, and are abandoned when the machine finishes', () => {
    const machine = setup({ actors }).createMachine({
      invoke: { id: 'lasting', src: 'renew' },
      initial: 'a',
      states: {
        a: { on: { GO: 'b' } },
        b: { invoke: { id: 'brief', src: 'renew' }, always: 'c' },
        c: { type: 'final' },
      },
    });
    expect(verdicts(machine, ['G !started(brief)', 'EF (final & abandoned(lasting))'])).toEqual(['holds', 'holds']);
  });

  test('a failure that nothing handles is not taken for one that cannot happen', () => {
    const formulas = [never({ failed: 'renew' })];
    expect(verdicts(session({}, {}), formulas)).toEqual(['holds, assumed']);
    expect(verdicts(session({}, {}), formulas, { actors: { renew: { errors: [] } } })).toEqual(['holds']);
    expect(verdicts(session({}, {}), formulas, { actors: { renew: { errors: ['no'] } } })).toEqual(['fails']);
  });
});

describe('oneAtATime', () => {
  const formulas = [oneAtATime('renew')];

  test('fails on a restart, and not on a request after the last has ended', () => {
    const retrying = session({}, { onError: { target: 'renewing', reenter: true } });
    expect([careful, hasty, retrying].flatMap((machine) => verdicts(machine, formulas))).toEqual([
      'holds',
      'fails',
      'holds',
    ]);
  });

  test('fails on two that start in one step, and on two that are spawned', () => {
    const twice = setup({ actors }).createMachine({
      type: 'parallel',
      states: { a: { invoke: { src: 'renew' } }, b: { invoke: { src: 'renew' } } },
    });
    const spawning = setup({ actors }).createMachine({
      context: { first: null, last: null },
      invoke: { src: 'renew', onDone: {} },
      on: { GO: { actions: assign({ last: ({ spawn }) => spawn('renew') }) } },
    });
    expect(verdicts(twice, formulas)).toEqual(['fails']);
    expect(verdicts(spawning, formulas, { atMost: { GO: 1 } })).toEqual(['fails']);
    expect(verdicts(spawning, formulas, { guards: 'free' })).not.toEqual(['holds']);
  });
});

test('onlyAfter with since sees a cause that has gone stale', () => {
  const form = (afterEdit) =>
    createMachine({
      initial: 'draft',
      states: {
        draft: { on: { CHECK: { target: 'valid', actions: 'validate' } } },
        valid: { on: { EDIT: { target: afterEdit, actions: 'edit' }, SEND: 'sent' } },
        sent: { type: 'final' },
      },
    });
  const formulas = [{}, { since: { event: 'EDIT' } }].map((options) =>
    onlyAfter('sent', { action: 'validate' }, options),
  );
  expect(formulas[1]).toBe('G (sent -> (!event(EDIT) S action(validate)))');
  expect(verdicts(form('valid'), formulas)).toEqual(['holds', 'fails']);
  expect(verdicts(form('draft'), formulas)).toEqual(['holds', 'holds']);
});

test('handles asks whether the event fires a transition', () => {
  const formulas = [handles('renewing', 'LOGOUT'), handles('renewing', 'EXPIRED'), handles({ all: [] }, 'LOGOUT')];
  expect(verdicts(careful, formulas)).toEqual(['holds', 'fails', 'holds']);
});

test.each([{}, { engine: 'symbolic' }, { reduce: true }])(
  'a delayed event that is lost is not handled, with %j',
  (options) => {
    const machine = createMachine({
      context: { n: 0 },
      initial: 'a',
      states: {
        a: { entry: raise({ type: 'RETRY' }, { delay: 100 }), on: { RETRY: 'c', GO: 'b' } },
        b: { on: { GO: 'c' } },
        c: { type: 'final' },
      },
    });
    const formulas = [
      'EF (b & event(RETRY))',
      'EF (b & handled(RETRY))',
      handles({ all: ['b', { formula: 'EX event(RETRY)' }] }, 'RETRY'),
      handles('a', 'RETRY'),
    ];
    expect(verdicts(machine, formulas, options)).toEqual(['holds', 'fails', 'fails', 'holds']);
  },
);

test('an event that is only declared can be asked about', () => {
  const dialog = 'test/fixtures/requirements/dialog.ts';
  const properties = [handles('asking', 'ESCAPE'), never({ event: 'ESCAPE' })];
  expect(verify(dialog, { properties }).properties.map(({ verdict }) => verdict)).toEqual(['fails', 'holds']);
  expect(() => verify(dialog, { properties: ['EF event(ESCAP)'] })).toThrow('There is no event "ESCAP"');
});

test.each([
  () => within('a', 'b', 30),
  () => within('a', 'b', '30'),
  () => onlyAfter('a', 'b', { after: 'c' }),
  () => onlyAfter('a', 'b', 'c'),
  () => handles('a', { event: 'GO' }),
  () => oneAtATime(),
])('%s is refused', (helper) => expect(helper).toThrow(expect.objectContaining({ code: 'bad-formula' })));

test('the advice on a loop says first that a wait is restarted, and offers no other way out', () => {
  const { notes } = check(hasty, { properties: [leadsTo('renewing', { not: 'renewing' })] }).properties[0];
  expect(notes[0]).toBe('The wait for call (step 2) is restarted in every turn, and so never ends.');
  expect(notes.join()).not.toContain('LOGOUT');
  const fairness = [/'(.*)'/.exec(notes[1])[1]];
  expect(verdicts(hasty, [leadsTo('renewing', { not: 'renewing' })], { fairness })).toEqual(['holds']);
});

test('the symbolic engine says so too', () => {
  const machine = setup({ actors }).createMachine({ ...hasty.config, context: { n: 0 } });
  const properties = [leadsTo('renewing', { not: 'renewing' })];
  expect(check(machine, { properties, engine: 'symbolic' }).properties[0].notes[0]).toContain('is restarted');
});

describe('atMost', () => {
  const job = createMachine({ initial: 'on', states: { on: { after: { 100: 'off' } }, off: { type: 'final' } } });
  const queue = createMachine({
    context: { jobs: [] },
    initial: 'open',
    states: {
      open: {
        on: { ADD: { actions: assign({ jobs: ({ context, spawn }) => [...context.jobs, spawn(job)] }) } },
        always: { guard: ({ context }) => context.jobs.length > 20, target: 'full' },
      },
      full: { type: 'final' },
    },
  });

  test('is suggested when a search runs out, and then decides', () => {
    const properties = ['G context.jobs.length <= 7'];
    const whole = check(queue, { properties });
    expect(whole.properties[0].verdict).toBe('undecided');
    expect(whole.notices.join()).toContain('--at-most ADD=3');
    expect(check(queue, { properties, atMost: { ADD: 7 } }).properties[0]).toMatchObject({
      verdict: 'holds',
      notes: ['Only runs with at most 7 ADD were checked.'],
    });
    expect(verdicts(queue, properties, { atMost: { ADD: 8 } })).toEqual(['fails']);
  });

  test('makes no dead end and no unreachable state', () => {
    expect(check(queue, { atMost: { ADD: 2 } })).toMatchObject({ complete: true, findings: [] });
  });

  const toggle = {
    kind: 'mealy',
    initial: 'a',
    states: { a: {}, b: {}, c: {} },
    transitions: ['ab', 'bc', 'ca'].map(([from, to]) => ({ from, event: 'GO', to })),
  };

  test.each([{}, { engine: 'symbolic' }, { reduce: true }])('works on any model, with %j', (options) => {
    const under = (GO) => verdicts(toggle, ['G !c'], { ...options, atMost: { GO } });
    expect([0, 1, 2].flatMap(under)).toEqual(['holds', 'holds', 'fails']);
    expect(check(toggle, { ...options, atMost: { GO: 9 } }).states).toBe(3);
  });

  test.each([
    ['GO=1', 0, 'at most 1 GO'],
    ['GO', 2, 'as in ADD=3'],
    ['GO=-1', 2, 'as in ADD=3'],
    ['OG=1', 2, 'no such event'],
  ])('--at-most %s', async (limit, status, text) => {
    const { folder } = project({ 'toggle.json': JSON.stringify(toggle) });
    const result = await kripkitIn(folder, 'check', 'toggle.json', '-p', 'G !c', '--at-most', limit);
    expect([result.code, result.stdout + result.stderr]).toEqual([status, expect.stringContaining(text)]);
  });
});
