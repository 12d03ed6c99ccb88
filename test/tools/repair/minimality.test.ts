// Every set of changes is made for real, to a copy of the model, and the copy is checked.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { assign, createMachine } from 'xstate';
import { repairedModel } from '../../../src/tools/repair/repaired-model.js';
import { runs } from '../../support/runs.js';
import { CTL, formulas, kripkeOf, LTL, structures } from '../learn/naive.js';
import { examine, minimalSubsets, repairOf } from './support.js';

const requirements = (atoms) => {
  const literals = atoms.flatMap((atom) => [atom, `!${atom}`]);
  const one = fc.oneof(
    formulas(literals, CTL, 2),
    formulas(literals, CTL, 1).map((text) => `AG (${text})`),
    formulas(literals, LTL, 1).map((text) => `G (${text})`),
    formulas(literals, ['&', '|', 'AX', 'AF', 'AG', 'AU'], 2),
  );
  return fc.array(one, { minLength: 1, maxLength: 2 });
};

/** `changed` makes a copy with some of `changes` made, which are named as `nameOf` names a repair's changes. */
async function compare({ changes, changed, nameOf, options, listsAll = true }) {
  const { allow, ...checked } = options;
  const before = examine(changed([]), checked);
  fc.pre(!before.holds);
  const expected = minimalSubsets(changes, (chosen) => {
    const { holds, flaws } = examine(changed(chosen), checked);
    return holds && flaws.every((flaw) => before.flaws.includes(flaw));
  });
  const found = await repairOf(changed([]), { ...options, count: 1000 });
  fc.pre(found.failing.length > 0);
  const keyOf = (names) => names.toSorted().join(', ');
  const listed = found.repairs.map((repair) => keyOf(repair.changes.map(nameOf)));
  expect(found.outcome).toBe(expected.length ? 'repaired' : 'none');
  expect(found.smallest).toBe(expected.length > 0);
  expect(found.repairs[0]?.changes.length).toBe(expected[0]?.length);
  if (listsAll) expect(listed.toSorted()).toEqual(expected.map(keyOf).sort());
  else expect(expected.map(keyOf)).toEqual(expect.arrayContaining(listed));
  return found;
}

test.each([
  [['remove-transition'], 4],
  [['relabel'], 3],
  [['remove-state'], 5],
  [['remove-transition', 'remove-state', 'relabel'], 2],
])('Kripke models, by %j', async (allow, size) => {
  const fairnesses = fc.constantFrom([], [], ['q']);
  const property = fc.asyncProperty(
    structures(size, ['p', 'q']),
    requirements(['p', 'q']),
    fairnesses,
    async (structure, properties, fairness) => {
      const model = kripkeOf(structure, ['p', 'q']);
      const names = Object.keys(model.states);
      const changes = allow.flatMap(
        (kind) =>
          ({
            'remove-transition': model.transitions.map((arrow) => arrow.join(' to ')),
            'remove-state': names.slice(1),
            relabel: names.flatMap((state) => [`p in ${state}`, `q in ${state}`]),
          })[kind],
      );
      const changed = (chosen) => ({
        ...model,
        states: Object.fromEntries(
          names
            .filter((state) => !chosen.includes(state))
            .map((state) => [
              state,
              ['p', 'q'].filter(
                (prop) => model.states[state].includes(prop) !== chosen.includes(`${prop} in ${state}`),
              ),
            ]),
        ),
        transitions: model.transitions.filter(
          (arrow) => ![...arrow, arrow.join(' to ')].some((name) => chosen.includes(name)),
        ),
      });
      const nameOf = ({ from, to, state, proposition }) =>
        from ? `${from} to ${to}` : proposition ? `${proposition} in ${state}` : state;
      const options = { properties, fairness, allow };
      const found = await compare({ changes, changed, nameOf, options, listsAll: !allow.includes('remove-state') });
      if (found.repairs.length)
        expect(repairedModel(found.model, found.first, found.settings).definition).toMatchObject({
          kind: 'kripke',
          transitions: changed(found.repairs[0].changes.map(nameOf)).transitions,
        });
    },
  );
  await fc.assert(property, runs(25));
});

const arrows = (from, event, to, most) =>
  fc.uniqueArray(
    fc.record({ from: fc.constantFrom(...from), event: fc.constantFrom(...event), to: fc.constantFrom(...to) }),
    {
      minLength: most - 2,
      maxLength: most,
      selector: (arrow) => arrowName(arrow),
    },
  );
const arrowName = ({ from, event, to }) => `${from} ${event} ${to}`;

