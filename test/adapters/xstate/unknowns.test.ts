import { expect, test, vi } from 'vitest';
import { and, assign, createMachine, enqueueActions, fromPromise, not, raise, stateIn } from 'xstate';
import { automatonOf, check, graphOf, statesOf, stepsFrom, verdicts } from './support.js';

const gate = (transition, context = {}, implementations = {}) =>
  createMachine({ context, initial: 'a', states: { a: { on: { GO: transition } }, b: {}, c: {} } }, implementations);

test('each unknown comes with its reason and the option that makes it exact', () => {
  const machine = createMachine(
    {
      context: ({ input }) => ({ limit: input.limit, user: null }),
      initial: 'a',
      states: {
        a: { on: { 'form.send': { guard: 'isValid', target: 'b' } } },
        b: {
          invoke: { src: 'load', onDone: { target: 'c', actions: assign({ user: ({ event }) => event.output.user }) } },
        },
        c: { always: { guard: 'isAdmin', target: 'a' } },
      },
    },
    {
      actors: { load: fromPromise(async () => {}) },
      guards: {
        isValid: ({ event }) => event.form.name.length > 0,
        isAdmin: ({ context }) => context.user.role === 'admin',
      },
    },
  );
  const fix = 'actors: { load: { outputs: [{ user: … }] } }';
  expect(check(machine).unknowns).toEqual([
    { name: 'context.limit', reason: 'reads input.limit, which has no sample', fix: 'input: { limit: … }' },
    {
      name: 'isValid',
      reason: expect.stringMatching(/^reads event\.form\.name.*no sample$/),
      fix: "events: { 'form.send': [{ form: { name: … } }] }",
    },
    { name: 'context.user', reason: 'reads event.output.user, which has no sample', fix },
    {
      name: 'isAdmin',
      reason: 'reads context.user.role, which comes from event.output.user, which has no sample',
      fix,
    },
  ]);
});

test('one guard gives one answer until something is assigned', () => {
  const guards = { ok: ({ event }) => event.ok };
  const machine = gate(
    [
      { guard: 'ok', target: 'b' },
      { guard: not('ok'), target: 'c' },
    ],
    {},
    { guards },
  );
  expect(verdicts(machine, ['AX (b | c)', 'AG (b & event(GO) -> input(ok))', 'AX b'])).toEqual([
    'holds',
    'holds',
    'fails, assumed',
  ]);
});

test('two throws of the dice need not agree', () => {
  const machine = gate(
    { guard: and(['coin', not('coin')]), target: 'b' },
    {},
    { guards: { coin: () => Math.random() < 0.5 } },
  );
  expect(verdicts(machine, ['AG !b'])).toEqual(['fails, assumed']);
});

test('a guard that is given different params is a different input', () => {
  const has = (role) => ({ type: 'has', params: role });
  const machine = gate(
    { guard: and([has('x'), not(has('y'))]), target: 'b' },
    {},
    { guards: { has: ({ event }, role) => event.roles.includes(role) } },
  );
  const automaton = automatonOf(machine);
  expect(stepsFrom(automaton, stepsFrom(automaton)[0].state)[0].step.when).toEqual([
    { 'has("x")': true, 'has("y")': false },
  ]);
});

test('an event of unknown type may be any event', () => {
  const machine = createMachine({
    initial: 'a',
    states: {
      a: { on: { WRAP: { target: 'b', actions: raise(({ event }) => event.inner) } } },
      b: { on: { INNER: 'c' } },
      c: {},
    },
  });
  expect(verdicts(machine, ['AX !c', 'AX c'], { events: { INNER: [] } })).toEqual(['fails, assumed', 'fails, assumed']);
});

test('a timer of unknown length may come before or after another', () => {
  const machine = createMachine(
    {
      context: ({ input }) => ({ wait: input.wait }),
      initial: 'a',
      states: { a: { after: { WAIT: 'b', 100: 'c' } }, b: {}, c: {} },
    },
    { delays: { WAIT: ({ context }) => context.wait } },
  );
  expect(verdicts(machine, ['EX b', 'EX c', 'AX (b | c)'])).toEqual(['holds, assumed', 'holds, assumed', 'holds']);
  expect(verdicts(machine, ['EX c'], { input: { wait: 5 } })).toEqual(['fails']);
});

test('a loop with an unknown bound comes to an end', () => {
  const machine = createMachine({
    context: ({ input }) => ({ i: 0, n: input.n }),
    initial: 'loop',
    states: {
      loop: {
        always: [
          { guard: ({ context }) => context.i < context.n, actions: assign({ i: ({ context }) => context.i + 1 }) },
          'done',
        ],
      },
      done: { type: 'final' },
    },
  });
  const report = check(machine, { properties: ['done', 'context.i < 1000'] });
  expect(report).toMatchObject({ complete: true, findings: [] });
  expect(report.properties.map(({ verdict }) => verdict)).toEqual(['holds', 'undecided']);
});

