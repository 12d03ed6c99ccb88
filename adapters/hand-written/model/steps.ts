// The steps and transitions of a machine, one object for each.
import type { Transition } from '../../../src/automaton/chart.js';
import type { Fault } from '../../../src/automaton/facts.js';
import { cached } from '../../../src/automaton/lazy.js';
import { ANY_INPUTS, type Doubt, raceDoubt, type Step } from '../../../src/automaton/step.js';
import { type Effect, FALSE, type Site } from '../../../src/code/interpret/index.js';
import { type Condition, either } from '../../../src/code/interpret/inputs.js';
import { LIVE } from '../../../src/code/interpret/tasks.js';
import { lastName, placeOf, type Syntax, sourceTextOf, textOf, walk } from '../../../src/code/ir/syntax.js';
import { printDnf } from '../../../src/logic/dnf.js';
import { UNSUBSCRIBES } from '../steps/host.js';
import type { Move } from '../steps/moves.js';
import { contains, namesCalledIn } from '../steps/scope.js';
import type { Choice, Graph } from '../steps/search.js';
import type { Snapshot } from '../steps/snapshot.js';
import { actorOf, waitingName } from '../steps/task-names.js';
import type { Trigger } from '../steps/triggers.js';
import type { Instance } from './instance.js';
import { type Outcome, outcomesOf } from './outcomes.js';

const LONGEST_GUARD = 120;

export interface Edge {
  readonly step: Step;
  readonly next: Snapshot;
}

const isTimer = ({ details }: Site) => details.task === 'timer' || details.task === 'interval';
const idOf = (node: Syntax) => `${sourceTextOf(node).file?.split('/').at(-1)}:${node.start}`;

export class StepTable {
  readonly transitions = new Map<string, Transition>();
  /** The inputs that some step depends on. */
  readonly inputs = new Set<string>();
  readonly actions = new Set<string>();
  readonly events = new Set<string>();
  /** Where each step was first met. */
  readonly choices = new Map<Step, Choice>();
  private readonly guards = new Map<Transition, Set<string>>();
  private readonly steps = new Map<string, Step>();
  /** Whether the code takes callbacks back, which is not followed. */
  private readonly mayUnsubscribe: boolean;
  /** The switches on the state. What one does after the state has been chosen is the entry into that state. */
  private readonly switches: Syntax[] = [];

  constructor(
    private readonly instance: Instance,
    private readonly precision: Graph['precision'],
  ) {
    const { code, machine } = instance;
    this.mayUnsubscribe = code.some((node) =>
      [...namesCalledIn(node)].some((name) => UNSUBSCRIBES.test(name) || name === 'once'),
    );
    for (const statement of code) {
      walk(statement, (node) => {
        if (node.type === 'SwitchStatement' && lastName(node.discriminant) === machine.state.name)
          this.switches.push(node);
      });
    }
  }

  starts(starts: Graph['starts']): Edge[] {
    const groups = new Map<string, Outcome>();
    for (const { move, next } of starts)
      cached(groups, `${next.key} ${move.actions.map(({ name }) => name)}`, () => ({ next, moves: [] })).moves.push(
        move,
      );
    const doubt = groups.size > 1 ? { trigger: 'start', exhaustive: true } : undefined;
    return [...groups.values()].map(({ next, moves }) => {
      const [move] = moves;
      const actors = { started: move!.started.flatMap(({ site }) => actorOf(site) ?? []) };
      const when = groups.size > 1 ? moves.map((one) => one.when).reduce(either) : ANY_INPUTS;
      return {
        next,
        step: this.intern({ when, actions: move!.actions.map(({ name }) => name), transitions: [], doubt, actors }),
      };
    });
  }

  /** The steps from a state, and the tasks that are sure to go on from it. */
  edges(from: Snapshot, choices: readonly Choice[]): { edges: Edge[]; pending: string[] } {
    const all = choices
      .map((choice) => ({ choice, ...outcomesOf(choice, from, this.instance.world) }))
      .filter(({ outcomes }) => outcomes.length > 0);
    const timers = new Set(
      all.flatMap(
        ({
          choice: {
            trigger: { task },
          },
        }) => (task && isTimer(task.site) && this.precision.knowsIfStarted(task.site) ? task : []),
      ),
    );
    const pending = new Set<string>();
    const edges = all.flatMap(({ choice, outcomes, isAlwaysAStep }) => {
      const { trigger } = choice;
      const exhaustive = isAlwaysAStep && !this.isDoubtful(trigger);
      const own = exhaustive && outcomes.length === 1 ? undefined : { trigger: trigger.id, exhaustive };
      if (exhaustive && trigger.task && trigger.task.site.details.task !== 'callback')
        pending.add(waitingName(trigger.task.site));
      const doubt = timers.size > 1 && timers.has(trigger.task!) ? raceDoubt(own) : own;
      return outcomes.map((outcome) => {
        const isSole = outcomes.length === 1 && isAlwaysAStep;
        const when = isSole ? ANY_INPUTS : outcome.moves.map((move) => move.when).reduce(either);
        const step = this.step(from, choice, outcome, when, doubt);
        if (!this.choices.has(step)) this.choices.set(step, choice);
        return { next: outcome.next, step };
      });
    });
    return { edges, pending: [...pending] };
  }

