// The timers and promises of a statechart. Each has a variable, and so has the order of two timers that can wait together.

import { all, among, any, type Condition, negated } from '../../../src/automaton/condition.js';
import type { StepEvent } from '../../../src/automaton/step.js';
import type { Variable } from '../../../src/automaton/structure.js';
import { implementation, isBuiltInAction } from '../chart/internals.js';
import { delayInWords } from '../chart/names.js';
import type { Node } from '../chart/nodes.js';
import { INVOKE_EVENTS, type Invoke, kindOfInvoke } from '../chart/rules.js';
import { mayBeActiveTogether } from '../chart/tree.js';
import { isAfterId } from '../step/actors/timers.js';
import type { System } from '../step/system.js';
import { refuseComputed, refuseIf } from './accept.js';
import type { Cell } from './cell.js';

const MOST_TIMER_PAIRS = 200;

export const [ABSENT, PENDING, DONE, FAILED] = [0, 1, 2, 3];

/** One way for a task to end by itself. */
export interface TaskEnding {
  event: StepEvent;
  label: string;
  /** What its variable becomes. */
  value: number;
  /** Set where it happens only while an active state has a transition for it. */
  ifAwaited?: boolean;
}

export interface Task {
  /** Unique in the chart. */
  name: string;
  node: Node;
  variable: number;
  /** The id of a timer, or the invoke of a promise. */
  source: string | Invoke;
  /** Milliseconds, for a timer. */
  delay?: number;
  endings: TaskEnding[];
  /** Whether a fair run does not leave it waiting. */
  isAwaited: boolean;
}

/** The variable is 0 unless both wait, and then 1 if `one` comes first and 2 if `other` does. */
interface Pair {
  one: Task;
  other: Task;
  variable: number;
}

type TaskDraft = Omit<Task, 'variable'>;

function timersOf({ root }: System, node: Node): TaskDraft[] {
  const { chart } = root;
  return chart.parts[node.index]!.entry.flatMap((action) => {
    if (!isBuiltInAction(action) || action.type !== 'xstate.raise' || !isAfterId(action.id)) return [];
    const { id, delay: written } = action;
    const delay = typeof written === 'string' ? implementation(chart.machine, 'delays', written) : written;
    refuseIf(typeof delay !== 'number', `the delay ${written} is not a fixed number`);
    const label = `after ${delayInWords(written)}`;
    const endings = [{ event: { type: id }, label, value: ABSENT }];
    return {
      name: `${label} in ${chart.nameOf(node)}`,
      node,
      source: id,
      delay: Math.max(0, delay as number) || 0,
      endings,
      isAwaited: true,
    };
  });
}

/** An actor that is not a promise is accepted only if nothing listens to it, and then it needs no variable. */
function promiseOf(system: System, invoke: Invoke): TaskDraft[] {
  const { definition, node, name } = invoke;
  const { chart } = system.root;
  const aliases = [definition.id, definition.src, name];
  const outcomes = system.outcomesOf(aliases);
  const kind = kindOfInvoke(invoke);
  refuseIf(kind === 'machine' && !outcomes, 'it invokes another machine');
  refuseIf(definition.onSnapshot || definition.systemId, `${name} has an onSnapshot or a systemId`);
  refuseComputed(system, definition.input, 'the input of an actor');
  const [done, error] = INVOKE_EVENTS.map(({ prefix, verb }) => ({
    type: prefix + definition.id,
    label: `${name} ${verb}`,
  }));
  if (kind !== 'promise' && kind !== 'machine') {
    refuseIf(
      outcomes || [done!, error!].some(({ type }) => chart.rulesFor(type).length > 0),
      `it waits for ${name}, which is not a promise`,
    );
    return [];
  }
  const endings = (
    { type, label }: { type: string; label: string },
    field: string,
    samples: readonly unknown[] | undefined,
    value: number,
  ) =>
    (samples?.map((sample) => ({ [field]: sample })) ?? [{}]).map((payload) => ({
      event: { type, ...payload },
      label,
      value,
      ifAwaited: value === FAILED && !samples && !system.countsRejections,
    }));
  return [
    {
      name: `${definition.id} in ${chart.nameOf(node)}`,
      node,
      source: invoke,
      endings: [
        ...endings(done!, 'output', outcomes?.outputs, DONE),
        ...endings(error!, 'error', outcomes?.errors, FAILED),
      ],
      isAwaited: system.isAwaited({ kind: 'promise', aliases }),
    },
  ];
}

