import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { assign, createMachine, fromPromise, setup } from 'xstate';
import { repairsText } from '../../../src/report/tools/repairs.js';
import { sharedCodeNotes } from '../../../src/tools/repair/changes.js';
import { repairedModel } from '../../../src/tools/repair/repaired-model.js';
import { refusal } from '../../support/data-models.js';
import { kripkitIn } from '../../support/in-process.js';
import { project } from '../../support/project.js';
import { assertVaried, LONG, runs, scaled } from '../../support/runs.js';
import { examine, repairOf } from './support.js';

const EDITS = ['block-event', 'add-transition', 'retarget', 'add-guard'];
const firstOf = ({ repairs }) => repairs[0]?.changes.map(({ from, event, edit }) => `${from} ${event}: ${edit}`).sort();
const bestEdit = async (machine, ...properties) => firstOf(await repairOf(machine, { properties, allow: EDITS }));

describe('the edit that undoes a seeded bug comes first', () => {
  test('a guard that is written and not used', async () => {
    const machine = setup({
      guards: { hasItems: ({ context }) => context.items > 0, isFull: ({ context }) => context.items > 1 },
    }).createMachine({
      initial: 'cart',
      context: { items: 0 },
      states: {
        cart: {
          on: {
            ADD: [{ guard: 'isFull' }, { actions: assign({ items: ({ context }) => context.items + 1 }) }],
            PAY: 'paid',
          },
        },
        paid: { type: 'final' },
      },
    });
    expect(await bestEdit(machine, 'AG (paid -> context.items > 0)', 'EF paid')).toEqual([
      "cart PAY: guard: 'hasItems'",
    ]);
  });

  test('an error that leads to the wrong state', async () => {
    const machine = setup({ actors: { save: fromPromise(async () => 0) } }).createMachine({
      initial: 'editing',
      states: {
        editing: { on: { SAVE: 'saving' } },
        saving: { invoke: { src: 'save', onDone: { target: 'saved', actions: 'store' }, onError: 'saved' } },
        failed: { on: { RETRY: 'saving' } },
        saved: { type: 'final' },
      },
    });
    const [change] = await bestEdit(machine, 'G (saved -> O action(store))');
    expect(change).toMatch(/^saving xstate.error.*: target: 'failed'$/);
  });

  test('a state that lacks the way back of its siblings', async () => {
    const states = { idle: { on: { A: 'a', B: 'b' } }, a: { on: { CLOSE: 'idle' } }, b: {} };
    expect(await bestEdit(createMachine({ initial: 'idle', states }), 'AG EF idle')).toEqual([
      "b CLOSE: on: { CLOSE: 'idle' }",
    ]);
  });

  test('two states that must both block, though one change would cut the feature off', async () => {
    const inner = { a: { on: { NEXT: 'b' } }, b: { on: { NEXT: 'ready' } }, ready: {} };
    const states = { form: { initial: 'a', states: inner, on: { SEND: 'sent' } }, sent: { type: 'final' } };
    expect(await bestEdit(createMachine({ initial: 'form', states }), 'G (sent -> O form.ready)')).toEqual([
      'form.a SEND: on: { SEND: undefined }',
      'form.b SEND: on: { SEND: undefined }',
    ]);
  });

  test('among equals, the innermost state', async () => {
    const inner = { shut: { initial: 'locked', states: { locked: {} }, on: { KEY: 'free' } }, free: {} };
    const states = { door: { initial: 'shut', states: inner, on: { OPEN: 'open' } }, open: { type: 'final' } };
    const { repairs } = await repairOf(createMachine({ initial: 'door', states }), {
      properties: ['G (open -> O door.free)'],
      allow: ['block-event'],
    });
    expect(repairs.map(({ changes }) => changes[0].from)).toEqual(['door.shut.locked', 'door.shut']);
    expect(repairsText({ failing: [], notes: [], repairs }, false)).toContain(
      '1. block OPEN in door.shut.locked\n       on: { OPEN: undefined }',
    );
  });

  test('a way into a part that is far larger than the machine was', async () => {
    const count = { guard: ({ context }) => context.n < 900, actions: assign({ n: ({ context }) => context.n + 1 }) };
    const states = { a: { on: { GO: 'a' } }, b: { on: { UP: count, GO: 'a' } } };
    const { repairs } = await repairOf(createMachine({ initial: 'a', context: { n: 0 }, states }), {
      properties: ['EF context.n == 900'],
      allow: ['retarget'],
    });
    expect(repairs[0].changes).toMatchObject([{ from: 'a', to: 'b' }]);
  });
});

