import type { Automaton, Emit, Memory, State, UnknownUse, Vocabulary } from '../../../src/automaton/automaton.js';
import { once } from '../../../src/automaton/lazy.js';
import type { Step } from '../../../src/automaton/step.js';
import { isUnknown } from '../../../src/automaton/unknown.js';
import { placeOf, type Syntax } from '../../../src/code/ir/syntax.js';
import { hazardsOf } from '../hazards/hunt.js';
import { ALL_ACTIONS } from '../steps/precision.js';
import { namesCalledIn } from '../steps/scope.js';
import type { Choice, Graph } from '../steps/search.js';
import type { Snapshot } from '../steps/snapshot.js';
import { actorOf, eventOf } from '../steps/task-names.js';
import { chartOf } from './chart.js';
import { ContextReader, slotsFor } from './context.js';
import type { Instance } from './instance.js';
import { classesOf } from './minimise.js';
import { StepTable } from './steps.js';

const ALWAYS_ASSUMED = [
  'Code that is not followed changes no field or constant, and does not call the machine before the step is over, except where an input says that it calls back.',
  'A call that is not followed is one action: the calls inside it are not seen, nor those of a function that is only passed on.',
  'Values have their declared types, an unknown has the properties that are read from it, and code that is not followed throws only inside a try block.',
];
const RENDERS =
  "Renders, effects and watchers run after a step's own code and before the next event. A handler is that of the latest render, a hook's updater or reducer runs at once, and a component stays mounted.";

const POOLED: UnknownUse = {
  name: 'What is waiting',
  reason: 'is not counted in full, so a timer, promise or callback may go on any number of times, or never',
};

interface Node {
  snapshot: Snapshot;
  name: string;
  context: Record<string, unknown>;
  pending: string[];
  running: string[];
  isExplored: boolean;
  edges: { step: Step; to: number }[];
}

const textOf = (value: unknown): string =>
  isUnknown(value)
    ? '?'
    : typeof value === 'object' && value
      ? `{${Object.values(value).map(textOf)}}`
      : `${typeof value} ${String(value)}`;

/** The steps of a hand-written machine. All its states have been listed by the time that it is made. */
export class HandWrittenAutomaton implements Automaton {
  readonly inputs = 'read';
  readonly width = 1;
  readonly memory: Memory | undefined;
  private readonly table: StepTable;
  private readonly nodes: Node[];
  private readonly firsts: Node['edges'];
  private readonly hasPools: boolean;

  /** A `draft` is only there to be judged, and its chart lacks the transitions that no run takes. */
  constructor(
    private readonly instance: Instance,
    private readonly graph: Graph,
    private readonly isDraft = false,
  ) {
    const { machine, world, context, options } = instance;
    this.table = new StepTable(instance, graph.precision);
    const reader = new ContextReader(machine, world, graph.precision);
    const ids = new Map<Snapshot, number>();
    const idOf = (snapshot: Snapshot) => ids.get(snapshot) ?? ids.set(snapshot, ids.size).size - 1;
    const firsts = this.table.starts(graph.starts).map(({ step, next }) => ({ step, to: idOf(next) }));
    const nodes: Node[] = [];
    for (const [snapshot] of ids) {
      const choices = graph.choices.get(snapshot);
      const { edges, pending } = this.table.edges(snapshot, choices ?? []);
      const fields = options.guards === 'free' ? [] : [...context];
      nodes.push({
        snapshot,
        name: world.stateIn(snapshot),
        context: Object.fromEntries(fields.map(([name, field]) => [name, reader.read(field, snapshot)])),
        pending,
        running: [...snapshot.tasks.map(({ site }) => site), ...snapshot.pooled].flatMap((site) => actorOf(site) ?? []),
        isExplored: !!choices && !this.endless(snapshot),
        edges: edges.map(({ step, next }) => ({ step, to: idOf(next) })),
      });
    }
    const label = (node: Node) =>
      JSON.stringify([
        node.name,
        textOf(node.context),
        node.pending,
        node.running,
        node.isExplored,
        this.statusOf(node),
      ]);
    const classes = classesOf(nodes.map((node) => ({ label: label(node), edges: node.edges })));
    const merged = (edges: Node['edges']) =>
      edges
        .map(({ step, to }) => ({ step, to: classes[to]! }))
        .filter((edge, i, all) => all.findIndex(({ step, to }) => step === edge.step && to === edge.to) === i);
    this.firsts = merged(firsts);
    this.nodes = [];
    for (const [i, node] of nodes.entries()) this.nodes[classes[i]!] ??= { ...node, edges: merged(node.edges) };
    this.hasPools = [...graph.choices.values()]
      .flat()
      .some(
        ({ trigger: { task }, run }) =>
          task?.role === 'summary' &&
          task.site.details.task !== 'callback' &&
          run.moves.some(({ isEnabled }) => isEnabled),
      );
    const read = (state: State) => this.node(state).context;
    this.memory = options.guards === 'free' ? undefined : { read, field: (state, name) => read(state)[name] };
  }

  starts(emit: Emit): void {
    for (const { step, to } of this.firsts) emit(Int32Array.of(to), step);
  }

