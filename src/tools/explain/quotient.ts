import { KripkitError } from '../../automaton/errors.js';
import { cached } from '../../automaton/lazy.js';
import type { Checker } from '../../check/checker.js';
import type { Budget } from '../../explore/budget.js';
import { sameStates, statesWhere } from '../../explore/state-set.js';
import { type Formula, isAtom } from '../../logic/formula.js';
import { MAX_FORMULA_LENGTH } from '../../logic/parse.js';
import { print } from '../../logic/print.js';
import { Bank } from '../learn/bank.js';
import { Bisimulation } from '../learn/bisimulation.js';
import { cover } from '../learn/cover.js';
import { GraphAlgebra } from '../learn/graph-algebra.js';
import { AND, NOT, OR, operatorsOf } from '../learn/operators.js';
import { asText } from '../learn/printing.js';
import { mapNodes, type SampleGraph } from '../learn/structure.js';
import { type Candidate, compose, joined, lengthOf, toFormula } from '../learn/term.js';
import { stateNamer } from './classes.js';
import { WITH_TIME } from './short-formula.js';

const MOST_CHARACTERISED_CLASSES = 500;

export interface Quotient {
  /** A Kripke model with one state for each class, and one proposition for each atom. */
  model: {
    kind: 'kripke';
    initial: string[];
    props: string[];
    states: Record<string, string[]>;
    transitions: [string, string][];
  };
  /** The original states in each class. One with several values of memory may be in several. */
  classes: Record<string, string[]>;
}

/** The smallest structure that no formula over some atoms tells from a model. Fairness plays no part. */
export class QuotientStructure {
  private readonly structure: SampleGraph;
  private readonly starts: number[];
  private readonly members = new Map<number, Set<string>>();

  constructor(
    private readonly checker: Checker,
    private readonly over: readonly Formula[],
    private readonly budget: Budget,
  ) {
    const labelling = checker.labellingOfAll(over);
    const { kripke } = labelling;
    const atoms = over.map((atom) => {
      const { sure, possible } = labelling.bounds(atom);
      if (sameStates(sure, possible)) return sure;
      throw new KripkitError('unsupported', `${print(atom)} reads memory that is unknown in some states.`);
    });
    const whole = { graph: kripke.graph, atoms, met: [] };
    const classes = new Bisimulation(whole, budget);
    const numbers = new Map<number, number>();
    const classOf = classes.classOf.map((each) => cached(numbers, each, () => numbers.size));
    this.structure = mapNodes(whole, classOf, classes.count);
    this.starts = [...new Set(kripke.starts.map(({ node }) => classOf[node]!))];
    const nameOf = stateNamer(kripke);
    for (const [node, each] of classOf.entries()) cached(this.members, each, () => new Set()).add(nameOf(node));
  }

  toModel(): Quotient {
    const { atoms } = this.structure;
    const nameOf = (node: number) => `c${node}`;
    const props = this.over.map((atom) =>
      atom.kind === 'name' ? atom.name : isAtom(atom) ? print(atom) : `(${print(atom)})`,
    );
    const nodes = [...this.members.keys()];
    const byName = <T>(value: (node: number) => T) =>
      Object.fromEntries(nodes.map((node) => [nameOf(node), value(node)]));
    return {
      model: {
        kind: 'kripke',
        initial: this.starts.map(nameOf),
        props,
        states: byName((node) => props.filter((_, atom) => atoms[atom]![node])),
        transitions: nodes.flatMap((node) =>
          this.structure.graph.successors(node).map((next): [string, string] => [nameOf(node), nameOf(next)]),
        ),
      },
      classes: byName((node) => [...this.members.get(node)!]),
    };
  }

  /**
   * True at exactly the nodes, of any model, that are bisimilar to a start (Browne, Clarke and Grumberg 1988). Each class
   * gets a name that implies its label, and the formula says which names follow which. Any names do, so they are short.
   */
  characterise(): string {
    const { size } = this.structure.graph;
    const tooLarge = new KripkitError(
      'too-large',
      `The characterising formula of ${size} classes of states is too long to write.`,
      {
        hint: 'Give fewer atoms, or use the quotient.',
      },
    );
    if (size > MOST_CHARACTERISED_CLASSES) throw tooLarge;
    const { entries } = new Bank(new GraphAlgebra({ ...this.structure, good: [], bad: [[]] }), WITH_TIME, this.budget);
    const nodes = [...this.members.keys()];
    const names = nodes.map((node) => {
      const { atoms } = this.structure;
      const label = atoms.map((set, atom) => (set[node] ? atom : compose(NOT, atom)));
      const alike = statesWhere(size, (other) => other !== node && atoms.every((set) => set[other] === set[node]));
      const bad = nodes.filter((other) => alike[other]).map((other) => [other]);
      if (bad.length === 0) return joined(AND, label);
      const rest = cover(new GraphAlgebra({ ...this.structure, good: [node], bad }), entries, 'ctl', this.budget);
      if (rest === undefined) throw tooLarge;
      return joined(AND, [...label, rest]);
    });

    const [implies, always, everyNext, someNext] = operatorsOf('ctl', ['->', 'AG', 'AX', 'EX']);
    const rules = nodes.map((node): Candidate => {
      const after = this.structure.graph.successors(node).map((next) => names[next]!);
      const possible = after.length > 1 ? after.map((name) => compose(someNext!, name)) : [];
      return compose(implies!, names[node]!, joined(AND, [...possible, compose(everyNext!, joined(OR, after))]));
    });
    const atStart = this.starts.map((node) => names[node]!);
    const term = compose(AND, joined(OR, atStart), compose(always!, joined(AND, rules)));
    const written = lengthOf(term) < MAX_FORMULA_LENGTH ? asText(toFormula(term, this.over)) : undefined;
    if (!written) throw tooLarge;
    if (this.checker.verdict(written.parsed) === 'holds') return written.text;
    throw new Error('The characterising formula did not pass its check on the model.');
  }
}