describe('on random statecharts', () => {
  const [LEAVES, EVENTS] = [
    ['p.a', 'p.b', 'q', 'r'],
    ['E', 'F'],
  ];
  const STATES = [...LEAVES, 'p'];
  const guards = { odd: ({ context }) => context.odd, even: ({ context }) => !context.odd };
  const arrow = fc.record({
    to: fc.constantFrom(...STATES),
    guard: fc.constantFrom(undefined, undefined, 'odd'),
    flips: fc.boolean(),
  });
  const slots = STATES.flatMap((state) => EVENTS.map((event) => `${state} ${event}`));
  const tables = fc.record(
    Object.fromEntries(slots.map((slot) => [slot, fc.option(arrow, { nil: undefined, freq: 3 })])),
  );
  const PROPERTIES = [
    ['AG !r', 'EF q'],
    ['AG EF p.a'],
    ['G (q -> O p.b)', 'EF q'],
    ['AG (q -> context.odd)', 'EF q'],
    ['AG AF p'],
    ['EF (r & context.odd)'],
  ];

  /** The table, written out again from nothing. `more` holds guards that were added, and a slot with no `to` blocks. */
  function machineOf(table) {
    const entry = ({ to, guard, more, flips }) => ({
      target: to && `#${to.replace('.', '_')}`,
      guard:
        (guard || more) &&
        ((args) =>
          [guard, more].every((name) => !name || guards[name.replace('!', '')](args) !== name.startsWith('!'))),
      actions: flips ? assign({ odd: ({ context }) => !context.odd }) : [],
    });
    const state = (name) => ({
      id: name.replace('.', '_'),
      on: Object.fromEntries(
        EVENTS.flatMap((event) => {
          const own = [table[`${name} ${event}`], table[`${name} ${event} last`]].filter(Boolean);
          return own.length
            ? [
                [
                  event,
                  own.map((each) => (each.guard && !each.more ? { ...entry(each), guard: each.guard } : entry(each))),
                ],
              ]
            : [];
        }),
      ),
    });
    const states = {
      p: { ...state('p'), initial: 'a', states: { a: state('p.a'), b: state('p.b') } },
      q: state('q'),
      r: state('r'),
    };
    return createMachine({ initial: 'p', context: { odd: false }, states }, { guards });
  }

  function edited(table, { kind, from, event, to, guard }) {
    const slot = `${from} ${event}`;
    if (kind === 'retarget') return { ...table, [slot]: { ...table[slot], to } };
    return kind === 'add-guard'
      ? { ...table, [slot]: { ...table[slot], more: guard } }
      : { ...table, [`${slot} last`]: { to } };
  }

  function everyEdit(table) {
    return slots.flatMap((slot) => {
      const [[from, event], own] = [slot.split(' '), table[slot]];
      return [
        ...(own ? STATES.map((to) => ({ kind: 'retarget', to })) : []),
        ...(own ? ['odd', 'even'].map((guard) => ({ kind: 'add-guard', guard })) : []),
        ...(!own || own.guard ? [undefined, ...STATES].map((to) => ({ kind: 'add-transition', to })) : []),
      ].map((edit) => ({ ...edit, from, event }));
    });
  }

  test.runIf(LONG)(
    'every repair works when it is made by hand, and one is found whenever a single edit would do',
    async () => {
      let repaired = 0;
      const property = fc.asyncProperty(tables, fc.constantFrom(...PROPERTIES), async (table, properties) => {
        const before = examine(machineOf(table), { properties });
        fc.pre(!before.holds);
        const works = (changes) => {
          const { holds, flaws } = examine(machineOf(changes.reduce(edited, table)), { properties });
          return holds && flaws.every((flaw) => before.flaws.includes(flaw));
        };
        const { repairs } = await repairOf(machineOf(table), { properties, allow: EDITS, count: 5 });
        for (const { changes } of repairs.filter((each) => each.changes.every(({ from }) => from)))
          expect(works(changes)).toBe(true);
        if (repairs.length > 0) repaired++;
        else expect(everyEdit(table).filter((edit) => works([edit]))).toEqual([]);
      });
      await assertVaried(property, runs(10), () => repaired >= scaled(5));
    },
    600_000,
  );
});

