// Lists the states of a machine at one precision. A step is worked out once for all states that agree in what it looks
// at, and again only if the background that it read has grown.
import { cached } from '../../../src/automaton/lazy.js';
import { Gap, type Ref, type Site, type Slot, type Work } from '../../../src/code/interpret/index.js';
import type { Entry } from './background.js';
import { type Look, StepMemory, seenIn } from './memory.js';
import { type Move, Mover, type Run } from './moves.js';
import { isPause, type Precision } from './precision.js';
import { BEFORE_THE_START, type Snapshot, Snapshots } from './snapshot.js';
import { type Trigger, taskTriggers } from './triggers.js';
import type { World } from './world.js';

/** All that one trigger may do in one state. */
export interface Choice {
  readonly trigger: Trigger;
  readonly run: Run;
  readonly next: readonly Snapshot[];
}

export interface Graph {
  readonly precision: Precision;
  readonly starts: readonly { move: Move; next: Snapshot }[];
  /** A state that the search did not get to has no entry. */
  readonly choices: ReadonlyMap<Snapshot, readonly Choice[]>;
  readonly saturated: ReadonlySet<Slot>;
  /** Why it is not complete, if it is not. */
  readonly gap: Gap | undefined;
}

/** A tree of the looks that a trigger takes, in their order, with a run at each leaf. */
interface Memo {
  look?: Look;
  branches?: Map<unknown, Memo>;
  leaf?: { run: Run; entries: readonly Entry[]; time: number };
}

export class Search {
  private readonly mover: Mover;
  private readonly snapshots: Snapshots;
  private readonly memos = new Map<string, Memo>();
  private readonly bits = new Map<Site, bigint>();
  /** The states whose choices are not all listed. */
  private readonly open = new Set<Snapshot>();
  private readonly ofTasks = new Map<Ref, Trigger[]>();

  constructor(
    private readonly world: World,
    private readonly precision: Precision,
    private readonly outside: () => readonly Trigger[],
    private readonly work: Work,
    capacityOf: (slot: Slot) => number = () => 0,
  ) {
    this.mover = new Mover(world, precision, work);
    this.snapshots = new Snapshots(precision, (cell) => world.baseOf(cell), capacityOf);
  }

  /** The first states, for a caller that goes its own way from there. */
  firsts(): Snapshot[] {
    return this.mover.starts().map((move) => this.settled(this.snapshots.after(BEFORE_THE_START, move)));
  }

  run(): Graph {
    const { precision, snapshots, world } = this;
    let [starts, choices]: [Graph['starts'], Map<Snapshot, Choice[]>] = [[], new Map()];
    try {
      const moves = this.mover.starts();
      for (let time = -1; time !== world.background.time; ) {
        time = world.background.time;
        starts = moves.map((move) => ({ move, next: this.settled(snapshots.after(BEFORE_THE_START, move)) }));
        choices = new Map();
        // What has been listed on a background that is still growing would have to be listed again.
        this.list(starts, choices, () => time !== world.background.time && choices.size > 64);
      }
      return { precision, starts, choices, saturated: snapshots.saturated, gap: undefined };
    } catch (gap) {
      if (!(gap instanceof Gap)) throw gap;
      for (const snapshot of this.open) choices.delete(snapshot);
      return { precision, starts, choices, saturated: snapshots.saturated, gap };
    }
  }

  /** A task that states do not keep may go on only in those that some run reaches after starting it. */
  private list(starts: Graph['starts'], choices: Map<Snapshot, Choice[]>, isOutdated: () => boolean): void {
    const outside = this.outside();
    const [started, listed] = [new Map<Snapshot, bigint>(), new Map<Snapshot, bigint>()];
    const reach = (snapshot: Snapshot, before: bigint, move: Move) => {
      const sites = move.started.reduce(
        (all, { site }) => all | this.bitOf(site),
        before | (started.get(snapshot) ?? 0n),
      );
      if (sites !== started.get(snapshot)) this.open.add(snapshot);
      started.set(snapshot, sites);
    };
    this.open.clear();
    for (const { move, next } of starts) reach(next, 0n, move);
    for (const snapshot of this.open) {
      const [sites, done] = [started.get(snapshot)!, listed.get(snapshot)];
      const isNew = ({ task }: Trigger) => {
        const bit = task ? this.bitOf(task.site) : 0n;
        return bit ? !!(sites & bit & ~(done ?? 0n)) : done === undefined;
      };
      const all = [...(choices.get(snapshot) ?? []), ...this.choicesIn(snapshot, outside, isNew)];
      choices.set(snapshot, all);
      listed.set(snapshot, sites);
      this.work.spent += all.length >> 2;
      this.open.delete(snapshot);
      for (const { run, next } of all) for (const [i, move] of run.moves.entries()) reach(next[i]!, sites, move);
      if (isOutdated()) return;
    }
  }

