import type { Node } from 'ts-morph';
import type { State } from '../../../src/automaton/automaton.js';
import type { Transition } from '../../../src/automaton/chart.js';
import { cached } from '../../../src/automaton/lazy.js';
import { ANY_INPUTS, type InputValues, type Step, type StepEvent } from '../../../src/automaton/step.js';
import { sourceOf } from '../../../src/code/project/index.js';
import { printDnf } from '../../../src/logic/dnf.js';
import { idOf } from '../code/nodes.js';
import type { Run } from '../run/run.js';
import { disjunction } from './paths.js';

/** What starts a step. */
export interface Cause {
  /** Tells it from every other cause in the same state. */
  id: string;
  event?: StepEvent | undefined;
  label?: string | undefined;
  node: Node;
  /** Set where it may not be able to happen at all. */
  isDoubtful?: boolean | undefined;
}

/** Where one path through a step ended. */
export interface End {
  run: Run;
  next: State;
}

const LONGEST_GUARD = 120;

/** Makes the steps and the transitions of a machine, one object for each. */
export class StepTable {
  readonly transitions = new Map<string, Transition>();
  readonly actions = new Set<string>();
  readonly events = new Set<string>();
  /** The inputs that some step depends on. */
  readonly inputs = new Set<string>();
  private readonly guards = new Map<Transition, Set<string>>();
  private readonly steps = new Map<string, Step>();

  /** Joins the paths that end alike. An undefined end is a path that is no step. */
  stepsFor(
    from: string | undefined,
    cause: Cause,
    ends: readonly (End | undefined)[],
    isWhole: boolean,
  ): [State, Step][] {
    const groups = new Map<string, End[]>();
    for (const end of ends) {
      if (!end) continue;
      const { actions, chooser, visits, settles } = end.run;
      const effects = JSON.stringify([actions, [...visits].sort(), [...settles].sort(), chooser && idOf(chooser)]);
      cached(groups, `${end.next} ${effects}`, () => []).push(end);
    }
    const exhaustive = isWhole && !cause.isDoubtful && !ends.includes(undefined);
    const doubt = exhaustive && groups.size === 1 ? undefined : { trigger: cause.id, exhaustive };
    return [...groups.values()].map((group) => {
      const { run, next } = group[0]!;
      const when =
        group.length === ends.length && isWhole ? ANY_INPUTS : disjunction(group.map((end) => [...end.run.when]));
      return [next, this.step(from, cause, run, when, doubt)];
    });
  }

  private step(
    from: string | undefined,
    cause: Cause,
    run: Run,
    given: readonly InputValues[],
    doubt: Step['doubt'],
  ): Step {
    const { event, label } = cause;
    const { actions, entryActions: entry } = run;
    const when = given.some((term) => Object.keys(term).length === 0) ? ANY_INPUTS : given;
    const to = run.world.domain.nameOf(run.state?.value);
    const transitions = from === undefined ? [] : [this.transition(from, to, cause, run, when)];
    const [visits, settles] = [[...run.visits].filter((name) => name !== to), [...run.settles]];
    const entryActions = entry?.to === actions.length ? entry.to - entry.from : 0;
    const key = JSON.stringify([cause.id, transitions[0]?.id, when, actions, entryActions, visits, settles, doubt]);
    return cached(this.steps, key, () => {
      for (const action of actions) this.actions.add(action);
      for (const input of when.flatMap(Object.keys)) this.inputs.add(input);
      if (event) this.events.add(event.type);
      return { event, label, when, actions, entryActions, transitions, visits, settles, doubt };
    });
  }

  private transition(
    from: string,
    to: string,
    { event, label, node }: Cause,
    run: Run,
    when: readonly InputValues[],
  ): Transition {
    const place = run.chooser ?? run.effect ?? node;
    const { actions } = run;
    const target = run.chooser ? [to] : [];
    const id = JSON.stringify([
      from,
      event!.type,
      target,
      actions,
      place.getSourceFile().getBaseName(),
      place.getPos(),
    ]);
    const transition = cached(this.transitions, id, () => ({
      id,
      from,
      to: target,
      event: event!.type,
      label,
      actions,
      locate: () => sourceOf(place),
    }));
    const guards = cached(this.guards, transition, () => new Set());
    const before = guards.size;
    for (const term of when) guards.add(printDnf([term]));
    if (guards.size > before) {
      const text = [...guards].join(' | ');
      const shortened = text.length > LONGEST_GUARD ? `${text.slice(0, LONGEST_GUARD)}…` : text;
      transition.guard = guards.has('true') ? undefined : shortened;
    }
    return transition;
  }
}