test('networks, in which a component that loses a transition blocks the others', async () => {
  const parts = fc.tuple(...[0, 1].map(() => arrows(['a', 'b'], ['e', 'f'], ['a', 'b'], 4)));
  const property = fc.asyncProperty(
    parts,
    requirements(['m.a', 'n.b', 'event(e)', 'deadlock']),
    async (lists, properties) => {
      const nameIn = (name, { from, event, to }) => `${name}.${from} ${event} ${name}.${to}`;
      const component = (name, list, chosen) => ({
        initial: 'a',
        events: ['e', ...list.map(({ event }) => event)],
        states: { a: {}, b: { final: true } },
        transitions: list.filter((arrow) => !chosen.includes(nameIn(name, arrow))).map((arrow) => ({ ...arrow })),
      });
      const changed = (chosen) => ({
        kind: 'network',
        components: { m: component('m', lists[0], chosen), n: component('n', lists[1], chosen) },
      });
      const changes = lists.flatMap((list, index) => list.map((arrow) => nameIn('mn'[index], arrow)));
      await compare({ changes, changed, nameOf: arrowName, options: { properties, allow: ['remove-transition'] } });
    },
  );
  await fc.assert(property, runs(20));
});

test("statecharts, in which removing a transition lets a later one or a parent's fire", async () => {
  const leaves = ['outer.a', 'outer.b', 'c', 'd'];
  const rules = arrows(['outer.a', 'outer.a', 'outer.b', 'outer', 'c', ''], ['E', 'E', 'F', 'xstate.after'], leaves, 7);
  const property = fc.asyncProperty(rules, requirements(['outer.a', 'outer.b', 'c', 'd']), async (list, properties) => {
    const changed = (chosen) => {
      const handlers = (state) => {
        const own = (event) =>
          list
            .filter((rule) => rule.from === state && rule.event === event && !chosen.includes(arrowName(rule)))
            .map(({ to }) => ({ target: `#m.${to}` }));
        const on = Object.fromEntries(
          ['E', 'F'].filter((event) => own(event).length).map((event) => [event, own(event)]),
        );
        return { on, ...(own('xstate.after').length && { after: { 5: own('xstate.after') } }) };
      };
      const outer = { initial: 'a', states: { a: handlers('outer.a'), b: handlers('outer.b') }, ...handlers('outer') };
      return createMachine({
        id: 'm',
        initial: 'outer',
        states: { outer, c: handlers('c'), d: { type: 'final' } },
        ...handlers(''),
      });
    };
    const nameOf = (change) => arrowName({ ...change, event: change.event.replace(/(?<=after).*/, '') });
    const options = { properties, allow: ['remove-transition'] };
    await compare({ changes: list.map(arrowName), changed, nameOf, options });
  });
  await fc.assert(property, runs(10));
});

test('parallel regions with guards, memory and eventless transitions', async () => {
  const rulesOf = (region) =>
    arrows(
      [`${region}.a`, `${region}.b`, region],
      ['E', 'F', 'E?', 'always'],
      [`${region}.a`, `${region}.b`, `${region}.b`, 'out'],
      3,
    );
  const atoms = ['main.l.a', 'main.r.b', 'out', 'context.flag'];
  const property = fc.asyncProperty(
    rulesOf('main.l'),
    rulesOf('main.r'),
    requirements(atoms),
    async (left, right, properties) => {
      const list = [...left, ...right].filter(
        ({ from, event, to }) => event !== 'always' || (from.endsWith('.a') && to !== from),
      );
      const isFlagged = ({ context }) => context.flag;
      const changed = (chosen) => {
        const handlers = (state) => {
          const own = (...events) =>
            list
              .filter((rule) => rule.from === state && events.includes(rule.event) && !chosen.includes(arrowName(rule)))
              .map(({ event, to }) => ({
                target: `#m.${to}`,
                ...(event === 'F' && { actions: assign({ flag: (args) => !isFlagged(args) }) }),
                ...((event === 'E?' || event === 'always') && { guard: { type: 'isFlagged' } }),
              }));
          const on = Object.entries({ E: own('E', 'E?'), F: own('F') }).filter(([, targets]) => targets.length);
          return { on: Object.fromEntries(on), always: own('always') };
        };
        const region = (name) => ({
          initial: 'a',
          states: { a: handlers(`${name}.a`), b: handlers(`${name}.b`) },
          ...handlers(name),
        });
        const main = {
          type: 'parallel',
          states: { l: region('main.l'), r: region('main.r') },
          on: chosen.includes('main REST main') ? {} : { REST: { actions: 'rest' } },
        };
        return createMachine(
          { id: 'm', initial: 'main', context: { flag: false }, states: { main, out: { type: 'final' } } },
          { guards: { isFlagged } },
        );
      };
      const nameOf = (change) =>
        arrowName({ ...change, event: change.event ? change.event + (change.guard ? '?' : '') : 'always' });
      await compare({
        changes: [...list.map(arrowName), 'main REST main'],
        changed,
        nameOf,
        options: { properties, allow: ['remove-transition'] },
      });
    },
  );
  await fc.assert(property, runs(8));
});
