import fc from 'fast-check';

export const PROPS = ['p', 'q', 'r'];

/** Kripke models of up to `most` states, some of which have no successor. */
export const kripkeModels = (most = 6) =>
  fc.integer({ min: 1, max: most }).chain((size) => {
    const names = Array.from({ length: size }, (_, i) => `s${i}`);
    const each = (arbitrary) => fc.array(arbitrary, { minLength: size, maxLength: size });
    return fc
      .record({
        labels: each(fc.subarray(PROPS)),
        successors: each(fc.subarray(names, { maxLength: Math.min(3, size) })),
      })
      .map(({ labels, successors }) => ({
        kind: 'kripke',
        initial: ['s0'],
        props: PROPS,
        states: Object.fromEntries(names.map((name, i) => [name, labels[i]])),
        transitions: names.flatMap((name, i) => successors[i].map((to) => [name, to])),
      }));
  });

/** CTL formulas as nested lists, such as ['AU', 'p', ['!', 'q']]. */
export const ctlFormulas = (atoms = PROPS, depth = 3) => {
  const atom = fc.constantFrom(...atoms);
  if (depth === 0) return atom;
  const part = ctlFormulas(atoms, depth - 1);
  return fc.oneof(
    atom,
    { weight: 3, arbitrary: fc.tuple(fc.constantFrom('!', 'AX', 'EX', 'AF', 'EF', 'AG', 'EG'), part) },
    {
      weight: 3,
      arbitrary: fc.tuple(fc.constantFrom('&', '|', '->', '<->', 'AU', 'EU', 'AR', 'ER', 'AW', 'EW'), part, part),
    },
  );
};

export function ctlText(formula) {
  if (typeof formula === 'string') return formula;
  const [operator, a, b] = formula;
  if (b === undefined) return `${operator} (${ctlText(a)})`;
  if (/^[AE]/.test(operator)) return `${operator[0]}[(${ctlText(a)}) ${operator[1]} (${ctlText(b)})]`;
  return `(${ctlText(a)}) ${operator} (${ctlText(b)})`;
}

/**
 * CTL read straight from its definition on paths. `graph` has `nodes`, `next(node)` (never empty) and
 * `has(node, atom)`; a fair path meets each atom of `fairness` infinitely often.
 */
export function naiveCtl(graph, fairness = []) {
  const reach = (from, inside) => {
    const seen = new Set(graph.next(from).filter(inside));
    for (const node of seen) for (const next of graph.next(node).filter(inside)) seen.add(next);
    return seen;
  };
  const forEver = (from, inside) =>
    inside(from) &&
    [...reach(from, inside)].some((node) => {
      const round = [...reach(node, inside)].filter((other) => reach(other, inside).has(node));
      return round.length > 0 && fairness.every((atom) => round.some((other) => graph.has(other, atom)));
    });
  const isFair = (node) => forEver(node, () => true);
  const until = (from, hold, goal) => {
    const ends = (node) => goal(node) && isFair(node);
    return ends(from) || (hold(from) && [from, ...reach(from, hold)].some((node) => graph.next(node).some(ends)));
  };

  function truthOf(formula) {
    if (typeof formula === 'string') return (node) => graph.has(node, formula);
    const [a, b] = formula.slice(1).map(truthOf);
    const [notA, notB] = [(node) => !a(node), (node) => !b(node)];
    const neither = (node) => !a(node) && !b(node);
    const test = {
      '!': notA,
      '&': (node) => a(node) && b(node),
      '|': (node) => a(node) || b(node),
      '->': (node) => !a(node) || b(node),
      '<->': (node) => a(node) === b(node),
      EX: (node) => graph.next(node).filter(isFair).some(a),
      AX: (node) => graph.next(node).filter(isFair).every(a),
      EF: (node) => until(node, () => true, a),
      AG: (node) => !until(node, () => true, notA),
      EG: (node) => forEver(node, a),
      AF: (node) => !forEver(node, notA),
      EU: (node) => until(node, a, b),
      AU: (node) => !until(node, notB, neither) && !forEver(node, notB),
      EW: (node) => until(node, a, b) || forEver(node, a),
      AW: (node) => !until(node, notB, neither),
      ER: (node) => until(node, b, (each) => a(each) && b(each)) || forEver(node, b),
      AR: (node) => !until(node, notA, notB),
    }[formula[0]];
    const where = new Set(graph.nodes.filter(test));
    return (node) => where.has(node);
  }
  return { holds: (formula, node) => truthOf(formula)(node), isFair };
}

export function graphOfKripke(model) {
  const written = (node) => model.transitions.filter(([from]) => from === node).map(([, to]) => to);
  return {
    nodes: Object.keys(model.states),
    next: (node) => (written(node).length ? written(node) : [node]),
    has: (node, atom) => (atom === 'deadlock' ? written(node).length === 0 : model.states[node].includes(atom)),
  };
}