export class Tasks {
  readonly all: Task[] = [];
  private readonly pairs: Pair[] = [];

  constructor(
    private readonly system: System,
    private readonly addVariable: (variable: Variable) => number,
  ) {
    const invokes = system.root.chart.parts.flatMap((parts) => parts.invokes);
    const clash = invokes.find((one) =>
      invokes.some(
        (other) =>
          one !== other && one.definition.id === other.definition.id && mayBeActiveTogether(one.node, other.node),
      ),
    );
    refuseIf(clash, `two actors can have the id ${clash?.definition.id} at once`);
  }

  get hasTimersTogether(): boolean {
    return this.pairs.length > 0;
  }

  /** Gives variables to the tasks of a state. */
  addFor(node: Node): void {
    const { system } = this;
    const promises = system.root.chart.parts[node.index]!.invokes.flatMap((invoke) => promiseOf(system, invoke));
    for (const draft of [...timersOf(system, node), ...promises]) {
      const isTimer = draft.delay !== undefined;
      const task = {
        ...draft,
        variable: this.variable(draft.name, ['pending', ...(isTimer ? [] : ['done', 'failed'])]),
      };
      for (const one of this.all.filter(
        (each) => isTimer && each.delay !== undefined && mayBeActiveTogether(each.node, node),
      )) {
        this.pairs.push({
          one,
          other: task,
          variable: this.variable(`${one.name} or ${task.name}`, ['former', 'latter']),
        });
      }
      refuseIf(this.pairs.length > MOST_TIMER_PAIRS, 'too many of its timers can wait together');
      this.all.push(task);
    }
  }

  /** A timer cannot fire before one that started no later and waits no longer. */
  mayEnd(task: Task): Condition {
    const blocked = this.rivalsOf(task).map(
      ({ rival, variable, isFirst }) => rival.delay! <= task.delay! && among(variable, [isFirst ? 2 : 1]),
    );
    return all([among(task.variable, [PENDING]), negated(any(blocked))]);
  }

  /** `startedNow` tells which have been started earlier in the same step: those start at the same moment. */
  start(task: Task, when: Condition, cells: readonly Cell[], startedNow: (task: Task) => Condition): void {
    for (const { rival, variable, isFirst } of this.rivalsOf(task)) {
      const both = all([when, cells[rival.variable]!.isAmong([PENDING])]);
      const overtakes = rival.delay! > task.delay! && startedNow(rival);
      const [leads, follows] = [all([both, overtakes]), all([both, negated(overtakes)])];
      cells[variable]!.write(
        both,
        new Map([
          [isFirst ? 1 : 2, leads],
          [isFirst ? 2 : 1, follows],
        ]),
      );
    }
    cells[task.variable]!.set(when, PENDING);
  }

  end(task: Task, when: Condition, cells: readonly Cell[], value = ABSENT): void {
    for (const { variable } of this.rivalsOf(task)) cells[variable]!.set(when, 0);
    cells[task.variable]!.set(when, value);
  }

  private rivalsOf(task: Task): { rival: Task; variable: number; isFirst: boolean }[] {
    return this.pairs
      .filter(({ one, other }) => one === task || other === task)
      .map(({ one, other, variable }) => ({ rival: one === task ? other : one, variable, isFirst: one === task }));
  }

  private variable(name: string, values: readonly string[]): number {
    return this.addVariable({ name, values: ['', ...values.map((value) => `${name} ${value}`)], remembers: true });
  }
}