  /** Whether a trigger may not be able to happen at all. */
  private isDoubtful({ task }: Trigger): boolean {
    if (!task) return false;
    if (task.site.details.task !== 'callback') return task.role === 'summary';
    return this.mayUnsubscribe || !this.precision.knowsIfStarted(task.site) || !!task.site.details.isRunOnce;
  }

  private step(
    from: Snapshot,
    { trigger, run }: Choice,
    { next, moves }: Outcome,
    when: Condition,
    doubt: Doubt | undefined,
  ): Step {
    const move = moves[0]!;
    const { event, label, task, outcome } = trigger;
    const [source, target] = [from, next].map((one) => this.instance.world.stateIn(one)) as [string, string];
    const actions = move.actions.map(({ name }) => name);
    const ended = from.tasks.filter(
      (one) => move.objects.get(one)?.get(LIVE) === FALSE || (one === task && one.site.details.task === 'interval'),
    );
    const actor = task && outcome && actorOf(task.site);
    const started = move.started.flatMap(({ site }) => actorOf(site) ?? []);
    return this.intern({
      event,
      label,
      when,
      actions,
      entryActions: this.entryActions(move),
      transitions: [this.transition(source, move.chooser || target !== source ? [target] : [], trigger, move, when)],
      visits: run.visits.filter((name) => name !== target),
      settles: [...new Set(ended.map(({ site }) => waitingName(site)))],
      actors: { started, ...(actor && { [outcome === 'resolved' ? 'done' : 'failed']: [actor] }) },
      doubt,
      fault: move.thrownAt && faultAt(move.thrownAt, source),
    });
  }

  private entryActions({ actions, chooser }: Move): number {
    const isEntry = ({ node }: Effect) =>
      chooser && this.switches.some((one) => contains(one, node) && one.start > chooser.end);
    return actions.length - 1 - actions.findLastIndex((action) => !isEntry(action));
  }

  private intern(step: Step): Step {
    const key =
      JSON.stringify({ ...step, event: undefined, transitions: step.transitions.map(({ id }) => id) }) +
      this.eventId(step);
    return cached(this.steps, key, () => {
      for (const action of step.actions) this.actions.add(action);
      for (const input of step.when.flatMap(Object.keys)) this.inputs.add(input);
      if (step.event) this.events.add(step.event.type);
      return step;
    });
  }

  private readonly eventIds = new Map<unknown, number>();

  /** A payload may hold anything, so one with samples is known by its object. */
  private eventId({ event }: Step): number {
    return cached(
      this.eventIds,
      event && Object.keys(event).length > 1 ? event : event?.type,
      () => this.eventIds.size,
    );
  }

  transition(from: string, to: string[], { event, label, node }: Trigger, move: Move, when: Condition): Transition {
    const place = move.chooser ?? move.actions[0]?.node ?? node;
    const actions = move.actions.map(({ name }) => name);
    const id = JSON.stringify([from, event.type, to, actions, idOf(place)]);
    const transition = cached(
      this.transitions,
      id,
      (): Transition => ({ id, from, to, event: event.type, label, actions, locate: () => placeOf(place) }),
    );
    const guards = cached(this.guards, transition, () => new Set());
    const before = guards.size;
    for (const term of when) guards.add(printDnf([term]));
    if (guards.size > before) {
      const text = [...guards].join(' | ');
      transition.guard = guards.has('true')
        ? undefined
        : text.length > LONGEST_GUARD
          ? `${text.slice(0, LONGEST_GUARD)}…`
          : text;
    }
    return transition;
  }
}

function faultAt(node: Syntax, subject: string): Fault {
  const isWritten = node.type === 'ThrowStatement';
  const thrown = textOf(isWritten ? node.argument : node);
  return {
    kind: 'crash',
    cause: 'uncaught',
    subject,
    locate: () => placeOf(node),

    thrown,
    isWritten,
  };
}
