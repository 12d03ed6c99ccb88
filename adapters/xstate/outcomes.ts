import type { Transition } from '../../src/automaton/chart.js';
import { cached } from '../../src/automaton/lazy.js';
import { ANY_INPUTS, type Doubt, type InputValues, type Step } from '../../src/automaton/step.js';
import { MOST_MICROSTEPS, MOST_OUTCOMES, MOST_STARTS } from './limits.js';
import type { Sighting } from './notes.js';
import { STATUSES } from './runtime/actor.js';
import { Ways } from './runtime/loops.js';
import { type Choice, Run } from './runtime/run.js';
import { Abandon, Endless } from './signals.js';
import { type Slot, Store, valueIn } from './store.js';
import type { System } from './system.js';
import type { Trigger } from './triggers.js';

/** A step that never ends shows only its beginning. */
const SHOWN_OF_ENDLESS_STEP = 12;

export interface Outcome {
  readonly step: Step;
  /** The root's words after it, and which of their slots it set. */
  readonly store: Store;
}

/** All the steps that some triggers begin in one state. */
export class Outcomes {
  readonly all: Outcome[] = [];
  /** The slots of the root that they depend on. */
  readonly read: Slot[] = [];
  /** Why there may be more. */
  gap: string | undefined;

  constructor(
    private readonly system: System,
    private readonly steps: StepTable,
    private readonly words: readonly number[],
  ) {}

  /** A new run from the state. */
  begin(script: Choice[] = [], ways = new Ways(), isStart = false): Run {
    return new Run(this.system, new Store(this.words.slice(), this.read), script, ways, isStart);
  }

  add(trigger: Trigger): void {
    const runs: Run[] = [];
    const sightings: Sighting[] = [];
    const script: Choice[] = [];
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
      sightings.push(...run.sightings);
      isDoubtful ||= script.length > 0;
      script.length = run.chosen;
      if (ending === 'step') {
        runs.push(run);
        if (isDoubtful) for (const transition of run.log.fired) ways.covered.add(transition);
      } else if (ending === 'nothing') isExhaustive = false;
      if (++ways.count > MOST_OUTCOMES) {
        this.gap = `Unknowns let one step go more than ${MOST_OUTCOMES} ways, and the rest were not explored.`;
        isExhaustive = false;
        break;
      }
    } while (advance(script));
    for (const sighting of sightings) this.system.notes.add(sighting);

    const groups = runs.length > 1 ? this.alike(runs) : runs.map((run) => [run]);
    const isCertain = !isDoubtful || (isExhaustive && groups.length === 1);
    const doubt = trigger.doubt ?? (isCertain ? undefined : { trigger: trigger.key, exhaustive: isExhaustive });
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
    }
    return trigger.isAlwaysStep || run.log.transitions.length > 0 || run.log.fault ? 'step' : 'nothing';
  }

  private endless(run: Run, { certain }: Endless): void {
    const { root, log, store } = run;
    const { actor, site } = run.latest ?? { actor: root, site: root.component.chart.siteOf(root.component.chart.root) };
    const subject = actor.subjectOf(site);
    const message = certain
      ? `Eventless transitions or raised events go round through ${subject} for ever, so the step never ends.`
      : `A step through ${subject} has not ended after ${run.spawned > MOST_STARTS ? `starting ${MOST_STARTS} actors` : `${MOST_MICROSTEPS} microsteps`}.`;
    if (!certain) this.gap = `${message} Where it leads was not explored.`;
    log.transitions.splice(
      0,
      Number.POSITIVE_INFINITY,
      ...log.transitions.filter((each, i) => i < SHOWN_OF_ENDLESS_STEP || log.transitions.indexOf(each) === i),
    );
    log.actions.splice(
      0,
      Number.POSITIVE_INFINITY,
      ...log.actions.filter((each, i) => i < SHOWN_OF_ENDLESS_STEP || log.actions.indexOf(each) === i),
    );
    log.entryActions = 0;
    log.fault = { kind: 'endless-step', subject, message, locate: site.locate };
    const { slots } = this.system;
    store.revertTo(new Store([...this.words]));
    store.set(slots.status, STATUSES.indexOf('error'));
    store.set(slots.timers, 0);
    store.set(slots.children, 0);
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
function advance(script: Choice[]): boolean {
  while (script.length > 0 && ++script.at(-1)!.taken === script.at(-1)!.of) script.pop();
  return script.length > 0;
}

/** Hands out one object for equal steps. */
export class StepTable {
  private readonly steps = new Map<string, Step>();
  private readonly numbers = new Map<Transition | string, number>();

  constructor(private readonly system: System) {}

  keyOf({ log }: Run): string {
    let key = `${log.entryActions}`;
    for (const list of [log.transitions, log.actions, log.visits, log.settles]) {
      key += ';';
      for (const item of list)
        key += `${this.numbers.get(item) ?? cached(this.numbers, item, () => this.numbers.size)},`;
    }
    return log.fault ? `${key} ${log.fault.kind} ${log.fault.subject} ${log.fault.message}` : key;
  }

  of({ key, event, label }: Trigger, runs: readonly Run[], doubt: Doubt | undefined): Step {
    const { actions, entryActions, transitions, visits, settles, fault } = runs[0]!.log;
    const when: readonly InputValues[] = runs[0]!.ways.areJoined ? ANY_INPUTS : runs.map(({ log }) => log.inputs);
    const uncertainty = runs[0]!.consulted > 0 || doubt ? JSON.stringify([when, doubt]) : '';
    return cached(this.steps, `${key}\n${this.keyOf(runs[0]!)}\n${uncertainty}`, () => {
      for (const action of actions) this.system.notes.actions.add(action);
      if (event) this.system.notes.events.add(event.type);
      visits.delete('');
      const isFree = when.some((inputs) => Object.keys(inputs).length === 0);
      return {
        event,
        label,
        when: isFree ? ANY_INPUTS : when,
        actions,
        entryActions,
        transitions,
        visits: [...visits],
        settles,
        doubt,
        fault,
      };
    });
  }
}
