// Runs a trigger, and reduces each of its paths to what the model keeps.
import { cached } from '../../../src/automaton/lazy.js';
import {
  ABSENT,
  andThen,
  type Cell,
  CONTENT,
  Constant,
  cases,
  type Effect,
  FALSE,
  type Interpreter,
  interpreterFor,
  isInternal,
  type Key,
  listed,
  MADE,
  type Memory,
  mergeOutcomes,
  type Outcome,
  optionsOf,
  Path,
  Ref,
  type Slot,
  sourcesOf,
  UNDEFINED,
  Unknown,
  type Value,
  type Work,
} from '../../../src/code/interpret/index.js';
import type { Condition } from '../../../src/code/interpret/inputs.js';
import { RESULT, STATUS, THROWN, WATCHED } from '../../../src/code/interpret/promises.js';
import { LIVE } from '../../../src/code/interpret/tasks.js';
import { isInLibrary, type Syntax } from '../../../src/code/ir/syntax.js';
import { lastingCells } from './background.js';
import { handOut } from './escape.js';
import { MachineHost } from './host.js';
import type { Precision } from './precision.js';
import type { Change } from './snapshot.js';
import { Definite, valueAt } from './state.js';
import { NOT_ENABLED, type Trigger } from './triggers.js';
import type { Driver, World } from './world.js';

const MOST_CASES = 8;

/** One way that a trigger may go. */
export interface Move extends Change {
  readonly isEnabled: boolean;
  /** Whether it has written anything that lasts. */
  readonly writes: boolean;
  readonly when: Condition;
  readonly answers: string;
  readonly actions: readonly Effect[];
  /** Where the state was chosen, if it was assigned. */
  readonly chooser: Syntax | undefined;
  /** The `throw` that nothing catches. */
  readonly thrownAt: Syntax | undefined;
  /** The slots that might have told which way it goes, and those that might have made its values known. */
  readonly decidedBy: readonly Slot[];
}

export interface Run {
  readonly moves: readonly Move[];
  /** The states that it may pass through. */
  readonly visits: readonly string[];
  /** Whether none of the user's code has run. */
  readonly isSilent: boolean;
}

export function driverFor(world: World, it: Interpreter, node: Syntax): Driver {
  const at = world.placeAt(node);
  return {
    it,
    world,
    at,
    call: (path, callee, self, args, more) => it.call({ ...at, path, callee, self, args, more }),
  };
}

/** The promise that the code's own `throw` has rejected, and that nothing waits for. */
function unhandled(path: Path): Syntax | undefined {
  for (const [{ key, ref }, value] of lastingCells(path)) {
    if (key !== STATUS || ref.role === 'summary') continue;
    const thrown = optionsOf(path.view(value)).find((atom) => atom instanceof Constant && atom.value === THROWN);
    if (thrown && optionsOf(path.view(path.read(ref, WATCHED))).includes(FALSE)) return (thrown as Constant).origin;
  }
  return undefined;
}

export class Mover {
  constructor(
    private readonly world: World,
    private readonly precision: Precision,
    private readonly work: Work,
  ) {}

  run(trigger: Trigger, memory: Memory): Run {
    const { world } = this;
    const host = new MachineHost(world, memory, this.precision);
    const driver = driverFor(world, interpreterFor(host, world.setting.library, this.work), trigger.node);
    const ended = trigger
      .run(driver, new Path(memory))
      .flatMap((outcome) => this.conclude(outcome, trigger, driver, host));
    const moves = ended.flatMap(({ path, value, throws }) => {
      // A method that throws to its caller is refusing the call.
      const thrownAt =
        (throws && trigger.task && trigger.task.site.details.task !== 'turn' ? path.thrownAt : undefined) ??
        unhandled(path);
      const onUnknown = (given: Value) =>
        this.noticeUnknown(host.writes.get(given) ?? [...host.writes.values()].at(-1) ?? trigger.node);
      const definite = world.state ? new Definite(world.state, driver.at, onUnknown).paths(path) : [path];
      for (const one of definite) world.background.publish(one);
      return definite
        .flatMap((one) => this.movesOf(one, driver, host))
        .map((move) => ({ ...move, isEnabled: value !== NOT_ENABLED, thrownAt, crashes: !!thrownAt }));
    });
    const isSilent = !host.hasRunUserCode && !!trigger.task && isInLibrary(trigger.task.site.details.node!);
    return { moves, visits: [...host.visits], isSilent };
  }

  /** The moves from before the start to the first states. */
  starts(): Move[] {
    const { world } = this;
    const host = new MachineHost(world, world.startMemory, this.precision, true);
    const driver = driverFor(world, interpreterFor(host, world.setting.library, this.work), world.setting.subject.node);
    return world.starts.flatMap((path) => this.movesOf(path.copy(), driver, undefined));
  }

  private noticeUnknown(node: Syntax): void {
    this.world.notice(node, `sets ${this.world.state!.name} to a value that is not known, so it may become any state`);
  }

  /** What follows the trigger's own code: its result is handed out, and whatever was rendered is rendered again. */
  private conclude(outcome: Outcome, trigger: Trigger, driver: Driver, host: MachineHost): Outcome[] {
    const { path, value, throws } = outcome;
    if (value === NOT_ENABLED) return [outcome];
    const receiver = host.receiver(driver.at, `${trigger.event.type.replace(/\.result$/, '')}.result`);
    const isCalledFromOutside = !trigger.task || trigger.task.site.details.task === 'callback';
    // The promise or the timer that a callback gives is dropped by whatever calls it.
    const isDropped =
      trigger.task &&
      optionsOf(path.view(value)).some(
        (atom) => atom instanceof Ref && (atom.kind === 'promise' || atom.kind === 'task'),
      );
    if (!throws && isCalledFromOutside && !isDropped) handOut(path, value, receiver);
    for (const [{ key, ref }, result] of lastingCells(path)) {
      if (key === RESULT && this.world.exposed.has(ref.site)) handOut(path, result, receiver);
    }
    if (!this.world.hasAfterStep) return [outcome];
    const { thrownAt } = path;
    const after = driver.call(path, this.world.setting.library.global('%afterStep'), UNDEFINED, []);
    const ends = andThen(after, (next) => [
      { path: Object.assign(next, { thrownAt }), value: UNDEFINED, throws: !!throws },
    ]);
    return mergeOutcomes(ends, host.width);
  }