test('a chain of unknown guards is not followed in every combination, and still reaches every state and action', () => {
  const stage = (i) => ({
    entry: assign({}),
    always: [
      { guard: `g${i}`, target: `s${i + 1}` },
      { target: `s${i + 1}`, actions: i === 2 ? 'rare' : [] },
    ],
  });
  const states = Object.fromEntries(Array.from({ length: 14 }, (_, i) => [`s${i}`, stage(i)]));
  const machine = createMachine({
    initial: 'idle',
    states: { idle: { on: { GO: 's0' } }, ...states, s14: { type: 'final' } },
  });
  const report = check(machine, { guards: 'free', properties: ['AX s14', 'AG !action(rare)'] });
  expect(report.properties.map(({ verdict }) => verdict)).toEqual(['holds', 'fails']);
  expect(report.findings.filter(({ kind }) => kind !== 'missing-implementation')).toEqual([]);
});

test('a counter outside the machine is unknown, not constant', () => {
  let next = 0;
  const machine = createMachine({
    context: { id: 0 },
    initial: 'a',
    states: {
      a: {
        on: {
          NEW: { actions: assign({ id: () => ++next }) },
          GO: { guard: ({ context }) => context.id > 5, target: 'b' },
        },
      },
      b: {},
    },
  });
  expect(verdicts(machine, ['AG !b'])).toEqual(['fails, assumed']);
});

test('what a custom action writes to a field is followed', () => {
  const machine = gate(
    [{ guard: ({ context }) => context.n > 0, target: 'b' }, { actions: ({ context }) => void context.n++ }],
    { n: 0 },
  );
  expect(verdicts(machine, ['AX !b', 'AG !b'])).toEqual(['holds', 'fails']);
});

test('an unknown does not slip out through a getter or an async helper', () => {
  const helper = async (source) => source.n;
  const actions = [
    assign({
      a: (args) => ({
        get n() {
          return args.event.n;
        },
      }),
    }),
    assign({ b: ({ event }) => void helper(event) }),
  ];
  expect(verdicts(gate({ target: 'b', actions }), ['AX b'])).toEqual(['holds']);
});

test('enqueueActions goes both ways on an unknown', () => {
  const actions = enqueueActions(({ event, enqueue }) => (event.loud ? enqueue('shout') : enqueue.assign({ n: 1 })));
  expect(verdicts(gate({ actions }, { n: 0 }), ['EX action(shout)', 'AX (action(shout) | context.n == 1)'])).toEqual([
    'holds, assumed',
    'holds',
  ]);
});

test('the type of a payload is looked up only if the payload is read', () => {
  const payloadSamples = vi.fn(() => [{ size: 's' }, { size: 'l' }]);
  const machine = createMachine({
    context: { size: null },
    on: { PICK: { actions: assign({ size: ({ event }) => event.size }) }, CLEAR: { actions: assign({ size: null }) } },
  });
  const automaton = automatonOf(machine, {}, { payloadSamples });
  expect(graphOf(automaton).nodes.map(({ state }) => automaton.memory.field(state, 'size'))).toEqual([null, 's', 'l']);
  expect(payloadSamples.mock.calls).toEqual([[machine.config, 'PICK']]);
  expect(automaton.unknowns()).toEqual([]);
});

test('with free guards, stateIn is still evaluated and the context is not kept', () => {
  const machine = gate(
    [
      { guard: stateIn('c'), target: 'c' },
      { guard: 'never', target: 'b' },
      { actions: assign({ n: ({ context }) => context.n + 1 }) },
    ],
    { n: 0 },
    { guards: { never: () => false } },
  );
  expect(verdicts(machine, ['EF b', 'EF c'], { guards: 'free' })).toEqual(['holds, assumed', 'fails']);
  expect(statesOf(machine, { guards: 'free' })).toBe(2);
});

test('the fields that matter are those that a guard reads, and those that flow into them', () => {
  const actions = assign({
    a: ({ context }) => context.b,
    b: ({ context }) => 1 - context.b,
    log: ({ context }) => context.a,
  });
  const automaton = automatonOf(gate({ guard: ({ context }) => context.a < 5, actions }, { a: 0, b: 0, log: 0 }));
  graphOf(automaton);
  expect([...automaton.memory.fieldsThatMatter()].sort()).toEqual(['a', 'b']);
});
