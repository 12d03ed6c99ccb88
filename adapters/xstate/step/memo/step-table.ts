import type { Transition } from '../../../../src/automaton/chart.js';
import { factKey } from '../../../../src/automaton/facts.js';
import { cached } from '../../../../src/automaton/lazy.js';
import { SequenceTable } from '../../../../src/automaton/sequence-table.js';
import { ANY_INPUTS, type Doubt, type InputValues, type Step } from '../../../../src/automaton/step.js';
import { ACTOR_CHANGES } from '../../../../src/automaton/waits.js';
import type { Run } from '../run.js';
import type { System } from '../system.js';
import type { Trigger } from '../triggers.js';

/** Hands out one object for equal steps. */
export class StepTable {
  private readonly steps = new Map<number, Step>();
  private readonly keys = new SequenceTable();
  private readonly numbers = new Map<Transition | string, number>();

  constructor(private readonly system: System) {}

  keyOf({ log }: Run, ...more: string[]): number {
    const numbers = [log.entryActions];
    const actors = ACTOR_CHANGES.map((change) => log.actors[change] ?? []);
    for (const list of [log.transitions, log.actions, log.visits, log.settles, log.endedTimers, ...actors, more]) {
      numbers.push(-1);
      for (const item of list)
        numbers.push(this.numbers.get(item) ?? cached(this.numbers, item, () => this.numbers.size));
    }
    const { fault } = log;
    if (fault) numbers.push(cached(this.numbers, factKey(fault), () => this.numbers.size));
    for (const remark of log.remarks) numbers.push(cached(this.numbers, factKey(remark), () => this.numbers.size));
    return this.keys.intern(numbers);
  }

  of({ key, event, label, timer }: Trigger, runs: readonly Run[], doubt: Doubt | undefined): Step {
    const { actions, entryActions, transitions, visits, settles, endedTimers, actors, fault, remarks } = runs[0]!.log;
    const when: readonly InputValues[] = runs[0]!.ways.areJoined ? ANY_INPUTS : runs.map(({ log }) => log.inputs);
    const uncertainty = runs[0]!.consulted > 0 || doubt ? JSON.stringify([when, doubt]) : '';
    return cached(this.steps, this.keyOf(runs[0]!, key, uncertainty), () => {
      for (const action of actions) this.system.notes.actions.add(action);
      if (event) this.system.notes.events.add(event.type);
      const isFree = when.some((inputs) => Object.keys(inputs).length === 0);
      return {
        event,
        label,
        when: isFree ? ANY_INPUTS : when,
        actions,
        entryActions,
        transitions,
        visits,
        settles,
        timers: timer || endedTimers.length > 0 ? { fired: timer, ended: endedTimers } : undefined,
        actors,
        doubt,
        fault,
        remarks: remarks.length > 0 ? remarks : undefined,
      };
    });
  }
}
