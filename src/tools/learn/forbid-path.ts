import { existsUntil } from '../../check/reach.js';
import type { Budget } from '../../explore/budget.js';
import { allStates, membersOf, statesWhere } from '../../explore/state-set.js';
import { keepWithin } from '../../explore/stopped.js';
import { AND, NEXT, NOT, operatorsOf } from './operators.js';
import type { Arena } from './structure.js';
import { type Candidate, compose, joined } from './term.js';

const LONGEST_PATTERN = 100;

/** For each position of a path, the atoms that it must agree on. */
type PathPattern = { node: number; atoms: number[] }[];

function occurs({ graph, atoms }: Arena, pattern: PathPattern, from: Iterable<number>): boolean {
  let nodes = [...from];
  for (const { node, atoms: kept } of pattern) {
    const matching = nodes.filter((each) => kept.every((atom) => atoms[atom]![each] === atoms[atom]![node]));
    if (matching.length === 0) return false;
    nodes = [...new Set(matching.flatMap((each) => graph.successors(each)))];
  }
  return true;
}

/** Leaves out as many atoms as it can, false ones first, while the pattern still does not occur. */
function loosen(arena: Arena, pattern: PathPattern, from: readonly number[], budget: Budget): void {
  for (const value of [0, 1]) {
    for (const position of pattern) {
      const tryWithout = (spare: number[]) => {
        keepWithin(budget);
        const before = position.atoms;
        position.atoms = before.filter((atom) => !spare.includes(atom));
        if (occurs(arena, pattern, from)) position.atoms = before;
        return position.atoms !== before;
      };
      const candidates = position.atoms.filter((atom) => arena.atoms[atom]![position.node] === value);
      if (!tryWithout(candidates)) for (const atom of candidates) tryWithout([atom]);
    }
  }
}

function termOf({ atoms }: Arena, pattern: PathPattern): Candidate {
  return pattern.reduceRight<Candidate | undefined>((later, { node, atoms: kept }) => {
    const now = kept.map((atom) => (atoms[atom]![node] ? atom : compose(NOT, atom)));
    const parts = later === undefined ? now : [...now, compose(NEXT, later)];
    return parts.length ? joined(AND, parts) : undefined;
  }, undefined)!;
}

/** For a path that no good model has: a formula that says that its end never happens, or else that no run starts so. */
export function forbidPath(arena: Arena, path: readonly number[], budget: Budget): Candidate | undefined {
  const { size } = arena.graph;
  const starts = new Set(arena.good);
  const reached = existsUntil(
    arena.graph.reversed(),
    allStates(size),
    statesWhere(size, (node) => starts.has(node)),
  );
  const anywhere = membersOf(reached);
  const patternOf = (nodes: readonly number[]) => nodes.map((node) => ({ node, atoms: [...arena.atoms.keys()] }));

  for (let length = 1; length <= Math.min(path.length, LONGEST_PATTERN); length++) {
    const ending = patternOf(path.slice(-length));
    if (occurs(arena, ending, anywhere)) continue;
    loosen(arena, ending, anywhere, budget);
    return compose(operatorsOf('ltl', ['G'])[0]!, compose(NOT, termOf(arena, ending)));
  }
  if (path.length > LONGEST_PATTERN) return undefined;
  const whole = patternOf(path);
  loosen(arena, whole, arena.good, budget);
  return compose(NOT, termOf(arena, whole));
}
