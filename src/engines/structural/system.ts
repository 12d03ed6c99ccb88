import { agreeingWith, all, any, type Condition, negated } from '../../automaton/condition.js';
import { cached, once } from '../../automaton/lazy.js';
import type { InputValues, Step } from '../../automaton/step.js';
import { isIgnoredTimer } from '../../automaton/step.js';
import { type Command, isEnabled, NoStructure, onlyIf, type Part, type Structure } from '../../automaton/structure.js';
import type { Fairness } from '../../check/labels.js';
import type { MemoryAtom } from '../../check/memory-atoms.js';
import { isNameAtom, type NameKind, Names } from '../../check/names.js';
import type { Budget } from '../../explore/budget.js';
import { IDLE, isPause, STUTTER } from '../../explore/state-space.js';
import { countCondition, isCountAtom } from '../../logic/counting.js';
import { type Atom, atomsOf, type BuiltIn, type Formula } from '../../logic/formula.js';
import { type InputEliminator, inputEliminator } from '../symbolic/eliminate.js';
import { structuralOrder } from '../symbolic/order.js';

/** A step, or what one option adds to it. */
interface StepPart extends Partial<Pick<Step, 'event' | 'actions' | 'settles' | 'timers' | 'transitions'>> {
  entry?: readonly string[] | undefined;
  inputs?: InputValues | undefined;
}

/** Something that a formula can see of the last step. It is true if any part of that step shows it. */
export class StepLabel {
  constructor(
    readonly of: 'event' | 'handled' | 'action' | 'input' | 'settles',
    readonly names: ReadonlySet<string>,
  ) {}

  isShownBy(doing: StepPart = {}): boolean {
    const has = (name: string) => this.names.has(name);
    if (this.of === 'handled' && isIgnoredTimer(doing)) return false;
    if (this.of === 'event' || this.of === 'handled') return doing.event !== undefined && has(doing.event.type);
    if (this.of === 'action') return [doing.actions, doing.entry].some((actions) => actions?.some(has));
    if (this.of === 'input') return Object.entries(doing.inputs ?? {}).some(([name, value]) => value && has(name));
    return doing.settles?.some(has) ?? false;
  }
}

/** A fair run is infinitely often at a node where one of these is true. */
type Wait = readonly (Condition | StepLabel)[];

interface SystemOptions {
  mayIdle?: boolean | undefined;
  /** State formulas that a fair run meets infinitely often. */
  fairness: readonly Formula[];
  budget: Budget;
  /** Whether a fair run also leaves none of the structure's timers and promises waiting. That alone rules out no state. */
  byDefault: boolean;
  /** Gives every atom its meaning, in place of the structure's own names. */
  atoms?: (atom: Atom) => Condition;
  /** What only a structure that was learned from an automaton's steps can say. */
  learned?: { reachable: Condition; crashed: Condition; whereMemory(atom: MemoryAtom): Condition };
}

/**
 * A structure as the scheme step sees it. A node is a state with the labels of the step that led there,
 * and every node has a successor.
 */
export class TransitionSystem {
  readonly names: Names;
  readonly fairness: Fairness;
  /** Those of its own fairness. */
  readonly waits: readonly Wait[];
  private readonly everyWait: readonly Wait[];
  readonly forSomeInputs: InputEliminator;
  private readonly labels = new Map<string, StepLabel>();
  private readonly meanings = new Map<Atom, Condition | StepLabel>();

  constructor(
    readonly structure: Structure,
    readonly options: SystemOptions,
  ) {
    this.names = new Names(structure);
    this.forSomeInputs = inputEliminator(structure.variables, this.order, options.budget);
    const doings = structure.commands.flatMap(({ step, parts }) => [
      step,
      ...parts.flatMap(({ options }) => options.map(({ effect }) => effect)),
    ]);
    const settled = new Set(doings.flatMap((doing) => doing?.settles ?? []));
    this.everyWait = Array.from(structure.waits ?? [], ([name, pending]) => [
      negated(pending),
      ...(settled.has(name) ? [this.label('settles', [name])] : []),
    ]);
    this.fairness = { constraints: options.fairness, byDefault: options.byDefault };
    this.waits = this.waitsUnder(this.fairness);
  }

  waitsUnder({ byDefault }: Fairness): readonly Wait[] {
    return byDefault ? this.everyWait : [];
  }

