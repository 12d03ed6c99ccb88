// Code as front-end developers write it. In each machine a real actor reaches b, so kripkit must not rule that out.
import { describe, expect, test } from 'vitest';
import { createActor, waitFor } from 'xstate';
import { moduleOf, realRun } from './modules.js';
import { check, verdicts } from './support.js';

const gate = ({ before = '', context = '{}', actions = '[]', guard = 'false', more = '' }) =>
  moduleOf(`${before}
    const machine = createMachine({
      context: () => (${context}), initial: 'a', ${more}
      states: { a: { on: { GO: { actions: ${actions} }, NEXT: { guard: ({ context }) => ${guard}, target: 'b' }, 'xstate.own': 'b' } }, b: {} },
    });`);

const EVENTS = ['GO', 'NEXT', 'GO', 'NEXT'].map((type) => ({ type }));
const BOX = { context: '{ box: { n: 0 } }', guard: 'context.box.n > 0' };
const COUNTER = 'const counter = () => { let n = 0; return { step: () => n++, get: () => n }; };';

function expectReached(parts, verdict: string) {
  const load = gate(parts);
  expect(realRun(load(), EVENTS).at(-1).value).toBe('b');
  expect(verdicts(load(), ['AG !b'])).toEqual([verdict]);
}

test.each(
  Object.entries({
    'a copy is not its original': {
      context: '{ draft: { n: 0 }, saved: null }',
      actions: 'assign({ saved: ({ context }) => ({ ...context.draft }) })',
      guard: 'context.saved !== null && context.saved !== context.draft',
    },
    'equal lists are two lists': {
      context: 'structuredClone({ todo: [], done: [] })',
      actions: '({ context }) => { context.todo[0] = 1; }',
      guard: 'context.todo.length > context.done.length',
    },
    'one object in two fields is one object': {
      context: '((box) => ({ box, other: box }))({ n: 0 })',
      actions: '({ context }) => { context.other.n = 1; }',
      guard: BOX.guard,
    },
    'a helper writes': {
      ...BOX,
      before: 'const set = (box) => { box.n = 1; };',
      actions: '({ context }) => set(context.box)',
    },
    'an enqueued action writes': {
      ...BOX,
      actions: 'enqueueActions(({ context, enqueue }) => enqueue(() => { context.box.n = 1; }))',
    },
    'an action sends': {
      before: "const tell = (ref) => ref.send({ type: 'xstate.own' });",
      actions: '({ self }) => tell(self)',
    },
    'a callback sends back at once': {
      more: "invoke: { src: fromCallback(({ sendBack }) => sendBack({ type: 'xstate.own' })) },",
    },
    'an action defines a property': {
      ...BOX,
      actions: "({ context }) => { Object.defineProperty(context.box, 'n', { value: 1 }); }",
    },
    'a reducer changes what it is sent': {
      ...BOX,
      more: "invoke: { id: 'r', src: fromTransition((state, { box }) => { box.n = 1; return state; }, {}) },",
      actions: "enqueueActions(({ context, enqueue }) => enqueue.sendTo('r', { type: 'X', box: context.box }))",
    },
    'a snapshot has its machine': {
      more: "id: 'gate',",
      actions: 'assign({ id: ({ self }) => self.getSnapshot().machine.id })',
      guard: "context.id === 'gate'",
    },
  }),
)('it is followed exactly where %s', (_, parts) => expectReached(parts, 'fails'));

