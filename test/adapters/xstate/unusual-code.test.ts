import { describe, expect, test } from 'vitest';
import { check, VERSIONS, verdicts } from './support.js';

describe.each(VERSIONS)('%s', (_, xstate) => {
  const { assign, createActor, createMachine, enqueueActions, fromCallback, fromPromise, stateIn } = xstate;
  const end = { type: 'final' };

  /** GO performs the actions, and NEXT then asks the guard. */
  const twoSteps = (actions, guard?, context: object = { n: 0, items: [], other: 0 }) =>
    createMachine({
      context,
      initial: 'a',
      states: { a: { on: { GO: { target: 'b', actions } } }, b: { on: { NEXT: { guard, target: 'c' } } }, c: end },
    });

  function reallyEndsIn(machine, ...types) {
    const actor = createActor(machine);
    actor.subscribe({ error() {} });
    actor.start();
    for (const type of types) actor.send({ type });
    const { status, value } = actor.getSnapshot();
    return status === 'error' ? 'crashed' : value;
  }

  const hasChanged = ({ context }) => context.n > 0 || context.items.length > 0;
  // From text, so that no compiler or formatter changes what is being tested.
  const written = (text: string) => new Function(`return ${text}`)();

  test.each([
    '({ context: ctx }) => { ctx.n++; }',
    '({ context }) => { context["n"] = 1; }',
    '({ context }) => { for (const key of ["n"]) context[key] = 1; }',
    '({ context }) => { context.n ^= 1; }',
    '({ context }) => { context.items?.push(1); }',
    '({ context }) => { Object.assign(context, { n: 1 }); }',
    '({ context }) => { Object.assign(context.items, [1]); }',
    '({ context }) => { const list = context.items; list.push(1); }',
  ])('the write in the custom action %s is seen', (text) => {
    expect(verdicts(twoSteps(written(text), hasChanged), ['AG !c'])).toEqual(['fails']);
    expect(reallyEndsIn(twoSteps(written(text), hasChanged), 'GO', 'NEXT')).toBe('c');
  });

  test.each([
    '({ context: ctx }) => ctx.n <= 1 && ctx.n >= 0 && ctx.n != 2 && ctx["n"] === 0',
    '({ context }) => Object.assign({}, context, { n: 1 })',
    '({ context }) => Object.assign(context.items.slice(), [1])',
    '({ context }) => { const list = context.items.slice(); list.push(1); }',
    '({ context }) => { context["other"] = 1; }',
  ])('the custom action %s leaves the fields of the guard exact', (text) => {
    expect(verdicts(twoSteps(written(text), hasChanged), ['AG !c'])).toEqual(['holds']);
  });

  test.each([
    '({ event: e }) => e.type === "GO"',
    '({ event }) => "GO" === event.type',
    '({ event }) => ["STOP", "GO"].includes(event.type)',
    '({ event }) => { switch (event.type) { case "GO": return true; default: return false; } }',
  ])('the event that the always guard %s waits for is offered', (text) => {
    const always = { guard: written(text), target: 'b' };
    const machine = createMachine({ initial: 'a', states: { a: { always }, b: end } });
    expect(reallyEndsIn(machine, 'GO')).toBe('b');
    expect(verdicts(machine, ['AG !b'])).toEqual(['fails']);
  });

  const invoking = (src) => createMachine({ initial: 'a', states: { a: { invoke: { src, onDone: 'b' } }, b: end } });
  const logged = (logic) => ({
    ...logic,
    transition: (snapshot, event, scope) => scope.self.id && logic.transition(snapshot, event, scope),
  });

  test.each([
    ['machine', createMachine({ initial: 'x', states: { x: end } })],
    ['promise', fromPromise(async () => 1)],
  ])('a %s in a wrapper may finish', (_kind, logic) => {
    expect(verdicts(invoking(logged(logic)), ['AG !b'])).toEqual(['fails, assumed']);
  });

  test('a callback never finishes, in a wrapper or not', () => {
    const logic = fromCallback(() => {});
    for (const src of [logic, logged(logic)]) expect(verdicts(invoking(src), ['AG !b'])).toEqual(['holds']);
  });

  test('a counter outside the machine is unknown, also in a function that reads a payload', () => {
    let count = 0;
    const nextId = () => ++count;
    const machine = createMachine({
      context: { id: 0, text: '' },
      initial: 'a',
      states: {
        a: { on: { ADD: { target: 'added', actions: assign(({ event }) => ({ text: event.text, id: nextId() })) } } },
        added: {
          on: {
            CLEAR: { target: 'a', actions: assign({ id: 0, text: '' }) },
            CHECK: { guard: ({ context }) => context.id === 1000, target: 'b' },
          },
        },
        b: end,
      },
    });
    expect(verdicts(machine, ['AG !b'])).toEqual(['fails, assumed']);
  });

  class Account {
    balance = 1;
    get isOpen() {
      return this.balance > 0;
    }
  }

  test.each([
    ['an instance with a getter', new Account(), ({ context }) => context.isOpen],
    ['an array', [1], ({ context }) => context.length > 0],
    ['a set', new Set([1]), ({ context }) => context.has(1)],
  ])('a context that is %s is unknown', (_kind, context, guard) => {
    expect(reallyEndsIn(twoSteps([], guard, context), 'GO', 'NEXT')).toBe('c');
    expect(verdicts(twoSteps([], guard, context), ['AG !c', 'AG !crashed'])).toEqual([
      'fails, assumed',
      'holds, assumed',
    ]);
  });

  test('a context with a symbol for a key, or of a class with no methods, is exact', () => {
    const key = Symbol('key');
    const context = new (class {
      [key] = true;
    })();
    expect(
      verdicts(
        twoSteps([], ({ context }) => context[key], context),
        ['AG !c'],
      ),
    ).toEqual(['fails']);
  });

  test.each([
    ['sending null', assign(({ self }) => void self.send(null))],
    ['an enqueueActions with no function', enqueueActions(undefined)],
  ])('%s is a crash', (_kind, action) => {
    expect(reallyEndsIn(twoSteps(action), 'GO')).toBe('crashed');
    expect(verdicts(twoSteps(action), ['AG !crashed'])).toEqual(['fails']);
  });

  test('a stateIn with no state is refused', () => {
    expect(() => check(twoSteps([], stateIn(undefined)))).toThrow('A stateIn guard in b is given undefined.');
  });

  test('a context that cannot be read is refused, unless the field is ignored', () => {
    const api = {
      get token() {
        throw new Error('not signed in');
      },
    };
    const machine = twoSteps([], undefined, { api });
    expect(() => check(machine)).toThrow('Reading context.api throws: not signed in');
    expect(verdicts(machine, ['AF c'], { ignore: ['api'] })).toEqual(['holds']);
  });
});
