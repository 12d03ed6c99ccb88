import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { judged, statesOf } from '../../support/judged.js';
import { graphOfKripke, kripkeModels, naiveCtl } from '../../support/random-ctl.js';
import { scaled } from '../../support/runs.js';

const RUNS = scaled(300);

/** Each path formula with what it asks of a path: where it may go on, where it may end, and whether it may last. */
const SHAPES = [
  ['E>K F q', 'true', 'q', false],
  ['E>K G p', 'p', 'false', true],
  ['E>K [p U q]', 'p', 'q', false],
  ['E>K [p W q]', 'p', 'q', true],
  ['E>K [q R p]', 'p', ['&', 'p', 'q'], true],
  ['!A<=K G !q', 'true', 'q', false],
  ['!A<=K F !p', 'p', 'false', true],
  ['!A<=K [!q U !p]', ['&', 'p', ['!', 'q']], ['&', 'p', 'q'], true],
];

function reading(model, [, hold, goal, mayLast]) {
  const graph = graphOfKripke(model);
  const { holds } = naiveCtl({ ...graph, has: (node, atom) => atom === 'true' || graph.has(node, atom) });
  const where = (formula) => {
    const nodes = graph.nodes.filter((node) => holds(formula, node));
    return (node) => nodes.includes(node);
  };
  return {
    next: graph.next,
    hold: where(hold),
    goal: where(goal),
    live: where([mayLast ? 'EW' : 'EU', hold, goal]),
    mayLast,
  };
}

const startsWith = (long, short) => short.every((node, i) => long[i] === node);

/** Grows all paths that can still succeed, a step at a time, and counts those that are not the start of another. */
function hasMoreThan(grade, { next, hold, live }) {
  let paths = [['s0']].filter(([node]) => live(node));
  for (let length = 0; length < 40 && paths.length <= grade; length++) {
    paths = paths.flatMap((path) => {
      const longer = hold(path.at(-1)) ? next(path.at(-1)).filter(live) : [];
      return longer.length ? longer.map((node) => [...path, node]) : [path];
    });
  }
  return paths.length > grade;
}

/** Every evidence of up to `most` edges. A lasso is spelt out far enough to tell it from any other. */
function evidences({ next, hold, goal, mayLast }, most) {
  const found = new Map();
  const add = (nodes) => found.set(nodes.join(), { nodes, edges: nodes.slice(1).map((to, i) => `${nodes[i]}:${to}`) });
  const paths = [['s0']];
  for (const path of paths) {
    if (goal(path.at(-1))) add(path);
    if (!hold(path.at(-1)) || path.length > most) continue;
    for (const node of next(path.at(-1))) {
      paths.push([...path, node]);
      for (let loop = 0; mayLast && loop < path.length; loop++) {
        const at = (i) => path[i < loop ? i : loop + ((i - loop) % (path.length - loop))];
        if (path[loop] === node) add(Array.from({ length: 30 }, (_, i) => at(i)));
      }
    }
  }
  return [...found.values()];
}

function canPick(count, candidates, mayShare) {
  const areApart = (a, b) =>
    !startsWith(a.nodes, b.nodes) &&
    !startsWith(b.nodes, a.nodes) &&
    a.edges.every((edge) => mayShare(edge) || !b.edges.includes(edge));
  const others = (first, i) => candidates.slice(i + 1).filter((other) => areApart(first, other));
  return count === 0 || candidates.some((first, i) => canPick(count - 1, others(first, i), mayShare));
}

const verdictOf = (model, [text], grade, options) => judged(model, text.replace('K', grade), options).verdict;
const asVerdict = (truth) => (truth ? 'holds' : 'fails');
const shapes = fc.constantFrom(...SHAPES);
/** Most states are labelled p, so that there are long paths to count. */
const roomy = (most) =>
  kripkeModels(most).map((model) => ({
    ...model,
    states: Object.fromEntries(
      Object.entries(model.states).map(([name, labels]) => [
        name,
        labels.includes('r') ? [...new Set(['p', ...labels])] : labels,
      ]),
    ),
  }));

