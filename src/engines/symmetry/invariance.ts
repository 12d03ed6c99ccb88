import type { State } from '../../automaton/automaton.js';
import type { Condition } from '../../automaton/condition.js';
import { isEnabled } from '../../automaton/structure.js';
import { isPropositional } from '../../logic/classify.js';
import { foldConnectives } from '../../logic/connectives.js';
import { type Atom, atomsOf, childrenOf, type Formula } from '../../logic/formula.js';
import { print } from '../../logic/print.js';
import { StepLabel } from '../structural/system.js';
import { isTrueOf } from '../symbolic/bdd/inspect.js';
import { type Bdd, complement } from '../symbolic/bdd/nodes.js';
import { twinOf } from '../symbolic/encoding.js';
import { NodeSpace } from '../symbolic/node-space.js';
import type { SymbolicStates } from '../symbolic/states.js';
import type { Group, SymmetricMember } from './group.js';

/** What breaks the symmetry, and two members whose exchange shows it. */
export interface Breach {
  what: string;
  pair: [string, string];
}

/** All that a formula can see of a node: its largest parts with no temporal operator. */
export const observationsOf = (formula: Formula): Formula[] =>
  isPropositional(formula) ? [formula] : childrenOf(formula).flatMap(observationsOf);

/**
 * Decides whether exchanging members leaves a model and a formula as they are. It compares what they mean, as BDDs,
 * so events, actions and inputs may be renamed along with their components, however they are spelt.
 */
export class Invariance {
  /** One exchange and one rotation of each list, which together make every order. */
  private readonly generators: Map<number, number>[];
  /** Bits that spell no state need not be treated alike. Of a learned structure, only reachable states are known. */
  private readonly wellFormed: Bdd;

  constructor(
    private readonly states: SymbolicStates,
    private readonly group: Group,
  ) {
    this.wellFormed = states.bdd.keeper()(() =>
      states.system.options.learned ? states.reachable() : states.encoding.wellFormed(),
    );
    this.generators = group.flatMap((members) => [this.rotation(members.slice(0, 2)), this.rotation(members)]);
  }

  /** With `fromTheStart`, the initial states must be symmetric too. */
  ofModel(fromTheStart: boolean): Breach | undefined {
    const { encoding, system, plain } = this.states;
    return this.session(
      () =>
        this.breach([encoding.of(system.structure.final)], () => 'where the machine is final') ??
        this.breach(fromTheStart ? [plain.starts] : [], () => 'the initial state') ??
        this.ofSteps(plain, [], (event) => `what ${event} does`),
    );
  }

  /** The model must be symmetric already. A node has the labels of one step and the state of any in its orbit, so each must be by itself. */
  ofFormula(formula: Formula): Breach | undefined {
    const { bdd, encoding, system } = this.states;
    return this.session(() => {
      const labels = system.labelsFor([formula]);
      const truthOf = (part: Formula) =>
        foldConnectives(part, bdd, (atom) => {
          const meaning = system.meaning(atom as Atom);
          return meaning instanceof StepLabel
            ? bdd.cube([encoding.spareBit(labels.indexOf(meaning))])
            : encoding.of(meaning);
        });
      const parts = observationsOf(formula);
      for (const part of parts) {
        const breach = this.breach([truthOf(part)], () => print(part));
        if (breach) return breach;
      }
      // Those of the fairness constraints count too: it is one step that must show them all.
      const aboutSteps = [...parts, ...system.options.fairness.flatMap(observationsOf)].filter((part) =>
        atomsOf(part).some((atom) => system.meaning(atom) instanceof StepLabel),
      );
      if (aboutSteps.length === 0) return undefined;
      return this.ofSteps(
        new NodeSpace(this.states, labels),
        aboutSteps.map(truthOf),
        (event) => `what it sees of ${event}`,
      );
    });
  }