  private bitOf(site: Site): bigint {
    return cached(this.bits, site, () => (this.precision.knowsIfStarted(site) ? 0n : 1n << BigInt(this.bits.size)));
  }

  choicesIn(snapshot: Snapshot, outside: readonly Trigger[], admits = (_: Trigger) => true): Choice[] {
    const urgent = snapshot.tasks.filter(({ site }) => isPause(site));
    if (urgent.length > 0) urgent.push(...snapshot.pooled.filter(isPause).map(({ summary }) => summary));
    const untracked = [...this.world.background.tasks].filter((site) => !this.precision.knowsIfStarted(site));
    const tasks =
      urgent.length > 0
        ? urgent
        : [
            ...snapshot.tasks,
            ...[...snapshot.pooled, ...untracked]
              .filter((site) => !isPause(site) || !this.precision.counts(site))
              .map(({ summary }) => summary),
          ];
    const triggers = [...(urgent.length > 0 ? [] : outside), ...tasks.flatMap((task) => this.triggersOf(task))];
    return triggers.filter(admits).map((trigger) => {
      const run = this.runIn(snapshot, trigger);
      const next = run.moves.map((move) =>
        move.isEnabled ? this.settled(this.after(snapshot, move, trigger)) : snapshot,
      );
      return { trigger, run, next };
    });
  }

  private after(snapshot: Snapshot, move: Move, { node }: Pick<Trigger, 'node'>): Snapshot {
    this.work.spent += move.objects.size + move.started.length > 0 ? 2 + snapshot.objects.size : 1;
    if (this.work.spent > this.work.limit) throw new Gap('too-much-work', node);
    return this.snapshots.after(snapshot, move);
  }

  private triggersOf(task: Ref): Trigger[] {
    return cached(this.ofTasks, task, () => taskTriggers(task, this.world));
  }

  /** Lets the links of promise chains go on that only pass a result along. */
  private settled(snapshot: Snapshot): Snapshot {
    for (const task of snapshot.hasCrashed ? [] : snapshot.tasks) {
      if (task.site.details.task !== 'promise' || isPause(task.site) || !task.site.details.context) continue;
      const runs = this.triggersOf(task).map((trigger) => ({ trigger, run: this.runIn(snapshot, trigger) }));
      const moves = runs.flatMap(({ run }) => run.moves);
      const { trigger, run } = runs.find((one) => one.run.moves.some(({ isEnabled }) => isEnabled)) ?? {};
      const [move] = run?.moves ?? [];
      const isOnlyWay =
        run?.moves.length === 1 && moves.filter(({ isEnabled }) => isEnabled).length === 1 && moves.length > 1;
      if (isOnlyWay && run.isSilent && !move!.crashes && move!.started.length === 0)
        return this.settled(this.after(snapshot, move!, trigger!));
    }
    return snapshot;
  }

  private runIn(snapshot: Snapshot, trigger: Trigger): Run {
    const root = cached(this.memos, trigger.id, (): Memo => ({}));
    let memo: Memo | undefined = root;
    while (memo?.look) memo = memo.branches!.get(seenIn(snapshot, memo.look));
    const { leaf } = memo ?? {};
    const { background } = this.world;
    if (leaf && (leaf.time === background.time || leaf.entries.every(({ changedAt }) => changedAt <= leaf.time))) {
      leaf.time = background.time;
      return leaf.run;
    }
    const { time } = background;
    const memory = new StepMemory(this.world, this.precision, snapshot);
    const run = this.mover.run(trigger, memory);
    this.remember(root, snapshot, [...memory.looks], { run, entries: [...memory.entries], time });
    return run;
  }

  private remember(root: Memo, snapshot: Snapshot, looks: readonly Look[], leaf: NonNullable<Memo['leaf']>): void {
    let memo = root;
    // The looks that lead here came first, even if this run took them in another order.
    const left = new Set(looks);
    for (;;) {
      const [first] = left;
      if (!memo.look && !first) break;
      if (!memo.look) Object.assign(memo, { look: first, branches: new Map(), leaf: undefined });
      left.delete(memo.look!);
      memo = cached(memo.branches!, seenIn(snapshot, memo.look!), (): Memo => ({}));
    }
    memo.leaf = leaf;
  }
}
