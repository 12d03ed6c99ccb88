// Searches for short runs that a watch objects to. A run counts only once all that decides it is tracked, so this may
// miss a mistake, and does not make one up out of a coarse model.
import type { Remark } from '../../../src/automaton/facts.js';
import { cached } from '../../../src/automaton/lazy.js';
import { Gap, type Ref, type Site, type Slot, Work } from '../../../src/code/interpret/index.js';
import type { Instance } from '../model/instance.js';
import { APART, BOOKKEEPING, exactSlot, type Precision, TWO_TASKS } from '../steps/precision.js';
import { type Graph, Search } from '../steps/search.js';
import type { Snapshot } from '../steps/snapshot.js';
import type { Trigger } from '../steps/triggers.js';
import { STOPS, watchStop } from './after-stop.js';
import { handlesOf } from './handles.js';
import { watchHandle } from './overwritten.js';
import { isClosing, type Recalled, type Sighting, type Taken, type Watch } from './watch.js';

const LONGEST_RUN = 8;
/** How many values of a counter are told apart. */
const COUNTED = 4;
/** Callbacks that come again and again. Any other is called once for each time that it is handed out. */
const REPEATS = /message|data|change|tick|key|click|move|scroll|resize|input|update|progress/i;

const repeats = ({ details }: Site) => details.task === 'callback' && REPEATS.test(details.name!);

interface Node {
  readonly snapshot: Snapshot;
  readonly recalled: Recalled;
  /** The callbacks that will not be called again. */
  readonly spent: readonly Site[];
  readonly run: readonly Taken[];
}

function spentAfter({ spent, snapshot }: Node, { trigger: { task }, move }: Taken): Site[] {
  const site = task?.site.details.task === 'callback' && task.role !== 'summary' ? task.site : undefined;
  const ownerOf = ({ details }: Site) => details.code?.parent;
  // Once a socket has closed, it neither opens nor delivers.
  const siblings =
    site && isClosing(site)
      ? snapshot.tasks
          .map((one) => one.site)
          .filter((one) => one.details.task === 'callback' && !isClosing(one) && ownerOf(one) === ownerOf(site))
      : [];
  const used = site && !repeats(site) ? [site] : [];
  return [...new Set([...spent, ...used, ...siblings])].filter(
    (one) => !move.started.some((again) => again.site === one),
  );
}

const idsOf = (sites: Recalled) => sites?.map(({ id }) => id).sort();

class Hunt {
  constructor(
    private readonly instance: Instance,
    private readonly watch: Watch,
    /** For each trigger, the sites of the tasks that it has been seen to start. */
    private readonly starts: ReadonlyMap<unknown, ReadonlySet<Site>>,
    private readonly work: Work,
  ) {}

  find(): Remark | undefined {
    const { world, coarsest, outside } = this.instance;
    for (let precision = coarsest.with([APART, BOOKKEEPING, ...this.watch.slots]); ; ) {
      const search = new Search(
        world,
        precision,
        () => outside,
        this.work,
        () => COUNTED,
      );
      // What handles messages is often most of the code, and seldom needed.
      const found = this.shortestRun(search, precision, false) ?? this.shortestRun(search, precision, true);
      if (!found) return undefined;
      const missing = (slots: Slot[]) => slots.filter((slot) => !precision.slots.has(slot));
      const blamed = missing(
        found.run.flatMap(({ trigger: { task }, move }) => [
          ...(task?.role === 'summary' ? [exactSlot(task.site), TWO_TASKS] : []),
          ...move.decidedBy,
        ]),
      );
      if (blamed.length === 0)
        return found.sighting({
          run: found.run.map(({ trigger, to }) => ({ event: trigger.event.type, state: world.stateIn(to) })),
        });
      precision = precision.with(blamed);
    }
  }

  /** Whether a trigger may change what is tracked. A promise may pass on a result that another waits for. */
  private matters(trigger: Trigger, precision: Precision): boolean {
    const { task, code } = trigger;
    if (!code || task?.site.details.task === 'promise' || this.watch.needs?.(trigger)) return true;
    const footprints = this.instance.machine.survey.usage.reachedFrom(code);
    return (
      footprints.some(({ writes }) => [...writes].some((slot) => precision.slots.has(slot))) ||
      [...(this.starts.get(keyOf(trigger)) ?? [])].some((site) => precision.counts(site))
    );
  }

  private shortestRun(
    search: Search,
    precision: Precision,
    withRepeats: boolean,
  ): { run: Taken[]; sighting: Sighting } | undefined {
    const { watch, instance } = this;
    const [nodes, mattering] = [new Map<string, Node>(), new Map<Trigger, boolean>()];
    const reach = (node: Node) =>
      cached(nodes, `${node.snapshot.key} ${idsOf(node.recalled)} ${idsOf(node.spent)}`, () => node);
    for (const snapshot of search.firsts()) reach({ snapshot, recalled: watch.first(snapshot), spent: [], run: [] });
    for (const node of nodes.values()) {
      const mayWait = ({ role, site }: Ref) =>
        (withRepeats || !repeats(site)) && (role === 'summary' ? !precision.counts(site) : !node.spent.includes(site));
      const admits = (trigger: Trigger) =>
        node.run.length < LONGEST_RUN &&
        watch.admits(node.recalled, trigger) &&
        (!trigger.task || mayWait(trigger.task)) &&
        cached(mattering, trigger, () => this.matters(trigger, precision));
      for (const { trigger, run, next } of search.choicesIn(node.snapshot, instance.outside, admits)) {
        for (const [i, move] of run.moves.entries()) {
          if (!move.isEnabled || move.crashes) continue;
          const taken = { from: node.snapshot, trigger, move, to: next[i]!, precision };
          const [seen, longer] = [watch.next(node.recalled, taken), [...node.run, taken]];
          if (!Array.isArray(seen)) return { run: longer, sighting: seen };
          for (const recalled of seen)
            reach({ snapshot: taken.to, recalled, spent: spentAfter(node, taken), run: longer });
        }
      }
    }
    return undefined;
  }
}

const keyOf = ({ task, id }: Trigger) => task?.site ?? id;

export function hazardsOf(instance: Instance, graph: Graph): Remark[] {
  const { machine, world, code, limits, options } = instance;
  if (options.guards === 'free') return [];
  const starts = new Map<unknown, Set<Site>>();
  const choices = [...graph.choices.values()].flat();
  const writing = choices
    .filter(({ trigger, run }) => !trigger.task && run.moves.some(({ writes }) => writes))
    .map(({ trigger }) => trigger.event.type);
  for (const { trigger, run } of choices)
    for (const { site } of run.moves.flatMap(({ started }) => started))
      cached(starts, keyOf(trigger), () => new Set()).add(site);
  const handles = handlesOf(machine, code);
  const stops = new Set(world.background.tasks.size > 0 ? writing.filter((type) => STOPS.test(type)) : []);
  const watches = [
    ...handles.map((handle) => watchHandle(handle, world)),
    ...[...stops].map((stop) => watchStop(stop, handles, instance)),
  ];
  let left = limits.hunting;
  return watches.flatMap((watch, i) => {
    const work = new Work(left / Math.min(3, watches.length - i));
    try {
      return new Hunt(instance, watch, starts, work).find() ?? [];
    } catch (gap) {
      if (gap instanceof Gap) return [];
      throw gap;
    } finally {
      left -= work.spent;
    }
  });
}
