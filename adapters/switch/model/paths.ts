import type { Node } from 'ts-morph';
import type { InputValues } from '../../../src/automaton/step.js';
import { Choices } from '../run/choices.js';
import { Run } from '../run/run.js';
import { Limit, Merged } from '../run/signals.js';
import type { World } from '../run/world.js';

/** Past the first budget, the paths are gone through again with only a few conditions named, so that more merge. */
const ATTEMPTS = [
  { mostNamed: Number.POSITIVE_INFINITY, mostPaths: 600 },
  { mostNamed: 3, mostPaths: 20_000 },
];

export interface Paths<End> {
  ends: End[];
  /** Set if some paths were not followed to their ends. */
  limit: Limit | undefined;
}

/** Runs `work` once for every way in which the unknowns may turn out. */
export function everyPath<End>(world: World, node: Node, work: (run: Run) => End): Paths<End> {
  let paths: Paths<End> = { ends: [], limit: undefined };
  for (const { mostNamed, mostPaths } of ATTEMPTS) {
    const choices = new Choices(mostNamed);
    paths = { ends: [], limit: undefined };
    for (let count = 0; count < mostPaths; count++) {
      try {
        paths.ends.push(work(new Run(world, choices)));
      } catch (signal) {
        if (signal instanceof RangeError) paths.limit ??= new Limit(node, 'is nested too deeply');
        else if (signal instanceof Limit) paths.limit ??= signal;
        else if (!(signal instanceof Merged)) throw signal;
      }
      if (choices.advance()) continue;
      return paths.ends.length > 0 ? paths : { ends: [], limit: paths.limit ?? new Limit(node, 'never ends') };
    }
    paths.limit = new Limit(node, `has more than ${mostPaths} paths through one step`);
  }
  return paths;
}

type Literals = readonly (readonly [string, boolean])[];

/** The conditions of some paths, in the order of the search, with each test left out that made no difference. */
export function disjunction(paths: readonly Literals[]): InputValues[] {
  const terms: Literals[] = [];
  const sharedLength = (a: Literals, b: Literals) => {
    const at = a.findIndex(([name, value], i) => b[i]?.[0] !== name || b[i][1] !== value);
    return at < 0 ? a.length : at;
  };
  for (const path of paths) {
    let term = path;
    for (;;) {
      const differs = (other: Literals) =>
        other.flatMap(([name, value], i) => (name !== term[i]?.[0] ? [i, i] : value !== term[i][1] ? i : []));
      const twin = terms.findIndex((other) => other.length === term.length && differs(other).length === 1);
      if (twin < 0) break;
      term = term.toSpliced(differs(terms.splice(twin, 1)[0]!)[0]!, 1);
    }
    if (!terms.some((other) => sharedLength(other, term) === other.length)) terms.push(term);
  }
  return terms.map((term) => Object.fromEntries(term));
}
