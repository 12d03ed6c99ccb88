import type { StepLimit } from '../../../src/automaton/facts.js';
import { cached } from '../../../src/automaton/lazy.js';
import { raceDoubt, type Step } from '../../../src/automaton/step.js';
import { type Slot, Store, valueIn } from '../chart/store.js';
import type { Identity } from './actors/refs.js';
import { BodyActor } from './calls/actor-body.js';
import { MOST_MICROSTEPS, MOST_OUTCOMES, MOST_STARTS, MOST_WORK } from './limits.js';
import { MachineRunner } from './machine-runner.js';
import type { StepTable } from './memo/step-table.js';
import type { UnknownRead } from './notes/notes.js';
import { Run, type ScriptedChoice } from './run.js';
import { Abandon, Endless } from './signals.js';
import type { System } from './system.js';
import type { Trigger } from './triggers.js';
import { Ways } from './ways.js';

export interface Successor {
  readonly step: Step;
  /** The root's words after it, and which of their slots it set. */
  readonly store: Store;
}

const makeActor = (run: Run, identity: Identity, isNew: boolean, store: Store) =>
  identity.component ? new MachineRunner(run, identity, isNew, store) : new BodyActor(run, identity, isNew);

/** All the steps that some triggers begin in one state. */
export class Successors {
  readonly all: Successor[] = [];
  /** The slots of the root that they depend on. */
  readonly read: Slot[] = [];
  /** Why there may be more. */
  gap: string | undefined;
  /** Whether a step took so much work that the state's other steps, which likely go the same way, are best left alone. */
  isWornOut = false;

  constructor(
    private readonly system: System,
    private readonly steps: StepTable,
    private readonly words: readonly number[],
  ) {}

  /** A new run from the state. */
  begin(script: ScriptedChoice[] = [], ways = new Ways(), isStart = false): Run {
    return new Run(this.system, new Store(this.words.slice(), this.read), script, ways, isStart, makeActor);
  }

  add(trigger: Trigger): void {
    const runs: Run[] = [];
    const unknownReads: UnknownRead[] = [];
    const script: ScriptedChoice[] = [];
    const ways = new Ways();
    let [isExhaustive, isDoubtful] = [true, false];
    const gapBefore = this.gap;
    do {
      const run = this.begin(script, ways, trigger.event === undefined);
      const ending = this.follow(trigger, run);
      const exact = run.readsPayload && trigger.refine?.();
      if (exact) {
        this.gap = gapBefore;
        for (const each of exact) this.add(each);
        return;
      }
      for (const read of run.unknownReads) unknownReads.push(read);
      isDoubtful ||= script.length > 0;
      script.length = run.chosen;
      if (ending === 'step') {
        runs.push(run);
        if (isDoubtful) for (const transition of run.log.fired) ways.covered.add(transition);
      } else if (ending === 'nothing') isExhaustive = false;
      if ((++ways.count > MOST_OUTCOMES || ways.microsteps > MOST_WORK) && script.length > 0) {
        this.gap = 'Unknowns let one step go too many ways, and not all of them were explored.';
        [isExhaustive, this.isWornOut] = [false, true];
        break;
      }
    } while (advance(script));
    for (const read of unknownReads) this.system.notes.add(read);

    const groups = runs.length > 1 ? this.alike(runs) : runs.map((run) => [run]);
    const isCertain = !isDoubtful || (isExhaustive && groups.length === 1);
    const own = trigger.doubt ?? (isCertain ? undefined : { trigger: trigger.key, exhaustive: isExhaustive });
    const doubt = trigger.isRace ? raceDoubt(own) : own;
    for (const group of groups) this.all.push({ step: this.steps.of(trigger, group, doubt), store: group[0]!.store });
  }

  /** `dropped` is a way that no real run goes. */
  private follow(trigger: Trigger, run: Run): 'step' | 'nothing' | 'dropped' {
    try {
      trigger.happen(run);
      run.end();
      this.gap ??= run.gap;
    } catch (signal) {
      if (signal instanceof Endless) this.endless(run, signal);
      else if (!(signal instanceof Abandon)) throw signal;
      else if (signal.gap === undefined) return 'dropped';
      else {
        this.gap = signal.gap;
        return 'nothing';
      }
    } finally {
      run.undoMutations();
    }
    return trigger.isAlwaysStep || run.log.transitions.length > 0 || run.log.fault ? 'step' : 'nothing';
  }

  private endless(run: Run, { certain }: Endless): void {
    const { log, store } = run;
    const root = run.root as MachineRunner;
    const { actor, site } = run.latest ?? { actor: root, site: root.component.chart.siteOf(root.component.chart.root) };
    const subject = actor.subjectOf(site);
    const startsTooMany = run.spawned > MOST_STARTS;
    const limit: StepLimit = startsTooMany
      ? { of: 'actors', most: MOST_STARTS }
      : { of: 'microsteps', most: MOST_MICROSTEPS };
    if (!certain) {
      const spent = startsTooMany ? `starting ${MOST_STARTS} actors` : `${MOST_MICROSTEPS} microsteps`;
      this.gap = `A step through ${subject} has not ended after ${spent}. Where it leads was not explored.`;
    }
    log.shorten();
    log.fault = { kind: 'endless-step', subject, ...(!certain && { limit }), locate: site.locate };
    store.revertTo(new Store([...this.words]));
    run.halt('error');
  }

  /** Runs that differ only in their inputs are one step. */
  private alike(runs: readonly Run[]): Run[][] {
    const groups = new Map<string, Run[]>();
    for (const run of runs) {
      const { words, written } = run.store;
      const writes = written.map((slot) => `${slot.word} ${slot.shift} ${valueIn(words, slot)}`).sort();
      cached(groups, `${writes} ${this.steps.keyOf(run)}`, () => []).push(run);
    }
    return [...groups.values()];
  }
}

/** Moves to the next way that the choices can go, if there is one. */
function advance(script: ScriptedChoice[]): boolean {
  while (script.length > 0 && ++script.at(-1)!.taken === script.at(-1)!.of) script.pop();
  return script.length > 0;
}
