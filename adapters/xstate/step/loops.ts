import { Unknown } from '../../../src/automaton/unknown.js';
import { valueIn } from '../chart/store.js';
import type { MachineActor } from './actors/machine-actor.js';
import type { Cause, Move } from './control/operations.js';
import { Abandon, Endless } from './signals.js';

/** Before this many microsteps, a macrostep that reads no unknown is not watched. */
const UNWATCHED_MICROSTEPS = 8;
/** After this many microsteps that read unknowns, what has been assigned becomes unknown too, so that a loop closes. */
const EXACT_LAPS = 16;
/** Once a step has gone this many ways, those that meet again are followed on as one. */
const SEPARATE_WAYS = 64;
const LOOPS_END = 'A loop of eventless transitions or raised events that turns on an unknown comes to an end.';

/** Notices when a macrostep comes to a point that it, or another way for it to go, has passed before. */
export class LoopWatch {
  private microsteps = 0;
  private uncertainMicrosteps = 0;
  private consulted: number;
  /** Tells this macrostep from those that earlier choices lead to. */
  private readonly origin: readonly [number, string];
  private passed: Map<string, { consulted: number; transitions: number }> | undefined;
  private followsAnother = false;

  constructor(
    private readonly actor: MachineActor,
    private readonly eventOf: (cause: Cause) => unknown,
  ) {
    const { run } = actor;
    this.consulted = run.consulted;
    this.origin = [run.macrosteps++, run.choices()];
  }

  afterMicrostep({ progress }: Move, cause: Cause): void {
    const { run, store, system } = this.actor;
    const isUncertain = run.consulted > this.consulted;
    this.consulted = run.consulted;
    if (isUncertain && ++this.uncertainMicrosteps >= EXACT_LAPS) this.blur();
    if (!progress || (++this.microsteps <= UNWATCHED_MICROSTEPS && this.uncertainMicrosteps === 0)) return;

    const events = [cause, ...progress.queue].map((each) => [each.type, system.values.intern(this.eventOf(each))]);
    const writes = store.written.map((slot) => `${slot.word}.${slot.shift}=${valueIn(store.words, slot)}`).sort();
    const point = `${writes} ${progress.key} ${JSON.stringify([events, this.actor.decisions()])}`;
    this.closeLoop(point);
    if (this.uncertainMicrosteps > 0) this.joinOthers(point);
  }

  /** A further lap is worth following only if the last one fired something new. */
  private closeLoop(point: string): void {
    const { run, system } = this.actor;
    this.passed ??= new Map();
    const before = this.passed.get(point);
    const transitions = run.log.fired.size;
    this.passed.set(point, { consulted: run.consulted, transitions });
    if (before?.consulted === run.consulted) throw new Endless(true);
    if (before?.transitions !== transitions) return;
    system.notes.assumptions.add(LOOPS_END);
    throw new Abandon();
  }

  private joinOthers(point: string): void {
    const { run, system } = this.actor;
    const { ways, log } = run;
    const effects = run.effects.entries.map(([name, values]) => [
      name,
      values.map((value) => system.values.intern(value)),
    ]);
    const behind = [[...new Set(run.effects.actions)].sort(), log.fired.size > 0, log.fault, effects];
    const key = `${this.origin} ${point} ${JSON.stringify(behind)}`;
    const way = `${this.microsteps} ${run.choices()}`;
    const first = ways.firstAt.get(key);
    if (first === undefined && !this.followsAnother) ways.firstAt.set(key, way);
    if (first === undefined || first === way) return;
    this.followsAnother = true;
    if (ways.count < SEPARATE_WAYS || [...log.fired].some((transition) => !ways.covered.has(transition))) return;
    ways.areJoined = true;
    throw new Abandon();
  }

  private blur(): void {
    const { actor } = this;
    for (const [key, slot] of actor.component.fields.slots) {
      if (actor.store.written.includes(slot)) actor.assign(key, new Unknown('is assigned in a loop of unknown length'));
    }
  }
}