describe('graded quantifiers', () => {
  it('count as many paths as there are', () => {
    fc.assert(
      fc.property(roomy(6), shapes, fc.nat(4), (model, shape, grade) => {
        expect(verdictOf(model, shape, grade)).toBe(asVerdict(hasMoreThan(grade, reading(model, shape))));
      }),
      { numRuns: 2 * RUNS },
    );
  });

  it('count successors', () => {
    fc.assert(
      fc.property(kripkeModels(), fc.nat(2), (model, grade) => {
        const { next, has } = graphOfKripke(model);
        const count = next('s0').filter((node) => has(node, 'p')).length;
        expect(judged(model, `E>${grade} X p`).verdict).toBe(asVerdict(count > grade));
        expect(judged(model, `A<=${grade} X !p`).verdict).toBe(asVerdict(count <= grade));
      }),
    );
  });

  it('count paths that share no step', () => {
    fc.assert(
      fc.property(roomy(5), shapes, fc.integer({ min: 1, max: 2 }), (model, shape, grade) => {
        const expected = canPick(grade + 1, evidences(reading(model, shape), 6), () => false);
        expect(verdictOf(model, shape, grade, { disjoint: true })).toBe(asVerdict(expected));
      }),
      { numRuns: RUNS },
    );
  });

  it('count paths that share none of the transitions listed', () => {
    const lists = fc.array(fc.nat(), { minLength: 1, maxLength: 4 });
    fc.assert(
      fc.property(roomy(3), shapes, fc.integer({ min: 1, max: 2 }), lists, (model, shape, grade, picks) => {
        fc.pre(model.transitions.length > 0);
        const disjoint = picks.map((pick) => model.transitions[pick % model.transitions.length].join(':'));
        const verdict = verdictOf(model, shape, grade, { disjoint });
        const within = (most) =>
          canPick(grade + 1, evidences(reading(model, shape), most), (edge) => !disjoint.includes(edge));
        // Three paths may differ only in how often they go round a loop of three states.
        expect(verdict).toBe(asVerdict((verdict === 'holds' ? [4, 7, 10] : [4]).some(within)));
      }),
      { numRuns: RUNS },
    );
  });

  it('show as many disjoint scenarios as there can be', () => {
    fc.assert(
      fc.property(roomy(5), fc.constantFrom(0, 1), (model, which) => {
        const shape = [
          ['AG !q', ['!', 'q'], 'q', false],
          ['AF !p', 'p', 'false', true],
        ][which];
        const { scenarios } = judged(model, shape[0], { disjoint: true, scenarios: 3 });
        const all = evidences(reading(model, shape), 6);
        expect(scenarios.length).toBe([3, 2, 1, 0].find((count) => canPick(count, all, () => false)));
        const edges = scenarios.flatMap((each) => [
          ...new Set(
            statesOf(each)
              .slice(1)
              .map((to, i) => `${statesOf(each)[i]}:${to}`),
          ),
        ]);
        expect(new Set(edges).size).toBe(edges.length);
      }),
      { numRuns: RUNS },
    );
  });

  const arrows = (text, goals) => {
    const transitions = text.split(' ').map((pair) => [...pair]);
    const states = [...new Set(transitions.flat())].map((name) => [name, goals.includes(name) ? ['q'] : []]);
    return { kind: 'kripke', initial: ['s'], props: ['q'], states: Object.fromEntries(states), transitions };
  };

  it('find disjoint paths that the shortest path would block', () => {
    const trap = arrows('sa ab bt ac cd dt se ef fb', 't');
    for (const disjoint of [true, ['s:a', 'b:t']]) {
      const { scenarios } = judged(trap, 'AG !q', { disjoint, scenarios: 5 });
      expect(scenarios.map((each) => statesOf(each).join('')).sort()).toEqual(['sacdt', 'sefbt']);
      expect(judged(trap, 'E>1 F q & !E>2 F q', { disjoint }).verdict).toBe('holds');
    }
  });

  it('count exactly, far beyond what could be listed', () => {
    const states = Object.fromEntries(Array.from({ length: 41 }, (_, i) => [`s${i}`, {}]));
    const transitions = Array.from({ length: 80 }, (_, i) => ({
      from: `s${i >> 1}`,
      event: 'ab'[i % 2],
      to: `s${(i >> 1) + 1}`,
    }));
    const ladder = { kind: 'mealy', initial: 's0', states, transitions };
    expect(judged(ladder, `E>${2 ** 40 - 1} F s40 & !E>${2 ** 40} F s40`).verdict).toBe('holds');
  });

  it.each(['step', 'ssvv', 'reduced', 'control'])('take a step for one step under the scheme %s', (scheme) => {
    const bridge = {
      kind: 'mealy',
      initial: 's',
      states: { s: {}, m: { entry: ['ring'] }, t: {} },
      transitions: [
        { from: 's', event: 'left', to: 'm' },
        { from: 's', event: 'right', to: 'm' },
        { from: 'm', event: 'on', to: 't' },
      ],
    };
    const splitting = scheme === 'step' ? ' & EF event(left)' : '';
    expect(judged(bridge, `E>1 F t & !E>2 F t${splitting}`, { scheme }).verdict).toBe('holds');
    expect(judged(bridge, `E>1 F m & !E>1 F t${splitting}`, { scheme, disjoint: true }).verdict).toBe('holds');
  });

  it('never conclude that there are few paths from an incomplete search', () => {
    const line = arrows('sa ab bc cd de df', 'ef');
    for (const disjoint of [false, true, ['d:e']])
      expect(judged(line, 'E>1 F q', { maxStates: 2, disjoint }).verdict).toBe('undecided');
  });

  it('are undecided when too many transitions are listed', () => {
    const fan = arrows([...'abcdefghijklm'].map((to) => `s${to}`).join(' '), 'abcdefghijklm');
    expect(judged(fan, 'E>1 F q', { disjoint: fan.transitions.map((pair) => pair.join(':')) })).toMatchObject({
      verdict: 'undecided',
      notes: [expect.stringContaining('more than 12 transitions')],
    });
  });

  it.each([
    ['E>1 F q', { fairness: ['q'] }, 'not supported with fairness'],
    ['E>1 [F G q]', {}, 'not supported over the LTL formula F G q'],
    ['AG q', { fairness: ['E>1 X q'] }, 'A graded quantifier is not supported in a fairness constraint'],
    ['E>1 F q', { disjoint: ['s:x'] }, 'There is no transition "s:x"'],
  ])('refuse %s with %j', (formula, options, message) => {
    expect(() => judged(arrows('sa', 'a'), formula, options)).toThrow(message);
  });
});