test.each(
  Object.entries({
    'a module variable': { before: 'let n = 0;', actions: '() => { n++; }', guard: 'n > 0' },
    'a closure': { before: `${COUNTER} const c = counter();`, actions: 'c.step', guard: 'c.get() > 0' },
    'a closure in the context': {
      before: COUNTER,
      context: '{ c: counter() }',
      actions: '({ context }) => context.c.step()',
      guard: 'context.c.get() > 0',
    },
    'a private field': {
      before: 'class Flag { #on = false; set() { this.#on = true; } get on() { return this.#on; } }',
      context: '{ flag: new Flag() }',
      actions: '({ context }) => context.flag.set()',
      guard: 'context.flag.on',
    },
    'a URLSearchParams': {
      context: '{ query: new URLSearchParams() }',
      actions: "({ context }) => context.query.set('a', '1')",
      guard: "context.query.has('a')",
    },
    'a constant that is also in the context': {
      before: 'const box = { n: 0 };',
      context: '{ box }',
      actions: '({ context }) => { context.box.n = 1; }',
      guard: 'box.n > 0',
    },
    'the input of a reducer': {
      ...BOX,
      more: `invoke: { id: 'r', input: ({ context }) => context.box,
        src: fromTransition((state) => { state.n++; return state; }, ({ input }) => input) },`,
      actions: "enqueueActions(({ enqueue }) => enqueue.sendTo('r', { type: 'X' }))",
    },
    'an iterator': {
      context: '{ rest: [1, 2].values(), n: 0 }',
      actions: 'assign({ n: ({ context }) => context.rest.next().value })',
      guard: 'context.n === 2',
    },
    'a saved self': {
      before: 'let saved;',
      more: 'entry: ({ self }) => { saved = self; },',
      actions: "() => saved.send({ type: 'xstate.own' })",
    },
    'a part of the context that has leaked': {
      ...BOX,
      before: 'let kept;',
      actions: '[() => { if (kept) kept.n = 1; }, ({ context }) => { kept = context.box; }]',
    },
  }),
)('what may change in %s is unknown', (_, parts) => expectReached(parts, 'fails, assumed'));

test.each([
  'function later() { rows.find((row) => !row.on).on = true; }',
  'const first = () => rows[0]; function later() { first().on = true; }',
  'const app = { rows }; function later() { app.rows[0].on = true; }',
  'class View { constructor(rows) { this.rows = rows; } later() { this.rows[0].on = true; } } new View(rows);',
])('an object is no constant beside %s', (code) => {
  const load = gate({ before: `const rows = [{ on: false }]; ${code}`, guard: 'rows[0].on' });
  expect(verdicts(load(), ['AG !b'])).toEqual(['fails, assumed']);
});

test.each(["typeof window !== 'undefined'", 'Date.now() < 0', 'Math.random() > 1', "process.env.NO_SUCH === 'on'"])(
  '%s is unknown, at import and in a guard',
  (code) => {
    for (const parts of [{ guard: code }, { before: `const flag = ${code};`, guard: 'flag' }])
      expect(verdicts(gate(parts)(), ['AG !b'])).toEqual(['fails, assumed']);
  },
);

test.each([
  'invoke: { src: fromCallback(({ input }) => () => { input.n = 1; }), input: ({ context }) => context.box },',
  'entry: ({ context, self }) => { self.subscribe(() => { context.box.n = 1; }); },',
])('what is called later may change the context: %s', (more) => {
  expect(verdicts(gate({ ...BOX, more })(), ['AG !b'])).toEqual(['fails, assumed']);
});

test('a constant is one, and nothing is taken for granted', () => {
  const load = gate({
    before: 'const LIMITS = { most: 3 }; const isOver = (n) => n > LIMITS.most;',
    guard: 'isOver(2)',
  });
  expect(check(load(), { properties: ['AG !b'] })).toMatchObject({
    assumptions: [],
    properties: [{ verdict: 'holds', assumed: false }],
  });
});

const inheriting = (code) => ({
  before: 'class Box { n = 0; }',
  context: '{ box: new Box() }',
  actions: `({ context }) => { ${code}; }`,
  guard: 'context.m > 0 || context.box.m > 0',
});

test.each([
  'Box.prototype.m = 1',
  'Object.getPrototypeOf(context.box).m = 1',
  'Object.setPrototypeOf(context.box, { m: 1 })',
  'Object.setPrototypeOf(context, { m: 1 })',
  'context.box.__proto__ = { m: 1 }',
])('what is inherited is unknown after %s', (code) => expectReached(inheriting(code), 'fails, assumed'));

