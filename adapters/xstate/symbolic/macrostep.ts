import { all, among, any, type Condition, negated } from '../../../src/automaton/condition.js';
import { cached } from '../../../src/automaton/lazy.js';
import { type Effect, onlyIf, type Part } from '../../../src/automaton/structure.js';
import type { Node } from '../chart/nodes.js';
import type { Rule } from '../chart/rules.js';
import { entriesOf, exitsOf, memoriesOf, targetsOf } from '../chart/transitions.js';
import { ancestorsOf, isHistory, isParallel } from '../chart/tree.js';
import { defaultOf, isTransient, refuseIf } from './accept.js';
import type { ActionEffect } from './actions.js';
import { Cell } from './cell.js';
import { GuardAnswers, unknownsIn } from './guards.js';
import { type Firing, select } from './selection.js';
import { FAILED, PENDING, type Task, type TaskEnding } from './tasks.js';
import { type ChartVariables, isComplete, valuesOf } from './variables.js';

const MOST_ALWAYS_ROUNDS = 32;
const SPARE_EVENTS = 64;
const ENDLESS = 'a step may go on for ever';

interface Raised {
  type: string;
  /** The same for events that unknown guards cannot tell apart. */
  identity: unknown;
  when: Condition;
}

/** For each state, when it is entered or left. In document order. */
function byState(causes: readonly (readonly [nodes: readonly Node[], when: Condition])[]): Map<Node, Condition> {
  const lists = new Map<Node, Condition[]>();
  for (const [nodes, when] of causes) for (const node of nodes) cached(lists, node, () => []).push(when);
  return new Map([...lists].sort(([a], [b]) => a.index - b.index).map(([node, list]) => [node, any(list)]));
}

/**
 * Handles one event to completion in every state at once. Whatever XState might do is done here, in its order, each
 * thing with the condition under which it happens.
 */
export class SymbolicMacrostep {
  private readonly cells: Cell[];
  private readonly effects: Part[] = [];
  private readonly queue: Raised[] = [];
  private readonly answers: GuardAnswers;
  private readonly fired: Condition[] = [];
  private readonly started = new Map<Task, Condition>();
  private isRunning: Condition = true;

  /** `event` is undefined for the step that starts the machine. */
  constructor(
    private readonly layout: ChartVariables,
    private readonly isPossible: (condition: Condition) => boolean,
    private readonly event: string | undefined,
  ) {
    this.cells = layout.variables.map((_, variable) => {
      if (event === undefined) return new Cell(variable, (values) => values.includes(0));
      const ends = layout.heads.get(variable)?.region.ends;
      const lasts = (value: number) => !ends || value === 0 || !isTransient(ends[value - 1]!);
      return new Cell(variable, (values) => among(variable, values.filter(lasts)));
    });
    this.answers = new GuardAnswers(event ?? '', this.isActive, (part) => this.effects.push(part));
  }

  start(states: readonly Node[]): Part[] {
    this.move(new Map(), byState([[states, true]]), () => {});
    return this.finish();
  }

  /** An event that fires no transition is not a step. */
  receive(canStep: Condition): Part[] {
    this.microstep(this.event!, true);
    const parts = this.finish();
    return [onlyIf(all([canStep, any(this.fired)])), ...parts];
  }

  /** A timer that fires or a promise that settles is a step whether or not a transition does. */
  end(task: Task, { value, ifAwaited }: TaskEnding): Part[] {
    const { layout } = this;
    const isAwaited = any(layout.rulesFor(this.event!).map(({ site }) => layout.isActive(site.node)));
    const canStep = all([layout.tasks.mayEnd(task), !ifAwaited || isAwaited]);
    layout.tasks.end(task, true, this.cells, value);
    const isHandled = this.microstep(this.event!, canStep);
    refuseIf(
      value === FAILED && this.isPossible(all([canStep, negated(isHandled)])),
      'a promise may fail with no transition to handle that',
    );
    return [onlyIf(canStep), ...this.finish(canStep)];
  }

  private readonly isActive = (node: Node): Condition =>
    this.cells[this.layout.variableOf(node)]!.isAmong(isHistory(node) ? [] : valuesOf(node));

  private finish(happens: Condition = true): Part[] {
    const { layout, queue } = this;
    const hasUnknowns = [...layout.guards.values()].some((guard) => unknownsIn(guard).length > 0);
    this.settle(happens);
    for (const [at, { type, identity, when }] of queue.entries()) {
      refuseIf(at > 2 * layout.chart.nodes.length + SPARE_EVENTS, ENDLESS);
      const isDue = all([when, this.isRunning]);
      if (!this.isPossible(isDue)) continue;
      const isRepeated = (earlier: Raised) =>
        earlier.identity === identity && this.isPossible(all([earlier.when, isDue]));
      refuseIf(hasUnknowns && queue.slice(0, at).some(isRepeated), `${type} may be raised twice in one step`);
      this.answers.unsettle(isDue);
      this.microstep(type, isDue);
      this.settle(isDue);
    }
    return [...this.cells.flatMap((cell) => cell.parts()), ...this.effects];
  }

  /** Takes eventless transitions until there are none. */
  private settle(when: Condition): void {
    if (this.layout.rulesFor('').length === 0) return;
    for (let [round, goesOn] = [0, when]; this.isPossible(all([goesOn, this.isRunning])); round++) {
      refuseIf(round > MOST_ALWAYS_ROUNDS, ENDLESS);
      goesOn = this.microstep('', all([goesOn, this.isRunning]));
    }
  }

