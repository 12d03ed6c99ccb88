import { type Kripke, labelAt } from '../convert/kripke.js';
import { PathTree } from '../explore/path-tree.js';
import {
  allStates,
  complement,
  intersection,
  isEmpty,
  membersOf,
  noStates,
  type StateSet,
  statesWhere,
  union,
} from '../explore/state-set.js';
import { isQuantified } from '../logic/classify.js';
import { atomsOf, binary, childrenOf, type Formula, isAtom, unary } from '../logic/formula.js';
import { FormulaNumbering } from '../logic/numbering.js';
import { spanOf } from './graded/shape.js';
import type { Labelling } from './labelling.js';
import { isSimplePath, looksAhead } from './ltl/tense.js';
import { isNameAtom } from './names.js';

export interface Contradiction {
  state: string;
  proposition: string;
}

/** The name of the state of a Kripke model that each node of a set stands for. */
export function stateNames(kripke: Kripke, nodes: StateSet): string[] {
  const { space } = kripke;
  const states = membersOf(nodes).filter((node) => labelAt(kripke, node).phase === 'state');
  return [...new Set(states.map(kripke.stateOf))].flatMap((state) => space.automaton.leaves(space.state(state)));
}

/** Follows a `both` down to the labels: a formula has that value only where a part that it depends on has it. */
class Blame {
  readonly found = new Map<string, Contradiction>();
  private readonly numbering = new FormulaNumbering();
  /** Where each part has been followed already. `a R b` leads to `b` twice, so a chain of them would never end. */
  private readonly traced = new Map<number, StateSet>();

  constructor(private readonly labelling: Labelling) {}

  trace(formula: Formula, among: StateSet): void {
    const number = this.numbering.of(formula);
    const before = this.traced.get(number) ?? noStates(among.length);
    const nodes = this.both(formula, intersection(among, complement(before)));
    if (isEmpty(nodes)) return;
    this.traced.set(number, union(before, nodes));
    if (isAtom(formula)) this.record(formula, nodes);
    else if (formula.kind === 'implies') this.trace(formula.right, nodes);
    else if (['not', 'and', 'or', 'iff'].includes(formula.kind))
      for (const part of childrenOf(formula)) this.trace(part, nodes);
    else if (!(isQuantified(formula) && this.traceAlong(formula, nodes)))
      for (const atom of atomsOf(formula)) this.trace(atom, allStates(nodes.length));
  }

  /** Unfolds a CTL operator by one step at a time. Says whether it was one. */
  private traceAlong(formula: Formula, nodes: StateSet): boolean {
    const [path] = childrenOf(formula) as [Formula];
    if (!looksAhead(path)) this.trace(path, nodes);
    else if (!isSimplePath(path)) return false;
    else if (path.kind === 'X') this.trace(path.operand, this.successors(nodes));
    else {
      const { graph } = this.labelling.kripke;
      const { hold, goal } = spanOf(path);
      const later = unary(formula.kind as 'A' | 'E', unary('X', formula));
      const itself = this.both(formula, allStates(nodes.length));
      const waiting = this.both(binary('and', hold, later), itself);
      const passesOn = this.both(later, waiting);
      const tree = new PathTree(graph, membersOf(nodes), (edge) => passesOn[graph.sourceOf(edge)] === 1);
      const reached = statesWhere(graph.size, (node) => itself[node] && tree.reaches(node));
      this.trace(goal, reached);
      this.trace(hold, intersection(reached, waiting));
    }
    return true;
  }

  private record(atom: Formula, nodes: StateSet): void {
    const { kripke, options } = this.labelling;
    const meaning = isAtom(atom) && isNameAtom(atom) ? options.names.meaning(atom) : undefined;
    const propositions = meaning?.of === 'proposition' ? meaning.names : [];
    for (const proposition of propositions) {
      const both = this.both({ kind: 'name', name: proposition }, nodes);
      for (const state of stateNames(kripke, both))
        this.found.set(JSON.stringify([state, proposition]), { state, proposition });
    }
  }

  private both(formula: Formula, among: StateSet): StateSet {
    const { sure, possible } = this.labelling.bounds(formula);
    return intersection(among, intersection(sure, complement(possible)));
  }

  private successors(nodes: StateSet): StateSet {
    const { graph } = this.labelling.kripke;
    const next = new Set(membersOf(nodes).flatMap((node) => graph.successors(node)));
    return statesWhere(graph.size, (node) => next.has(node));
  }
}

/** The contradictory labels that make a formula both verified and falsified at the start. Beyond CTL, all that it reads. */
export function contradictionsBehind(labelling: Labelling, formula: Formula): Contradiction[] {
  const starts = new Set(labelling.nodesIn('starts'));
  const blame = new Blame(labelling);
  blame.trace(
    formula,
    statesWhere(labelling.kripke.graph.size, (node) => starts.has(node)),
  );
  return [...blame.found.values()];
}
