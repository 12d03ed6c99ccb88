import { expect, test } from 'vitest';
import { assign, createMachine, forwardTo, fromPromise, sendParent, sendTo, spawnChild, stopChild } from 'xstate';
import { check, statesOf, verdicts } from './support.js';

const worker = createMachine({
  id: 'worker',
  initial: 'idle',
  states: { idle: { on: { JOB: 'busy' } }, busy: { after: { 10: 'over' } }, over: { type: 'final' } },
  output: 7,
});

test('a child’s output reaches onDone within the step in which it finishes', () => {
  const boss = createMachine({
    initial: 'waiting',
    states: {
      waiting: {
        entry: sendTo('w', { type: 'JOB' }),
        invoke: { id: 'w', src: worker, onDone: { guard: ({ event }) => event.output === 7, target: 'paid' } },
      },
      paid: { type: 'final' },
    },
  });
  expect(verdicts(boss, ['w.busy', 'AX paid'])).toEqual(['holds', 'holds']);
  expect(verdicts(boss, ['AX waiting'], { actors: { w: { outputs: [8] } } })).toEqual(['holds']);
});

test('a child gets from outside only the events that no machine sends', () => {
  const silent = createMachine({ invoke: { id: 'w', src: worker } });
  const forwarding = createMachine({
    invoke: { id: 'w', src: worker },
    on: { JOB: { guard: () => false, actions: forwardTo('w') } },
  });
  expect(verdicts(silent, ['EF w.busy'])).toEqual(['holds']);
  expect(verdicts(silent, ['EF w.busy'], { events: { JOB: [] } })).toEqual(['fails']);
  const report = check(forwarding, { properties: ['EF w.busy'] });
  expect(report.properties[0].verdict).toBe('fails');
  expect(report.assumptions).toContain('w gets JOB only from machines.');
});

test('a child may share its name with a state', () => {
  const machine = createMachine({ initial: 'w', states: { w: { invoke: { id: 'w', src: worker } } } });
  expect(verdicts(machine, ['AG w', 'EF w.busy'])).toEqual(['holds', 'holds']);
});

test('a machine that sends to a parent can be checked alone', () => {
  const report = check(createMachine({ on: { GO: { actions: sendParent({ type: 'WENT' }) } } }));
  expect(report.findings).toEqual([]);
  expect(report.assumptions.join()).toMatch(/sent to a parent/);
});

test('sending to a child that does not exist is a crash', () => {
  const machine = createMachine({
    initial: 'a',
    states: { a: { on: { GO: { actions: sendTo('nobody', { type: 'X' }) } } } },
  });
  expect(check(machine).findings).toMatchObject([
    { kind: 'crash', subject: 'a', message: expect.stringContaining('nobody') },
  ]);
});

test('a child’s crash is the machine’s only if nothing handles it', () => {
  const bad = createMachine({
    initial: 'x',
    states: { x: { after: { 1: { actions: assign({ n: ({ context }) => context.none.n }) } } } },
  });
  const parent = (onError) =>
    createMachine({ initial: 'a', states: { a: { invoke: { id: 'kid', src: bad, onError } }, b: { type: 'final' } } });
  expect(check(parent(undefined)).findings[0]).toMatchObject({ kind: 'crash', subject: 'kid.x' });
  expect(check(parent('b')).findings).toEqual([]);
});

test('a reference to a stopped child does not come to mean its successor', () => {
  const machine = createMachine({
    context: { old: null },
    initial: 'first',
    states: {
      first: {
        entry: assign({ old: ({ spawn }) => spawn(worker, { id: 'w' }) }),
        on: { NEXT: { target: 'second', actions: stopChild('w') } },
      },
      second: {
        entry: spawnChild(worker, { id: 'w' }),
        on: { POKE: { actions: sendTo(({ context }) => context.old, { type: 'JOB' }) } },
      },
    },
  });
  expect(verdicts(machine, ['AG !w.busy', 'EF (second & w.idle)'])).toEqual(['holds', 'holds']);
});

test('spawning without end is undecided, unless each actor finishes before the next', () => {
  const endless = check(createMachine({ on: { ADD: { actions: spawnChild(createMachine({})) } } }), {
    properties: ['AG !crashed'],
  });
  expect(endless.properties[0].verdict).toBe('undecided');
  expect(endless.notices.join()).toMatch(/5 spawned actors/);
  const oneAtATime = (src) =>
    createMachine({
      initial: 'a',
      states: {
        a: { on: { ADD: { target: 'b', actions: spawnChild(src) } } },
        b: { on: { 'xstate.done.actor.*': 'a' } },
      },
    });
  expect(check(oneAtATime(worker)).complete).toBe(true);
  expect(check(oneAtATime(fromPromise(async () => {}))).complete).toBe(true);
});

test('a field of a child that keeps growing is made unknown', () => {
  const counter = createMachine({
    context: { n: 0 },
    on: { TICK: { actions: assign({ n: ({ context }) => context.n + 1 }) } },
  });
  const report = check(createMachine({ invoke: { id: 'kid', src: counter } }));
  expect(report.complete).toBe(true);
  expect(report.unknowns.map(({ name }) => name)).toContain('context.kid.n');
});

test('an invoke that is restarted is the same state again', () => {
  const machine = createMachine({
    initial: 'a',
    states: { a: { invoke: { id: 'w', src: worker }, on: { AGAIN: { target: 'a', reenter: true } } } },
  });
  expect(statesOf(machine)).toBe(3);
});

test('samples may be given for a machine that only a function spawns', () => {
  const machine = createMachine({ context: ({ spawn }) => ({ w: spawn(worker, { id: 'w' }) }) });
  expect(verdicts(machine, ['EF w.busy'], { events: { JOB: [] } })).toEqual(['fails']);
  const late = createMachine({
    context: {},
    on: { ADD: { guard: ({ context }) => !context.w, actions: assign({ w: ({ spawn }) => spawn(worker) }) } },
  });
  expect(check(late, { events: { JOB: [{}] } }).assumptions.join()).not.toMatch(/no machine that/);
  expect(check(late, { events: { JBO: [{}] } }).assumptions.join()).toMatch(/names JBO, and no machine/);
});

test('a context that is passed on whole can be cloned', () => {
  const kid = createMachine({ context: ({ input }) => structuredClone(input) });
  const machine = createMachine({ context: { n: 1 }, invoke: { src: kid, input: ({ context }) => context } });
  expect(verdicts(machine, ['!crashed'])).toEqual(['holds']);
});

test('a search that keeps meeting a limit ends early', () => {
  const dial = createMachine({
    context: { n: 0 },
    on: { TURN: { actions: assign({ n: ({ context }) => (context.n + 1) % 9 }) } },
  });
  const report = check(createMachine({ on: { ADD: { actions: spawnChild(dial) } } }), { properties: ['AG !crashed'] });
  expect(report.properties[0].verdict).toBe('undecided');
  expect(report.states).toBeLessThan(9 ** 5 / 4);
});

test('regions that invoke one logic give the same state whichever starts first', () => {
  const region = (event) => ({
    initial: 'idle',
    states: { idle: { on: { [event]: 'busy' } }, busy: { invoke: { src: 'load', onDone: 'idle' } } },
  });
  const actors = { load: fromPromise(async () => {}) };
  expect(
    statesOf(createMachine({ type: 'parallel', states: { left: region('L'), right: region('R') } }, { actors })),
  ).toBe(4);
});