  private isKept(cell: Cell, value: Value): boolean {
    if (cell.key === MADE) return false;
    if (this.precision.stores(cell)) return true;
    const holdsCode = cell.ref.kind === 'function' || cell.ref.kind === 'task' || cell.ref.kind === 'continuation';
    if (!holdsCode || cell.ref.role !== 'fresh' || !(value instanceof Ref)) return false;
    // What a closure or a waiting call shares is followed as far as it is tracked.
    const isOwnPart = isInternal(cell.key) || String(cell.key).startsWith('%');
    return (
      isOwnPart && (value.kind === 'promise' || (value.kind === 'box' && this.precision.tracks(value.cell(CONTENT))))
    );
  }

  /** The tracked cells that a path has written, in old objects and in the fresh ones that they lead to. */
  private keptCells(path: Path): [Cell, Value][] {
    const cells = lastingCells(path).filter(([{ ref }]) => ref.role === 'single' || ref.role === 'instance');
    const kept = cells.filter(([cell, value]) => this.isKept(cell, path.view(value)));
    const fresh = new Set(
      path.tasks.filter(({ role, site }) => role === 'fresh' && this.precision.knowsIfStarted(site)),
    );
    const reach = (value: Value) => {
      for (const atom of optionsOf(path.view(value))) if (atom instanceof Ref && atom.role === 'fresh') fresh.add(atom);
    };
    for (const [, value] of kept) reach(value);
    for (const ref of fresh) {
      for (const cell of ref.cells.values()) {
        const value = path.content(cell);
        if (value === ABSENT || !(cell.key === LIVE || this.isKept(cell, path.view(value)))) continue;
        kept.push([cell, value]);
        reach(value);
      }
    }
    return kept;
  }

  private movesOf(path: Path, driver: Driver, host: MachineHost | undefined): Move[] {
    const kept = this.keptCells(path);
    driver.it.spend(driver.at.node);
    this.work.spent += kept.length;
    // A tracked cell that may have one of a few values is a state for each.
    const vague = kept.find(([cell, value]) => {
      const view = path.view(value);
      return (
        view instanceof Unknown &&
        cell.ref.kind !== 'array' &&
        (cell.key === LIVE || this.precision.tracks(cell)) &&
        (listed(view)?.length ?? Number.POSITIVE_INFINITY) <= MOST_CASES &&
        listed(view)!.length > 1
      );
    });
    if (vague) return cases(path, vague[1], true).flatMap((one) => this.movesOf(one.path, driver, host));
    const objects = new Map<Ref, Map<Key, Value>>();
    const decidedBy = new Set<Slot>();
    const views = new Map<Value, Value>();
    for (const [{ ref, key }, value] of kept) {
      const view = cached(views, value, () => {
        const seen = path.view(value);
        const [only, ...others] = listed(seen) ?? [];
        return only && others.length === 0 ? only : seen;
      });
      cached(objects, ref, () => new Map()).set(key, view);
      if (view instanceof Ref ? view.role === 'summary' : view instanceof Unknown)
        for (const slot of sourcesOf(value) ?? []) this.world.blurredBy.add(slot);
    }
    for (let decision = path.decisions; decision; decision = decision.before)
      for (const slot of decision.sources ?? []) decidedBy.add(slot);
    const { when, answers, effects: actions } = path;
    const started = path.tasks.filter((task) => task.role === 'summary' || path.view(path.read(task, LIVE)) !== FALSE);
    const rest = {
      isEnabled: true,
      thrownAt: undefined,
      crashes: false,
      chooser: host && this.chooserOn(path, host, driver.at.node),
    };
    return [
      {
        objects,
        started,
        when,
        answers,
        actions,
        writes: this.writesAnything(path),
        decidedBy: [...decidedBy],
        ...rest,
      },
    ];
  }

  private writesAnything(path: Path): boolean {
    return lastingCells(path).some(([cell, value]) => {
      const { role, kind, site } = cell.ref;
      if (role === 'fresh' || isInternal(cell.key)) return false;
      const { node, cellKey } = site.details;
      return (!node || !isInLibrary(node) || !!cellKey || kind === 'array') && value !== path.memory.read(cell);
    });
  }

  private chooserOn(path: Path, host: MachineHost, fallback: Syntax): Syntax | undefined {
    const { state } = this.world;
    if (!state || !lastingCells(path).some(([{ ref, key }]) => ref.role !== 'fresh' && state.keys.includes(key)))
      return undefined;
    const now = valueAt(state, (ref, key) => path.settled(path.read(ref, key)));
    if (now === valueAt(state, (ref, key) => path.memory.read(ref.cell(key)))) return undefined;
    const origin = now instanceof Constant ? now.origin : undefined;
    const written = host.writes.get(now) ?? [...host.writes.values()].at(-1);
    // A Boolean or a `null` is spelt out in many places, and a constant of the library in none.
    return origin && !isInLibrary(origin) ? origin : written && !isInLibrary(written) ? written : fallback;
  }
}