test('a change to a prototype of the language leaves the verdict open', () => {
  const load = gate({ actions: '() => { Array.prototype.added = 1; }', guard: '[].added > 0' });
  expect(verdicts(load(), ['AG !b'])).toEqual(['undecided']);
  try {
    expect(realRun(load(), EVENTS).at(-1).value).toBe('b');
  } finally {
    delete Array.prototype.added;
  }
});

test.each([
  { context: '{ box: Object.freeze({}) }', guard: 'Object.isFrozen(context.box)' },
  { context: '{ box: Object.seal({}) }', guard: '!Object.isExtensible(context.box)' },
  { actions: '({ context }) => { Object.freeze(context); }', guard: 'Object.isFrozen(context)' },
])('$guard is unknown', (parts) => expectReached(parts, 'fails, assumed'));

test.each([
  "entry: ({ self }) => { setTimeout(() => self.send({ type: 'xstate.own' })); },",
  "invoke: { src: fromCallback(({ sendBack }) => { setTimeout(() => sendBack({ type: 'xstate.own' })); }) },",
])("an event named like XState's own may come later: %s", async (more) => {
  const load = gate({ more });
  await waitFor(createActor(load()).start(), ({ value }) => value === 'b');
  expect(verdicts(load(), ['AG !b'])).toEqual(['fails, assumed']);
});

describe('crashes', () => {
  const crashes = (parts) => verdicts(gate(parts)(), ['AG !crashed'])[0];

  test('come from an action that throws', () => {
    expect(crashes({ actions: "({ event }) => assertEvent(event, 'NEXT')" })).toBe('fails');
    expect(crashes({ actions: "({ event }) => assertEvent(event, 'GO')" })).toBe('holds');
  });

  test.each([
    ["JSON.parse('{')", 'fails'],
    ['JSON.parse(context.text)', 'fails'],
    ['JSON.parse(event.text)', 'holds, assumed'],
    ['context.user.name', 'fails'],
  ])('come from %s in an action, and the symbolic engine does not deny it', (code, verdict) => {
    const parts = { context: "{ text: '{' }", actions: `({ context, event }) => { ${code}; }` };
    expect(realRun(gate(parts)(), EVENTS).at(-1).status).toBe('error');
    expect(crashes(parts)).toBe(verdict);
    const machine = moduleOf(`const machine = createMachine({ context: ${parts.context},
      initial: 'a', states: { a: { on: { GO: { actions: ${parts.actions} } } } } });`)();
    expect(verdicts(machine, ['AG !crashed'], { engine: 'symbolic', guards: 'evaluated' })).toEqual([verdict]);
  });

  test('come from a callback that refuses its input', () => {
    const src = "fromCallback(({ input }) => { if (!input.id) throw new Error('no id'); })";
    expect(crashes({ more: `invoke: { src: ${src}, input: { id: null } },` })).toBe('fails');
  });

  test('do not come from what only a browser has', () => {
    expect(
      crashes({ context: '{ audio: new Audio() }', guard: 'context.audio.readyState === WebSocket.OPEN' }),
    ).toMatch(/^holds/);
  });
});

test('an event that an always guard names through a constant is offered', () => {
  const load = moduleOf(`const Types = { go: 'GO' }; const is = (event, type) => event.type === type;
    const always = { guard: ({ event }) => is(event, Types.go), target: 'b' };
    const machine = createMachine({ initial: 'a', on: { '*': {} }, states: { a: { always }, b: {} } });`);
  expect(verdicts(load(), ['AG !b'])).toEqual(['fails']);
});

test('a guard that only throws is a placeholder', () => {
  const load = moduleOf(`const guards = { isReady() { throw new Error('provide it'); } };
    const machine = createMachine({ initial: 'a', states: { a: { on: { GO: { guard: 'isReady', target: 'b' } } }, b: { type: 'final' } } }, { guards });`);
  expect(check(load()).findings).toMatchObject([{ kind: 'missing-implementation', level: 'warning' }]);
});