  readonly order = once(() => structuralOrder(this.structure));

  /** Whether any step, reachable or not, rests on an unknown. */
  readonly hasDoubts: () => boolean = once(() =>
    [...this.structure.starts, ...this.structure.commands].some(
      ({ step, parts }) => step.doubt || parts.some(({ options }) => options.some(({ effect }) => effect?.doubt)),
    ),
  );

  /** Where some step exists. */
  readonly canMove: () => Condition = once(() =>
    any(this.structure.commands.map((command) => this.forSomeInputs(isEnabled(command)))),
  );

  /** Where a step exists for all values of the inputs. */
  isAlwaysEnabled(command: Command): Condition {
    return command.step.doubt?.exhaustive !== false && negated(this.forSomeInputs(negated(isEnabled(command))));
  }

  /** Where steps exist, but unknown guards could close them all. */
  readonly mayStall: () => Condition = once(() => {
    const { commands, inputs } = this.structure;
    return inputs === 'read' && all([this.canMove(), ...commands.map((each) => negated(this.isAlwaysEnabled(each)))]);
  });

  readonly deadlock: () => Condition = once(() =>
    negated(any([this.canMove(), this.structure.final, this.builtIn('crashed')])),
  );

  /** The steps in which nothing happens. */
  readonly pauses: () => Command[] = once(() => [
    { step: STUTTER, parts: [onlyIf(negated(this.canMove()))] },
    ...(this.options.mayIdle ? [{ step: IDLE, parts: [onlyIf(this.canMove())] }] : []),
  ]);

  /** Every command. The environment gives a declared input a value even where no guard reads it. */
  commandsShowing(labels: readonly StepLabel[]): Command[] {
    const { commands, inputs } = this.structure;
    const shown = new Set(
      labels.flatMap(({ of, names }) => (of === 'input' && inputs === 'declared' ? [...names] : [])),
    );
    const readings = [...shown].map(
      (name): Part => ({
        options: [false, true].map((value) => ({
          when: agreeingWith({ [name]: value }),
          effect: { inputs: { [name]: value } },
        })),
      }),
    );
    return [...commands, ...this.pauses()].map((command) =>
      readings.length === 0 || isPause(command.step) ? command : { ...command, parts: [...command.parts, ...readings] },
    );
  }

  /** The labels that it takes to check some formulas, with fairness. */
  labelsFor(formulas: readonly Formula[], fairness = this.fairness): StepLabel[] {
    const meanings = [...formulas, ...fairness.constraints].flatMap(atomsOf).map((atom) => this.meaning(atom));
    return [...new Set([...meanings, ...this.waitsUnder(fairness).flat()].filter((each) => each instanceof StepLabel))];
  }

  /** Unless it was learned, a structure has no memory and cannot crash. */
  meaning(atom: Atom): Condition | StepLabel {
    return cached(this.meanings, atom, () => {
      if (this.options.atoms) return this.options.atoms(atom);
      if (isCountAtom(atom))
        return countCondition(atom, (count) =>
          this.names.counted(count).map((name) => this.structure.where('state', name)),
        );
      if (!isNameAtom(atom)) return this.options.learned!.whereMemory(atom);
      const meaning = this.names.meaning(atom);
      if (meaning.of === 'actor') throw new NoStructure('a formula speaks of actors');
      if (meaning.of === 'event' && meaning.mustFire) return this.label('handled', meaning.names);
      return meaning.of === 'built-in' ? this.builtIn(meaning.name) : this.named(meaning.of, meaning.names);
    });
  }

  mentionsDeadlock(formula: Formula): boolean {
    return [formula, ...this.options.fairness].some((each) => this.names.reads('deadlock', each));
  }

  private named(of: NameKind, names: readonly string[]): Condition | StepLabel {
    if (of === 'event' || of === 'action' || of === 'input') return this.label(of, names);
    return any(names.map((name) => this.structure.where(of, name)));
  }

  private builtIn(name: BuiltIn): Condition {
    if (name === 'final') return this.structure.final;
    if (name === 'crashed') return this.options.learned?.crashed ?? false;
    return name === 'deadlock' ? this.deadlock() : name === 'InState';
  }

  private label(of: StepLabel['of'], names: readonly string[]): StepLabel {
    return cached(this.labels, JSON.stringify([of, names]), () => new StepLabel(of, new Set(names)));
  }
}