  /** Gives the condition under which any transition fires. */
  private microstep(type: string, when: Condition): Condition {
    const { layout } = this;
    this.answers.newRound();
    const firings = select(layout, layout.rulesFor(type), when, this.isActive, this.answers).filter(
      // Pruning what cannot happen is what makes a chain of internal steps come to an end.
      (firing) => type === this.event || this.isPossible(firing.when),
    );
    const exits = byState(firings.map(({ rule, when }) => [exitsOf(layout.chart, rule), when]));
    this.remember(exits);
    const entries = byState(firings.flatMap((firing) => this.destinations(firing)));
    this.move(exits, entries, () => {
      for (const { rule, when } of firings) this.fire(rule, when);
    });
    return any(firings.map((firing) => firing.when));
  }

  private fire(rule: Rule, when: Condition): void {
    if (!rule.transition) return;
    this.fired.push(when);
    this.perform(when, this.layout.actionEffects.rules.get(rule)!, { transitions: [rule.transition] });
  }

  private remember(exits: ReadonlyMap<Node, Condition>): void {
    for (const [node, cause] of exits) {
      for (const history of node.histories) {
        const values = memoriesOf(history).map((state, index): [number, Condition] => [
          index + 1,
          all([cause, this.isActive(state)]),
        ]);
        this.cells[this.layout.variableOf(history)]!.write(all([cause, this.isActive(node)]), new Map(values));
      }
    }
  }

  private destinations({ rule, when }: Firing): [Node[], Condition][] {
    const { chart } = this.layout;
    const targets = targetsOf(chart, rule);
    const history = targets.find(isHistory);
    if (!history) return [[entriesOf(chart, rule, targets), when]];
    const memory = this.cells[this.layout.variableOf(history)]!;
    return [defaultOf(chart, history), ...memoriesOf(history)].map((state, value) => [
      entriesOf(chart, rule, [state]),
      all([when, memory.isAmong([value])]),
    ]);
  }

  private move(exits: ReadonlyMap<Node, Condition>, entries: ReadonlyMap<Node, Condition>, between: () => void): void {
    const { layout } = this;
    for (const [node, cause] of [...exits].reverse()) this.leave(node, cause);
    between();
    const endings: Condition[] = [];
    for (const [node, when] of entries) {
      this.perform(when, layout.actionEffects.entry[node.index]!, { visits: [layout.chart.nameOf(node)] });
      if (node.definition.type !== 'final') continue;
      const isOn = (final: Node) =>
        any([
          all([this.isActive(final), negated(exits.get(final) ?? false)]),
          final.index <= node.index && (entries.get(final) ?? false),
        ]);
      endings.push(this.complete(node, when, isOn));
    }
    for (const region of new Set([...exits.keys(), ...entries.keys()].map((node) => node.region))) {
      const values = new Map(region.ends.map((end, index) => [index + 1, entries.get(end) ?? false]));
      const isEntered = any([...values.values()]);
      const isLeft = any(region.ends.map((end) => all([exits.get(end) ?? false, this.isActive(end)])));
      values.set(0, all([isLeft, negated(isEntered)]));
      this.cells[layout.variableOf(region.ends[0]!)]!.write(any([isLeft, isEntered]), values);
    }
    const isDone = any(endings);
    if (isDone === false) return;
    for (const node of layout.chart.nodes.toReversed()) this.leave(node, isDone);
    this.isRunning = all([this.isRunning, negated(isDone)]);
  }

  private leave(node: Node, cause: Condition): void {
    const actionEffects = this.layout.actionEffects.exit[node.index]!;
    if (actionEffects.length > 0) this.perform(all([cause, this.isActive(node)]), actionEffects, {});
  }

  /** Raises the events that entering a final state brings, and gives the condition under which the machine is done. */
  private complete(final: Node, entered: Condition, isOn: (final: Node) => Condition): Condition {
    let when = entered;
    for (const ancestor of ancestorsOf(final)) {
      if (isParallel(ancestor)) when = all([when, isComplete(ancestor, isOn)]);
      else if (ancestor !== final.parent) return false;
      const type = `xstate.done.state.${ancestor.definition.id}`;
      this.raise({ type, identity: type, when });
    }
    return when;
  }

  private raise(raised: Raised): void {
    const { layout } = this;
    // Even an event that nothing handles lets the guards of eventless transitions answer anew.
    const matters =
      layout.rulesFor(raised.type).length > 0 ||
      layout.rulesFor('').some((rule) => unknownsIn(layout.guards.get(rule)).length > 0);
    if (matters) this.queue.push(raised);
  }

  private perform(when: Condition, actionEffects: readonly ActionEffect[], effect: Effect): void {
    if (when === false) return;
    const actions = actionEffects.flatMap(({ name }) => name ?? []);
    const { tasks } = this.layout;
    // A fair run may leave a task pending at every step, if it is started anew.
    const settles = actionEffects.flatMap(({ starts }) =>
      starts && this.event !== undefined && this.isPossible(all([when, among(starts.variable, [PENDING])]))
        ? [starts.name]
        : [],
    );
    this.effects.push({ options: [{ when, effect: { ...effect, actions, settles } }, { when: negated(when) }] });
    for (const { raises, unsettles, starts, stops } of actionEffects) {
      if (stops) tasks.end(stops, when, this.cells);
      if (starts) {
        tasks.start(starts, when, this.cells, (task) => this.started.get(task) ?? false);
        this.started.set(starts, any([this.started.get(starts) ?? false, when]));
      }
      if (raises) this.raise({ type: raises.type, identity: raises, when });
      if (unsettles) this.answers.unsettle(when);
    }
  }
}