describe('a data model', () => {
  const part = (initial, ...arrows) => ({
    initial,
    states: Object.fromEntries(arrows.flatMap(([from, , to]) => [from, to]).map((name) => [name, {}])),
    transitions: arrows.map(([from, event, to, guard]) => ({ from, event, to, guard })),
  });
  const written = async (model, options) => {
    const found = await repairOf(model, options);
    return repairedModel(found.model, found.first, found.settings).definition;
  };

  test('takes a guard from another component', async () => {
    const client = (id, guard) => part('out', ['out', `enter${id}`, 'in', guard], ['in', `leave${id}`, 'out']);
    const model = { kind: 'network', components: { a: client(1, '!state(/in$/)'), b: client(2, undefined) } };
    const { components } = await written(model, {
      properties: ['AG !(a.in & b.in)'],
      allow: ['add-guard', 'retarget'],
    });
    expect(components.b.transitions[0].guard).toBe('!state(/in$/)');
  });

  test('gains a transition, by default where nothing can be removed', async () => {
    const { transitions } = await written(
      { kind: 'mealy', ...part('a', ['a', 'go', 'b'], ['b', 'back', 'a'], ['b', 'go', 'c']) },
      { properties: ['AG EF a', 'EF c'] },
    );
    expect(transitions.at(-1)).toEqual({ from: 'c', event: 'back', to: 'a' });
    const kripke = {
      kind: 'kripke',
      initial: 'a',
      states: { a: [], b: [] },
      transitions: [
        ['a', 'a'],
        ['b', 'a'],
      ],
    };
    expect((await written(kripke, { properties: ['EF b'] })).transitions).toContainEqual(['a', 'b']);
  });

  test('is not mended by a loop that only hides a dead end', async () => {
    const model = { kind: 'mealy', ...part('a', ['a', 'go', 'b']) };
    const { repairs } = await repairOf(model, { properties: ['AG !deadlock'], allow: ['add-transition'] });
    expect(repairs.map(({ changes }) => changes[0].to)).toEqual(['a']);
    const [only] = (await repairOf(model, { properties: ['AG !deadlock', 'AX AG b'] })).repairs;
    expect(only.notes).toEqual(['Then nothing leads out of b.']);
  });

  test('has no events to block', async () => {
    const asked = () =>
      repairOf({ kind: 'mealy', ...part('a', ['a', 'go', 'b']) }, { properties: ['AG a'], allow: ['block-event'] });
    expect((await refusal(asked)).text).toContain('block-event cannot be tried');
  });
});

test('edits come after removals, and there is no repair only if all that bear on the failure were tried', async () => {
  const states = { a: { on: { GO: 'b', SKIP: 'c' } }, b: { on: { GO: 'c' } }, c: { type: 'final' } };
  const machine = createMachine({ initial: 'a', states });
  const { repairs } = await repairOf(machine, { properties: ['G (c -> O b)'] });
  expect(repairs.map(({ changes }) => changes[0].kind).slice(0, 2)).toEqual(['remove-transition', 'retarget']);
  expect((await repairOf(machine, { properties: ['G (c -> O b)'], allow: ['block-event'] })).outcome).toBe('none');
});

test('a changed target is listed even where added transitions lose less', async () => {
  const states = {
    a: { on: { OK: 'done', FAIL: 'done' } },
    failed: { on: { RETRY: 'a', HELP: 'a', QUIT: 'done' } },
    done: { type: 'final' },
  };
  const { repairs } = await repairOf(createMachine({ initial: 'a', states }), { properties: ['EF failed'] });
  expect(repairs.map(({ changes }) => changes[0].kind)).toEqual(['add-transition', 'add-transition', 'retarget']);
});

test('an edit to code that gives several states says so', () => {
  const at = (line) => () => ({ file: 'm.ts', line, column: 1 });
  const states = [
    { name: 'l', locate: at(2) },
    { name: 'r', locate: at(2) },
    { name: 'x', locate: at(3) },
  ];
  const notes = (from) => sharedCodeNotes({ kind: 'block-event', from, event: 'E' }, { states, transitions: [] });
  expect([notes('l'), notes('x')]).toEqual([['That code also gives r. Change it for l only.'], []]);
});

test('a guard of XState 4 that is read from source is offered once, by its name', async () => {
  const { folder } = project({
    'door.ts': `import { Machine, assign } from 'xstate';
      export const door = Machine({
        initial: 'shut',
        context: { hasKey: false },
        states: {
          shut: { on: { TAKE: { actions: assign({ hasKey: true }) }, PUSH: 'open', UNLOCK: { target: 'open', cond: 'hasKey' } } },
          open: { type: 'final' },
        },
      }, { guards: { hasKey: (context) => context.hasKey } });`,
  });
  const flags = ['--static', '--allow', 'add-guard', '--format', 'json'];
  const { stdout } = await kripkitIn(folder, 'repair', 'door.ts', '-p', 'AG (open -> context.hasKey)', ...flags);
  expect(JSON.parse(stdout).repairs.map(({ changes }) => changes.map(({ edit }) => edit))).toEqual([
    ["cond: 'hasKey'"],
  ]);
});
