import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { behaviour, modelOf, refusal, survives, walk } from '../../support/data-models.js';
import { agrees, enter, GUARDS, mentions, movesFrom, randomMealy, VALUATIONS } from '../../support/random-mealy.js';
import { assertVaried, runs, scaled } from '../../support/runs.js';

const STATE_GUARDS = {
  'state(m.a)': ([m]) => m[0] === 'a',
  '!state(n.b) | state(m.b)': ([m, n]) => n[0] !== 'b' || m[0] === 'b',
  'state(n.a) -> state(/^m\\.b$/)': ([m, n]) => n[0] !== 'a' || m[0] === 'b',
  'state(n.a) <-> x': ([, n], { x }) => (n[0] === 'a') === x,
  'state(m.a) & y': ([m], { y }) => m[0] === 'a' && y,
};
const EVENTS = ['e', 'f', 'g', 'h'];

/** The definition of a network, read one event and one valuation at a time. */
function naiveSteps({ components }) {
  const parts = Object.values(components);
  const show = (paths) =>
    Object.keys(components)
      .map((name, i) => [name, ...paths[i]].join('.'))
      .join(' ');
  const start = parts.map((part) => enter(part, part.initial).path);
  const [seen, lines] = [new Map([[show(start), start]]), []];
  for (const paths of seen.values()) {
    for (const event of EVENTS.filter((each) => parts.some((part) => mentions(part, each)))) {
      for (const values of VALUATIONS) {
        const isEnabled = ({ guard }) =>
          GUARDS.get(guard)?.some((term) => agrees(term, values)) ?? STATE_GUARDS[guard](paths, values);
        const choices = parts.map((part, i) =>
          mentions(part, event)
            ? movesFrom(part, paths[i]).filter((move) => move.event === event && isEnabled(move))
            : [{ path: paths[i], actions: [], entry: [] }],
        );
        for (const moves of choices.reduce((all, some) => all.flatMap((so) => some.map((one) => [...so, one])), [[]])) {
          const next = moves.map(({ path }) => path);
          const [own, entry] = [moves.flatMap((move) => move.actions), moves.flatMap((move) => move.entry)];
          seen.set(show(next), next);
          lines.push(JSON.stringify([show(paths), event, values, [...own, ...entry], entry.length, show(next)]));
        }
      }
    }
  }
  return lines.sort();
}

describe('networks', () => {
  const guards = [undefined, undefined, ...GUARDS.keys(), ...Object.keys(STATE_GUARDS)];
  const part = (events) => randomMealy({ names: ['a', 'b'], depth: 1, events, guards });
  const networks = fc
    .record({ m: part(['e', 'f', 'g']), n: part(['e', 'h']), o: part(['e', 'f']) })
    .map((components) => ({ kind: 'network', components }));

  test('take exactly the steps of the definition, with nesting and guards on states', () => {
    fc.assert(
      fc.property(networks, (network) => {
        const lines = walk(modelOf(network)).edges.flatMap(({ from, step, to }) =>
          VALUATIONS.filter((values) => from && step.when.some((term) => agrees(term, values))).map((values) =>
            JSON.stringify([from, step.event.type, values, step.actions, step.entryActions, to]),
          ),
        );
        expect(lines.sort()).toEqual(naiveSteps(network));
      }),
      runs(150),
    );
  });

  test('hand out one object for equal steps', () => {
    fc.assert(
      fc.property(networks, (network) => {
        const steps = new Set(walk(modelOf(network)).edges.map(({ step }) => step));
        const keys = Array.from(steps, (step) => JSON.stringify([step.transitions.map(({ id }) => id), step.when]));
        const single = keys.filter((key) => JSON.parse(key)[0].length === 1);
        expect(new Set(single).size).toBe(single.length);
      }),
      runs(50),
    );
  });

  const toggle = (event, more = {}) => ({
    initial: 'off',
    states: { off: {}, on: { final: true } },
    transitions: [{ from: 'off', event, to: 'on' }],
    ...more,
  });

  test('say which components moved, and are final when all are', () => {
    const model = modelOf({ kind: 'network', components: { a: toggle('go'), b: toggle('own'), c: toggle('go') } });
    const [, together] = walk(model).edges;
    expect(together.step.transitions.map(({ component }) => component)).toEqual(['a', 'c']);
    expect(behaviour(model)).toContain('a.off b.off c.off go -> a.on b.off c.on');
    expect(behaviour(model)).toContain('a.on b.off c.on own -> a.on b.on c.on (final)');
  });

  test('may have a thousand components, and no more', async () => {
    const components = (length) => Object.fromEntries(Array.from({ length }, (_, i) => [`c${i}`, toggle('go')]));
    expect(walk(modelOf({ kind: 'network', components: components(1000) })).states).toHaveLength(2);
    expect((await refusal(() => modelOf({ kind: 'network', components: components(1001) }))).code).toBe('too-large');
  });

  test('a listed event blocks the others', () => {
    const components = { a: toggle('go'), b: toggle('own', { events: ['go'] }) };
    expect(behaviour(modelOf({ kind: 'network', components })).join()).not.toContain('go');
  });
});

