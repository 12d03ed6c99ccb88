import type { Condition } from '../../automaton/condition.js';
import { once } from '../../automaton/lazy.js';
import type { Step } from '../../automaton/step.js';
import { type Command, type Effect, isEnabled } from '../../automaton/structure.js';
import { beforeStart } from '../structural/moves.js';
import type { TransitionSystem } from '../structural/system.js';
import { countOf } from './bdd/inspect.js';
import { type BddLimits, Manager } from './bdd/manager.js';
import { type Bdd, ONE } from './bdd/nodes.js';
import { Encoding } from './encoding.js';
import { NodeSpace } from './node-space.js';
import { Relations } from './relations.js';

/** The states of a system as BDDs: what all its properties share. */
export class SymbolicStates {
  readonly bdd: Manager;
  readonly encoding: Encoding;
  readonly relations: Relations;
  readonly origin: Bdd;
  /** The nodes when no label tells steps apart. */
  readonly plain: NodeSpace;
  private readonly keep: (make: () => Bdd) => Bdd;
  /** The number of reachable states, or of those that were found before a limit was reached. */
  count = 0n;

  constructor(
    readonly system: TransitionSystem,
    limits: BddLimits,
  ) {
    const { structure, options } = system;
    this.bdd = new Manager(options.budget, limits);
    this.keep = this.bdd.keeper();
    this.encoding = new Encoding(this.bdd, structure.variables, system.order());
    this.relations = new Relations(this.encoding);
    this.origin = this.keep(() =>
      this.bdd.all(Array.from(beforeStart(structure), (value, variable) => this.encoding.is(variable, value))),
    );
    this.plain = new NodeSpace(this, []);
  }

  /** The care set: every set of nodes is kept within it, so that no work goes into states that never occur. */
  readonly reachable: () => Bdd = once(() => {
    const { graph, starts } = this.plain;
    const width = this.encoding.bits.flat().length;
    let [rounds, nextCount] = [0, 0];
    const note = (found: Bdd) => {
      this.count = countOf(this.bdd.nodes, found, width);
    };
    const known = this.system.options.learned?.reachable;
    const reachable = this.keep(() =>
      known !== undefined
        ? this.bdd.and(this.encoding.of(known), this.encoding.wellFormed())
        : graph.closure('post', starts, ONE, (soFar) => {
            if (rounds++ < nextCount) return;
            nextCount = 2 * rounds;
            note(soFar);
          }),
    );
    note(reachable);
    return reachable;
  });

  /** What the options do that some run takes. */
  readonly effects: () => Effect[] = once(() => {
    const { bdd, encoding } = this;
    const { starts, commands } = this.system.structure;
    const taken = (from: Bdd) => (command: Command) =>
      bdd.briefly(() => {
        const enabled = bdd.and(from, encoding.of(isEnabled(command)));
        return command.parts.flatMap(({ options }) =>
          options.flatMap(({ when, effect }) => (effect && bdd.meets(enabled, encoding.of(when)) ? [effect] : [])),
        );
      });
    return [...starts.flatMap(taken(this.origin)), ...commands.flatMap(taken(this.reachable()))];
  });

  /** The unknown guards that are ever asked, even if the event then turns out not to be a step. */
  guardsAsked(): Set<string> {
    const { bdd, encoding } = this;
    const { starts, commands, final } = this.system.structure;
    const askedIn = (from: Bdd, some: readonly Command[]) =>
      some
        .flatMap(({ parts }) => parts.flatMap(({ options }) => options))
        .flatMap(({ when, effect }) =>
          effect?.inputs && bdd.meets(from, encoding.of(when)) ? Object.keys(effect.inputs) : [],
        );
    return bdd.briefly(
      () =>
        new Set([
          ...askedIn(this.origin, starts),
          ...askedIn(bdd.without(this.reachable(), encoding.of(final)), commands),
        ]),
    );
  }

  /** The steps of a learned structure, which are all taken, and have all that they do on themselves. */
  wholeSteps(): Step[] {
    const { structure, options } = this.system;
    return options.learned ? [...structure.starts, ...structure.commands].map(({ step }) => step) : [];
  }

  readsUnknowns(): boolean {
    return this.effects().some(({ doubt }) => doubt) || this.wholeSteps().some(({ doubt }) => doubt);
  }

  occurs(condition: Condition): boolean {
    return this.bdd.meets(this.reachable(), this.encoding.of(condition));
  }
}
