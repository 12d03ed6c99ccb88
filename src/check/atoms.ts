import type { StateTest } from '../automaton/automaton.js';
import { type Kripke, labelAt, type NodeLabel, stepAt } from '../convert/kripke.js';
import { complement, type StateSet, statesWhere } from '../explore/state-set.js';
import { STALL, STUTTER } from '../explore/state-space.js';
import { countTest, isCountAtom, oneIf } from '../logic/counting.js';
import type { ActorKind, Atom, BuiltIn } from '../logic/formula.js';
import { type Bounds, conjunction, exactly } from './bounds.js';
import { compileMemoryAtom, type MemoryAtom } from './memory-atoms.js';
import { isNameAtom, type Names } from './names.js';

/**
 * How to take what the model leaves open. `free`: unknown guards are inputs like any other, which gives the verdict.
 * `robust`: they may turn out either way, which tells whether it is assumed. `mentioned`: as `free`, but under the
 * scheme reduced an input that a transition does not mention has no known value.
 */
export type AtomReading = 'free' | 'robust' | 'mentioned';

const PHASES = { InState: 'state', InEvent: 'event', InAction: 'action' } as const;

/** Finds the nodes at which an atom is true. */
export class AtomLabeller {
  constructor(
    private readonly kripke: Kripke,
    private readonly names: Names,
    private readonly reading: AtomReading,
  ) {}

  bounds(atom: Atom): Bounds {
    if (!isNameAtom(atom)) return this.memory(atom);
    const meaning = this.names.meaning(atom);
    if (meaning.of === 'built-in') return this.builtIn(meaning.name);
    if (meaning.of === 'actor') return this.actor(meaning.says, meaning.names);
    const { of, names } = meaning;
    if (of === 'event')
      return this.labelled(
        ({ event, isIgnored }) => event !== undefined && names.includes(event) && !(isIgnored && meaning.mustFire),
      );
    if (of === 'action') return this.labelled(({ actions = [] }) => actions.some((action) => names.includes(action)));
    if (of === 'input') return this.input(names, !(atom.kind === 'named' && atom.negative));

    const { automaton } = this.kripke.space;
    const tests = names.map((name) => automaton.test(of, name));
    const verified = this.where(tests.length === 1 ? tests[0]! : (state) => tests.some((test) => test(state)));
    if (of !== 'proposition' || !automaton.refutes) return this.onStateNodes(exactly(verified));
    const refutations = names.map(automaton.refutes);
    const falsified = this.where((state) => refutations.every((test) => test(state)));
    return this.onStateNodes({ sure: verified, possible: complement(falsified) });
  }

  private actor(says: ActorKind, names: readonly string[]): Bounds {
    const { space, graph, stateOf } = this.kripke;
    const isNamed = (name: string) => names.includes(name);
    if (says === 'running')
      return this.onStateNodes(exactly(this.where((state) => space.automaton.running?.(state).some(isNamed) ?? false)));
    if (says !== 'overlaps') return this.labelled(({ actors }) => actors?.[says]?.some(isNamed));
    const overlaps = (node: number) => {
      const { started = [], abandoned = [] } = labelAt(this.kripke, node).actors ?? {};
      if (!started.some(isNamed)) return false;
      const unfinished = [...abandoned, ...(space.automaton.running?.(space.state(stateOf(node))) ?? [])];
      return started.some((name) => isNamed(name) && unfinished.indexOf(name) !== unfinished.lastIndexOf(name));
    };
    return exactly(statesWhere(graph.size, overlaps));
  }

  private input(names: readonly string[], value: boolean): Bounds {
    const stated = this.labelled(({ inputs }) => names.some((name) => inputs?.[name] === value));
    if (this.kripke.scheme !== 'reduced') return stated;
    const allowed = this.labelled(({ inputs }) => inputs && names.some((name) => inputs[name] !== !value));
    return this.reading === 'mentioned' ? { sure: stated.sure, possible: allowed.possible } : allowed;
  }

  private builtIn(name: BuiltIn): Bounds {
    if (name === 'deadlock') return this.onStateNodes(this.deadlock());
    if (name !== 'final' && name !== 'crashed') return this.labelled(({ phase }) => phase === PHASES[name]);
    return this.onStateNodes(exactly(this.where((state) => this.kripke.space.automaton.status(state) === name)));
  }

  private deadlock(): Bounds {
    const { kripke } = this;
    const { space, graph } = kripke;
    const robust = this.reading === 'robust';
    const arrows = (node: number) => graph.edgesFrom(node).map((edge) => stepAt(kripke, edge));
    const isStuck = (node: number) =>
      kripke.scheme === 'control'
        ? arrows(node)[0] === STUTTER && space.isRunning(kripke.stateOf(node))
        : space.isDeadlock(kripke.stateOf(node));
    const mayBeStuck = (node: number) => {
      const state = kripke.stateOf(node);
      const hasNoEdge = space.graph.offsets[state] === space.graph.offsets[state + 1];
      const stalls = robust && (kripke.scheme === 'control' ? arrows(node).includes(STALL) : space.mayStall(state));
      const unsettled = kripke.scheme === 'control' ? kripke.open && arrows(node).length === 0 : hasNoEdge;
      return (unsettled || stalls) && space.isRunning(state);
    };
    const sure = statesWhere(graph.size, isStuck);
    return space.isComplete && !robust
      ? exactly(sure)
      : { sure, possible: statesWhere(graph.size, (node) => sure[node] || mayBeStuck(node)) };
  }

  private memory(atom: MemoryAtom): Bounds {
    const { automaton } = this.kripke.space;
    const evaluate = isCountAtom(atom)
      ? countTest(atom, (count) =>
          this.names
            .counted(count)
            .map((name) => automaton.copies?.rangeIn(name) ?? oneIf(automaton.test('state', name))),
        )
      : compileMemoryAtom(atom, automaton.memory!);
    let metUnknown = false;
    const sure = this.where((state) => {
      const value = evaluate(state);
      metUnknown ||= value === undefined;
      return value === true;
    });
    return metUnknown ? { sure, possible: this.where((state) => evaluate(state) !== false) } : exactly(sure);
  }

  private where(test: StateTest): StateSet {
    const { space, graph, stateOf } = this.kripke;
    const states = space.where(test);
    return graph === space.graph ? states : statesWhere(graph.size, (node) => states[stateOf(node)]);
  }

  private labelled(test: (label: NodeLabel) => unknown): Bounds {
    const { labels, labelOf, graph } = this.kripke;
    const passes = labels.map(test);
    return exactly(statesWhere(graph.size, (node) => passes[labelOf(node)]));
  }

  private onStateNodes(bounds: Bounds): Bounds {
    if (this.kripke.labels.every(({ phase }) => phase === 'state')) return bounds;
    return conjunction(
      bounds,
      this.labelled(({ phase }) => phase === 'state'),
    );
  }
}