  steps(state: State, emit: Emit): void {
    for (const { step, to } of this.node(state).edges) emit(Int32Array.of(to), step);
  }

  gap(state: State): string | undefined {
    const { machine } = this.instance;
    const [hollow] = machine.survey.usage.hollowReads();
    if (hollow) {
      const { file, line } = placeOf(hollow)!;
      return `The code at ${file}:${line} reads from something that no code which was followed fills, so some runs were not explored.`;
    }
    const gap = this.graph.gap ?? machine.survey.gap;
    const node = gap?.node ?? this.endless(this.node(state).snapshot);
    if (!node) return undefined;
    const place = placeOf(node) ?? placeOf(machine.survey.subject.node)!;
    const cause = !gap
      ? 'never comes to an end'
      : gap.reason === 'too-deep'
        ? 'makes calls that are nested too deeply'
        : 'takes too much work to follow';
    return `The code at ${place.file}:${place.line} ${cause}, so some runs were not explored.`;
  }

  readonly chart = once(() =>
    chartOf(this.instance, this.table, new Set(this.firsts.map(({ to }) => this.nodes[to]!.name)), this.isDraft),
  );

  readonly vocabulary = once((): Vocabulary => {
    const { world, options, eventTypes, code } = this.instance;
    const tasks = [...world.background.tasks, ...this.instance.machine.survey.world.background.tasks];
    const ofTasks = tasks.flatMap((site) =>
      site.details.task === 'promise' ? [eventOf(site, 'resolved'), eventOf(site, 'rejected')] : eventOf(site),
    );
    // An action that no formula names may have been dropped where paths were joined.
    const isKept = (name: string) =>
      !!options.observed?.action(name) || !!options.observed?.allActions || this.graph.precision.slots.has(ALL_ACTIONS);
    const named = code.flatMap((node) => [...namesCalledIn(node)]).filter((name) => options.observed?.action(name));
    return {
      events: [...new Set([...eventTypes, ...this.table.events, ...ofTasks])],
      actions: [...new Set([...[...this.table.actions].filter(isKept), ...named])],
      inputs: [...new Set([...this.table.inputs, ...world.inputs])],
      actors: [...new Set([...this.instance.awaitedNames(), ...tasks.flatMap((site) => actorOf(site) ?? [])])],
      tags: [],
      propositions: [],
    };
  });

  readonly remarks = once(() => (this.isDraft || this.graph.gap ? [] : hazardsOf(this.instance, this.graph)));

  leaves(state: State): string[] {
    return [this.node(state).name];
  }

  status(state: State) {
    return this.statusOf(this.node(state));
  }

  test(_kind: string, name: string) {
    return (state: State) => this.node(state).name === name;
  }

  pending(state: State): string[] {
    return this.node(state).pending;
  }

  running(state: State): string[] {
    return this.node(state).running;
  }

  unknowns(): UnknownUse[] {
    const [{ context, machine, world, options }, { graph }] = [this.instance, this];
    const fields = [...(this.memory ? context : [])].flatMap(([name, field]) => {
      const slots = slotsFor(field, machine);
      const grows = slots.some((slot) => world.growing.has(slot) || graph.saturated.has(slot));
      if (options.unknownFields.has(name) || (!grows && slots.every((slot) => graph.precision.slots.has(slot))))
        return [];
      const reason = grows ? 'keeps growing' : 'is not tracked, since there would be too many states';
      return {
        name: `context.${name}`,
        reason,
        fix: `exact: ${JSON.stringify([name])}${grows ? ' // only if it has a bound' : ''}`,
      };
    });
    return [
      ...(this.hasPools ? [POOLED] : []),
      ...fields,
      ...[...this.table.inputs].map((name) => ({ name, reason: 'cannot be evaluated' })),
    ];
  }

  assumptions(): string[] {
    const { world, machine } = this.instance;
    return [
      ...ALWAYS_ASSUMED,
      ...(world.hasAfterStep ? [RENDERS] : []),
      ...world.assumptions,
      ...(world.stores.length > 0 ? machine.reading.assumptions : []),
    ];
  }

  /** For each verdict that rests on a doubt, the choices of a run that shows it. Undefined with no properties. */
  doubts(): Choice[][] | undefined {
    const runs = this.instance.options.observed?.doubtsIn?.(this);
    return runs?.map((steps) => steps.flatMap((step) => (step.doubt && this.table.choices.get(step)) || []));
  }

  /** The code that is called in a state, and has no way to end. */
  private endless(snapshot: Snapshot): Syntax | undefined {
    return this.graph.choices.get(snapshot)?.find(({ run, trigger }) => run.moves.length === 0 && !trigger.outcome)
      ?.trigger.node;
  }

  private node(state: State): Node {
    return this.nodes[state[0]!]!;
  }

  private statusOf({ snapshot, name }: Pick<Node, 'snapshot' | 'name'>) {
    const hasReturned =
      this.instance.machine.survey.subject.turns && snapshot.tasks.length + snapshot.pooled.length === 0;
    return snapshot.hasCrashed ? 'crashed' : hasReturned || this.instance.finals.has(name) ? 'final' : 'running';
  }
}
