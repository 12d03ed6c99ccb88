import type { GraphRun } from '../check/arena.js';
import type { Labelling } from '../check/labelling.js';
import { FormulaClosure, type Subformula } from '../check/ltl/closure.js';
import { looksAhead } from '../check/ltl/tense.js';
import type { Formula } from '../logic/formula.js';
import { nodeAfter } from './run.js';

/** A formula that is true after `at` edges of a run: just `here`, at every node `before`, for `ever`, or `again` and again. */
export interface Claim {
  at: number;
  formula: Formula;
  span: 'here' | 'before' | 'ever' | 'again';
  /** Where a claim about the nodes `before` begins. */
  from?: number;
}

export interface Proof {
  run: GraphRun;
  claims: Claim[];
}

const isAboutPast = ({ kind }: Subformula) => kind === 'previous' || kind === 'since';

function unrolled(run: GraphRun, turns: number): GraphRun {
  if (run.loop === null) return run;
  const cycle = run.edges.slice(run.loop);
  const more = Array.from({ length: turns }, () => cycle).flat();
  return { start: run.start, edges: run.edges.concat(more), loop: run.loop + more.length };
}

/** For each part, the positions of a run at which the run itself shows it to be true. */
function truthAlong(labelling: Labelling, closure: FormulaClosure, run: GraphRun): Uint8Array[] {
  const length = run.edges.length + (run.loop === null ? 1 : 0);
  const truth: Uint8Array[] = [];
  for (const part of closure.parts) {
    const own = new Uint8Array(length);
    const of = (other: Subformula, at: number | null) => (at === null || at < 0 ? 0 : truth[other.id]![at]!);
    const next = (at: number) => (at + 1 < length ? at + 1 : run.loop);
    const valueAt = (at: number): number => {
      switch (part.kind) {
        case 'constant':
          return Number(part.value);
        case 'first':
          return Number(at === 0);
        case 'letter':
          return labelling.bounds(part.formula).sure[nodeAfter(labelling.kripke, run, at)]!;
        case 'and':
          return of(part.left, at) & of(part.right, at);
        case 'or':
          return of(part.left, at) | of(part.right, at);
        case 'next':
          return of(part.operand, next(at));
        case 'previous':
          return of(part.operand, at - 1);
        case 'until':
          return of(part.goal, at) | (of(part.hold, at) & of(part, next(at)));
        case 'since':
          return of(part.goal, at) | (of(part.hold, at) & (at === 0 ? Number(part.weak) : of(part, at - 1)));
      }
    };
    truth.push(own);
    if (part.kind === 'until') {
      // The first pass settles the start of the cycle, and the second all the rest.
      own.fill(Number(part.weak));
      for (let pass = 0; pass < 2; pass++) for (let at = length - 1; at >= 0; at--) own[at] = valueAt(at);
    } else for (let at = 0; at < length; at++) own[at] = valueAt(at);
  }
  return truth;
}

/** Why a run satisfies a path formula, as claims in the order of the run. It is unrolled until it holds them all. */
export function proofOf(labelling: Labelling, path: Formula, found: GraphRun): Proof {
  const closure = new FormulaClosure(path, (formula) => !looksAhead(formula));
  // Each past operator may need one more turn before its values repeat.
  const run = unrolled(found, closure.parts.filter(isAboutPast).length);
  const truth = truthAlong(labelling, closure, run);
  const { length } = run.edges;
  const turn = length - (run.loop ?? length);
  const holds = (part: Subformula, at: number) =>
    truth[part.id]![at < length || !turn ? at : run.loop! + ((at - length) % turn)];
  const claims: Claim[] = [];
  const explained = new Set<string>();

  function lasts(part: Subformula, at: number): void {
    if (part.kind === 'and') for (const side of [part.left, part.right]) lasts(side, at);
    else if (part.kind === 'until' && !part.weak && part.hold.kind === 'constant')
      claims.push({ at, formula: part.goal.formula, span: 'again' });
    else claims.push({ at, formula: part.formula, span: 'ever' });
  }

  function explain(part: Subformula, at: number): void {
    if (explained.size === explained.add(`${part.id} ${at}`).size) return;
    if (part.kind === 'and') for (const side of [part.left, part.right]) explain(side, at);
    else if (part.kind === 'or' && part.left !== closure.first)
      explain(holds(part.left, at) ? part.left : part.right, at);
    else if (part.kind === 'next') explain(part.operand, at + 1);
    else if (part.kind === 'previous') explain(part.operand, at - 1);
    else if (part.kind !== 'until') claims.push({ at, formula: part.formula, span: 'here' });
    else {
      let end = at;
      while (end <= at + length && !holds(part.goal, end)) end++;
      if (end > at + length) lasts(part.hold, at);
      else {
        if (end > at) claims.push({ at: end, formula: part.hold.formula, span: 'before', from: at });
        explain(part.goal, end);
      }
    }
  }

  explain(closure.root, 0);
  const beyond = Math.max(length, ...claims.map(({ at }) => at)) - length;
  return { run: unrolled(run, turn && Math.ceil(beyond / turn)), claims: claims.sort((a, b) => a.at - b.at) };
}