describe('Mealy automata', () => {
  const nested = { initial: 'slow', states: { slow: { entry: ['s'] }, fast: { entry: ['f'] } }, transitions: [] };
  const fan = {
    kind: 'mealy',
    initial: 'off',
    states: { off: {}, on: { entry: ['o'], nested } },
    transitions: [
      { from: 'off', event: 'boost', to: 'on.fast' },
      { from: 'on.fast', event: 'calm', to: 'on.slow' },
      { from: 'on.slow', event: 'again', to: 'on' },
    ],
  };

  test('a path names a nested state, and only the states that are entered act', () => {
    expect(behaviour(modelOf(fan))).toEqual([
      'off boost / o ; f -> on.fast',
      'on.fast calm / s -> on.slow',
      'on.slow again / o ; s -> on.slow',
      'start -> off',
    ]);
  });

  test('start elsewhere, with an event withheld', () => {
    expect(behaviour(modelOf(fan), { from: 'on', events: { again: [] } })).toEqual(['start / o ; s -> on.slow']);
  });

  test.each([
    [{ from: 'fast' }, 'Did you mean on.fast?'],
    [{ events: { bost: [] } }, 'Did you mean boost?'],
    [{ actors: { load: {} } }, 'no such actor'],
    [{ unknownFields: new Map([['n', 'is ignored']]) }, 'no such field'],
    [{ input: 1 }, 'takes none'],
  ])('refuse the options %j', async (options, text) => {
    expect((await refusal(() => walk(modelOf(fan), options))).text).toContain(text);
  });

  test('any text as a guard gives a model or a KripkitError', async () => {
    const words = [
      'x',
      'y',
      'z',
      '!',
      '&',
      '|',
      '->',
      '<->',
      '(',
      ')',
      'state(',
      'input(',
      'a',
      '/a/',
      '"',
      ' ',
      'AG',
      'U',
      'true',
      'context.n',
      '==',
      '1',
    ];
    const text = fc.oneof(
      fc.array(fc.constantFrom(...words), { maxLength: 7 }).map((all) => all.join('')),
      fc.string(),
    );
    let accepted = 0;
    await assertVaried(
      fc.asyncProperty(text, async (guard) => {
        const transitions = [{ from: 'a', event: 'e', guard, to: 'a' }];
        const definition = { kind: 'mealy', initial: 'a', inputs: ['x', 'y'], states: { a: {} }, transitions };
        accepted += Number(await survives(() => walk(modelOf(definition))));
      }),
      runs(2000),
      () => accepted > scaled(10),
    );
  });
});

describe('Kripke structures', () => {
  const structure = {
    kind: 'kripke',
    logic: 'four-valued',
    initial: ['s', 't'],
    states: { s: ['p', '!p'], t: ['!q'] },
    transitions: [
      ['s', 't'],
      ['s', 't'],
      ['t', 't'],
    ],
  };

  test('an arrow is a step with no event, however often it is written', () => {
    expect(behaviour(modelOf(structure))).toEqual(['s -> t', 'start -> s', 'start -> t', 't -> t']);
  });

  test('a label may be verified, refuted, both or neither', () => {
    const { automaton, states } = walk(modelOf(structure));
    const values = (name) => states.map((s) => [automaton.test('proposition', name)(s), automaton.refutes(name)(s)]);
    expect(automaton.vocabulary().propositions).toEqual(['p', 'q']);
    expect(values('p')).toEqual([
      [true, true],
      [false, false],
    ]);
    expect(values('q')).toEqual([
      [false, false],
      [false, true],
    ]);
  });
});