  /** For each condition, whether any state in the orbit of some representative meets it, under some inputs. */
  occur(conditions: readonly Condition[], representatives: Iterable<State>): boolean[] {
    const { bdd, encoding } = this.states;
    return bdd.briefly(() => {
      const closures = new Map<Bdd, Bdd>();
      const closureOf = (condition: Condition): Bdd => {
        const first = bdd.and(this.wellFormed, encoding.withoutInputs(encoding.of(condition)));
        if (closures.has(first)) return closures.get(first)!;
        const images = new Set([first]);
        for (const image of images) for (const generator of this.generators) images.add(bdd.rename(image, generator));
        const union = bdd.any([...images]);
        for (const image of images) closures.set(image, union);
        return union;
      };
      const sets = conditions.map(closureOf);
      const missing = new Set(sets);
      for (const state of representatives) {
        if (missing.size === 0) break;
        const assignment = encoding.assignmentOf(state);
        for (const set of missing) if (isTrueOf(bdd.nodes, set, assignment)) missing.delete(set);
      }
      return sets.map((set) => !missing.has(set));
    });
  }

  private session<T>(work: () => T): T {
    const { bdd } = this.states;
    return bdd.session(() => bdd.withLittleSifting(work));
  }

  /** Every event must have a counterpart that does the same to the exchanged states, and looks the same to the formula. */
  private ofSteps(nodes: NodeSpace, seen: readonly Bdd[], describe: (event: string) => string): Breach | undefined {
    const { bdd, encoding } = this.states;
    const [everyBit, labelTwins] = [bdd.cube(nodes.bits), bdd.cube(nodes.labelBits.map(twinOf))];
    const flag = (index: number, truth: Bdd) => {
      const bit = bdd.cube([encoding.spareBit(nodes.labels.length + index)]);
      return bdd.or(bdd.and(bit, truth), complement(bdd.or(bit, truth)));
    };
    const looks = bdd.all(seen.map((truth, index) => flag(index, bdd.toTwins(truth, everyBit))));
    const signatures = nodes.steps.map(({ command, relation }) =>
      bdd.scope(() => {
        const mayFail = this.states.system.hasDoubts()
          ? encoding.withoutInputs(complement(encoding.of(isEnabled(command))))
          : encoding.of(false);
        return bdd.and(bdd.andExists(relation.over(nodes.bits), looks, labelTwins), flag(seen.length, mayFail));
      }),
    );
    return this.breach(signatures, (index) => {
      const { event } = nodes.steps[index]!.command.step;
      return describe(event ? `the event ${event.type}` : 'a step');
    });
  }

  /** Whether exchanging members turns one of some functions into one that is not among them. */
  private breach(given: readonly Bdd[], describe: (index: number) => string): Breach | undefined {
    const { bdd } = this.states;
    const functions = given.map((f) => bdd.and(f, this.wellFormed));
    const all = new Set(functions);
    const stray = (renaming: ReadonlyMap<number, number>) =>
      functions.findIndex((f) => !all.has(bdd.briefly(() => bdd.rename(f, renaming))));
    if (this.generators.every((generator) => stray(generator) < 0)) return undefined;
    const pairs = this.group.flatMap(([first, ...rest]) => rest.map((other) => [first!, other]));
    const pair = pairs.find((each) => stray(this.rotation(each)) >= 0)!;
    return { what: describe(stray(this.rotation(pair))), pair: [pair[0]!.name, pair[1]!.name] };
  }

  /** Gives each member the bits of the one before. */
  private rotation(members: readonly SymmetricMember[]): Map<number, number> {
    const bitsOf = ({ variables }: SymmetricMember) =>
      variables.flatMap((variable) => this.states.encoding.bits[variable]!.flatMap((bit) => [bit, twinOf(bit)]));
    return new Map(
      members.flatMap((member, at) => {
        const others = bitsOf(members.at(at - 1)!);
        return bitsOf(member).map((bit, index): [number, number] => [bit, others[index]!]);
      }),
    );
  }
}
