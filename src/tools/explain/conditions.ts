// Weakest sufficient and strongest necessary conditions (Feng, Wang, Schlobach and Acar), on one model. A formula
// over some atoms cannot split a class of nodes that are bisimilar over them, and can name any union of classes.
import type { Labelling } from '../../check/labelling.js';
import type { Budget } from '../../explore/budget.js';
import { type StateSet, sameStates } from '../../explore/state-set.js';
import { goesBeyondRuns, isPropositional, isStateFormula } from '../../logic/classify.js';
import { atomsOf, type Formula, not, subformulas, unary } from '../../logic/formula.js';
import { print } from '../../logic/print.js';
import { Bisimulation } from '../learn/bisimulation.js';
import { DROPPED, fairPart, labelClasses, mapNodes, type SampleGraph } from '../learn/structure.js';
import { grace, whyStopped } from '../stopping.js';
import { classesInside, classesTouching, nodesOf, type Partition } from './classes.js';
import { CONNECTIVES, shortFormula, WITH_TIME } from './short-formula.js';

export type ConditionKind = 'sufficient' | 'necessary';

export interface FoundCondition {
  /** Nodes of the labelling's structure. Those from which no fair run starts are never among them. */
  nodes: StateSet;
  formula: Formula | undefined;
}

interface FoundConditions {
  /** The best with no temporal operator. */
  propositional: FoundCondition;
  /** Absent if the search was stopped before it was known. */
  best: FoundCondition | undefined;
}

/** These mean the same with or without fairness, on nodes from which a fair run starts. */
const BLIND_TO_FAIRNESS = WITH_TIME.filter(({ name }) => !['AF', 'EG', 'AU'].includes(name));

export class ConditionFinder {
  /** Why the search ended early, as a clause. */
  stopped: string | undefined;
  readonly isUnderFairness: boolean;
  private readonly structure: SampleGraph;
  private readonly nodeOf: Int32Array;
  private readonly ownParts: Formula[];
  private temporal: { atoms: Formula[]; partition: Partition; quotient: SampleGraph } | undefined;

  constructor(
    private readonly labelling: Labelling,
    private readonly property: Formula,
    private readonly over: readonly Formula[],
    private readonly budget: Budget,
  ) {
    const sets = over.map((atom) => labelling.bounds(atom).sure);
    const { structure, nodeOf } = fairPart(labelling, sets);
    this.isUnderFairness = structure.met.length > 0;
    this.structure = { ...structure, met: [] };
    this.nodeOf = nodeOf;
    const allowed = new Set(over.map(print));
    this.ownParts = subformulas(property).filter(
      (part) =>
        isStateFormula(part) &&
        !isPropositional(part) &&
        !goesBeyondRuns(part) &&
        atomsOf(part).every((atom) => allowed.has(print(atom))),
    );
  }

  find(direction: ConditionKind): FoundConditions {
    const { sure, possible } = this.labelling.bounds(this.property);
    const where = this.onFairNodes(direction === 'sufficient' ? sure : possible);
    const choose = (partition: Partition) =>
      (direction === 'sufficient' ? classesInside : classesTouching)(partition, where);

    const labels = labelClasses(this.structure);
    const propositional: FoundCondition = { nodes: this.nodesIn(labels, choose(labels)), formula: undefined };
    whyStopped(() => {
      const table = mapNodes(this.structure, labels.classOf, labels.count);
      propositional.formula = shortFormula(table, this.over, choose(labels), CONNECTIVES, grace(this.budget));
    });
    if (sameStates(this.onFairNodes(propositional.nodes), where)) return { propositional, best: propositional };

    let best: FoundCondition | undefined;
    const stopped = whyStopped(() => {
      this.temporal ??= this.refine();
      const { atoms, partition, quotient } = this.temporal;
      const nodes = this.nodesIn(partition, choose(partition));
      const operators = this.isUnderFairness ? BLIND_TO_FAIRNESS : WITH_TIME;
      best = sameStates(nodes, propositional.nodes)
        ? propositional
        : {
            nodes,
            formula: this.shortest(nodes, shortFormula(quotient, atoms, choose(partition), operators, this.budget)),
          };
    });
    this.stopped ??= stopped;
    return { propositional, best };
  }

  /** Bisimulation knows nothing of fairness, so what fairness lets a formula see is added to the atoms. */
  private refine(): NonNullable<ConditionFinder['temporal']> {
    const inevitable = (goal: Formula) => unary('A', unary('F', goal));
    const fairOnly = this.isUnderFairness
      ? [...this.over.flatMap((atom) => [inevitable(atom), inevitable(not(atom))]), ...this.ownParts]
      : [];
    const sets = fairOnly.map((formula) => this.onFairNodes(this.labelling.bounds(formula).sure));
    const structure = { ...this.structure, atoms: [...this.structure.atoms, ...sets] };
    const partition = new Bisimulation(structure, this.budget);
    const quotient = mapNodes(structure, partition.classOf, partition.count);
    return { atoms: [...this.over, ...fairOnly], partition, quotient };
  }

  /** A part of the property may itself be the condition. */
  private shortest(nodes: StateSet, found: Formula | undefined): Formula | undefined {
    const own = this.ownParts.filter((part) =>
      sameStates(this.onFairNodes(this.labelling.bounds(part).sure), this.onFairNodes(nodes)),
    );
    return [...own, ...(found ? [found] : [])].sort((a, b) => print(a).length - print(b).length)[0];
  }

  private onFairNodes(set: StateSet): StateSet {
    return set.filter((_, node) => this.nodeOf[node] !== DROPPED);
  }

  private nodesIn(partition: Partition, classes: StateSet): StateSet {
    const fairNodes = nodesOf(partition, classes);
    return Uint8Array.from(this.nodeOf, (node) => (node === DROPPED ? 0 : fairNodes[node]!));
  }
}
