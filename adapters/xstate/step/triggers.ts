import type { Family } from './actors/families.js';
// What can begin a step: an event from outside, a timer, or something that a child actor does by itself.

import { cached, once } from '../../../src/automaton/lazy.js';
import type { Doubt, StepEvent } from '../../../src/automaton/step.js';
import { isUnknown, Unknown } from '../../../src/automaton/unknown.js';
import { holdsUnknown, openEnded } from '../../../src/code/live/index.js';
import { matchesDescriptor } from '../chart/internals.js';
import { ROUTE } from '../chart/rules.js';
import { type Actor, NOT_RUN } from './actors/actor.js';
import { MachineActor } from './actors/machine-actor.js';
import { describeTimer, isRace, mayFire, pendingTimers } from './actors/timers.js';
import { type Component, isWildcard, standInFor } from './component.js';
import { NO_REJECTIONS, OUTCOMES_SUFFICE } from './notes/assumptions.js';
import { Unsampled } from './notes/notes.js';
import type { Run } from './run.js';
import type { System } from './system.js';

export interface Trigger {
  /** Tells it from the other triggers of a state. */
  readonly key: string;
  readonly event: StepEvent | undefined;
  readonly label?: string | undefined;
  /** The name of the timer that it fires, and whether another may be due first. */
  readonly timer?: string;
  readonly isRace?: boolean;
  /** Whether it is a step even if it fires no transition. */
  readonly isAlwaysStep?: boolean;
  /** Set where unknowns decide whether it can happen at all. */
  readonly doubt?: Doubt | undefined;
  /** Exact triggers to use in its place if the machine reads the payload. Slow. */
  readonly refine?: () => readonly Trigger[] | undefined;
  happen(run: Run): void;
}

const ANY_OTHER_TYPE = new Unknown('may be any type that the wildcard matches');

function knownPart(event: unknown, type: string): StepEvent {
  const known = Object.entries(isUnknown(event) ? {} : (event as object)).filter(([, value]) => !holdsUnknown(value));
  return Object.assign({ type }, Object.fromEntries(known), { type });
}

function actorOf(run: Run, component: Component): Actor {
  const families = run.system.identities.filter((each) => each.component === component).map(({ family }) => family);
  return run.childrenIn(families).find(({ identity }) => identity.component === component)!;
}

export class Triggers {
  private readonly outside = new Map<Component, readonly (readonly Trigger[])[]>();
  private readonly unsampled = new Map<string, Unsampled>();

  constructor(private readonly system: System) {}

  /** The events that the environment may send to an actor, in one group for each type. */
  sentTo(component: Component, id?: unknown): readonly (readonly Trigger[])[] {
    return cached(this.outside, component, () =>
      this.typesFor(component, id).map((type) => this.samplesOf(component, type)),
    );
  }

  ofTimer(run: Run, index: number): Trigger[] {
    const { pending } = run.timers;
    if (!mayFire(pending, index)) return [];
    const { event } = pending[index]!;
    const isUncertain = pending.length > 1 && pending.some(({ delay }) => isUnknown(delay));
    const { label } = describeTimer(pending[index]!);
    const { name } = pendingTimers(this.system, run.timers.list)[index]!;
    const { type } = Object(event);
    return [
      {
        key: `timer ${name} ${this.system.values.intern(event)}`,
        event: knownPart(event, typeof type === 'string' ? type : standInFor('*')),
        label,
        timer: name,
        isRace: isRace(pending),
        isAlwaysStep: true,
        doubt: isUncertain ? { trigger: 'timers', exhaustive: true } : undefined,
        happen: (each) => each.timers.fire(index),
      },
    ];
  }

  ofChild(run: Run, family: Family, index: number): readonly Trigger[] {
    const child = run.childrenIn([family])[index]!;
    if (child.status !== 'active') return [];
    if (child instanceof MachineActor) return this.sentTo(child.component, child.identity.id).flat();
    const { kind, aliases, name, syncSnapshot } = child.identity;
    const parent = child.parent;
    const awaits = (prefix: string) =>
      parent instanceof MachineActor && parent.component.awaits(child.typeOfEvent(prefix), parent.store);
    const { outputs, errors } = this.system.outcomesOf(aliases) ?? {};
    const unknown = (list: 'outputs' | 'errors') => {
      const alias = child.identity.invoke?.name ?? aliases[0] ?? name;
      return [cached(this.unsampled, `${list} ${alias}`, () => Unsampled.outcome(alias, list))];
    };
    const trigger = (prefix: string, verb: string, payload: object, happen: (actor: Actor) => void): Trigger => ({
      key: `${prefix}${child.identity.index} ${this.system.values.intern(payload)}`,
      event: knownPart(payload, child.typeOfEvent(prefix)),
      label: `${name} ${verb}`,
      isAlwaysStep: prefix !== 'xstate.snapshot.',
      // Only a promise is sure to do anything at all.
      doubt: kind === 'promise' || !holdsUnknown(payload) ? undefined : { trigger: name, exhaustive: false },
      happen: (each) => happen(each.childrenIn([family])[index]!),
    });
    const mayEnd =
      kind === 'promise' || (kind === 'observable' && (this.system.watched.has(name) || awaits('xstate.done.actor.')));
    const mayFail =
      (kind === 'promise' && this.system.countsRejections) || (kind !== 'reducer' && awaits('xstate.error.actor.'));
    if (kind === 'promise' && !mayFail && !errors) this.assume(NO_REJECTIONS);
    if (outputs?.length || errors?.length) this.assume(OUTCOMES_SUFFICE);
    return [
      ...(outputs ?? (mayEnd ? unknown('outputs') : [])).map((output) =>
        trigger('xstate.done.actor.', 'is done', { output }, (actor) => actor.finish(output)),
      ),
      ...(errors ?? (mayFail ? unknown('errors') : [])).map((error) =>
        trigger('xstate.error.actor.', 'fails', { error }, (actor) => actor.fail(error, undefined)),
      ),
      ...(syncSnapshot && (kind === 'observable' || kind === 'reducer')
        ? [trigger('xstate.snapshot.', 'changes', { snapshot: NOT_RUN }, (actor) => actor.announce())]
        : []),
    ];
  }

  private typesFor(component: Component, id: unknown): string[] {
    const { environment, mail, root, guardsAreFree } = this.system;
    const listed = Object.keys(environment.events ?? {});
    const matched = listed.filter((type) =>
      component.descriptors.some((descriptor) => matchesDescriptor(type, descriptor)),
    );
    const types = new Set([...component.descriptors, ...matched, ...mail.reservedFor(component)]);
    const hasUnseen = guardsAreFree || this.system.options.mayHideActors;
    if (component === root) return [...types, ...(hasUnseen ? this.fromUnseenActors(component) : [])];
    const internal = [...types].filter(
      (type) =>
        !(listed.includes(type) && !root.descriptors.includes(type)) && mail.isLeftToMachines(component, id, type),
    );
    if (internal.length > 0) this.assume(`${component.name} gets ${internal.join(', ')} only from machines.`);
    return [...types].filter((type) => !internal.includes(type));
  }

  /** Actors spawned in code that is not run may finish or fail at any time. */
  private fromUnseenActors({ chart }: Component): string[] {
    const invoked = new Set(chart.parts.flatMap(({ invokes }) => invokes.map(({ definition }) => definition.id)));
    const types = new Set(chart.rules.map(({ definition }) => definition.eventType));
    return [...types].filter((type) => {
      const id = /^xstate\.(?:done\.actor|error\.actor|snapshot)\.(.*)/s.exec(type)?.[1];
      return this.system.isConfig && id !== undefined && !invoked.has(id);
    });
  }

  private samplesOf(component: Component, descriptor: string): Trigger[] {
    const { environment, options, guardsAreFree } = this.system;
    const isOpen = isWildcard(descriptor);
    const type = isOpen ? standInFor(descriptor) : descriptor;
    const unknown = Unsampled.payload(descriptor);
    const isDoubtful =
      !Object.hasOwn(environment.events ?? {}, descriptor) && this.system.mail.offer(component, descriptor);
    const trigger = (payload: object, key: string): Trigger => {
      const event = Object.assign({ type }, payload, { type: isOpen ? ANY_OTHER_TYPE : type });
      return {
        key: `event ${JSON.stringify([component.name, type, key])}`,
        event: knownPart(event, type),
        label: component.name ? `${type} to ${component.name}` : undefined,
        doubt: isDoubtful ? { trigger: `${type} to ${component.name}`, exhaustive: false } : undefined,
        happen(run) {
          if (key === '') run.payload = unknown;
          if (isOpen) run.standIn = type;
          (component.name ? actorOf(run, component) : run.root).receive(event);
        },
      };
    };
    const all = (samples: readonly object[]) => samples.map((sample, index) => trigger(sample, String(index)));

    const { events = {} } = environment;
    if (Object.hasOwn(events, descriptor)) {
      const samples = events[descriptor]!;
      this.assume(
        samples.length > 0
          ? `The samples of ${descriptor} stand for all its payloads.`
          : `${descriptor} is never sent from outside, nor by a callback or a custom action after its step.`,
      );
      return all(samples);
    }
    if (descriptor === ROUTE) {
      const routes = component.chart.nodes.filter(({ definition: { config } }) => config.route && config.id);
      return all(routes.map(({ definition }) => ({ to: `#${definition.id}` })));
    }
    const withOrigin = (sample: object) => {
      const copy: Record<PropertyKey, unknown> = { ...sample };
      for (const key of Reflect.ownKeys(copy)) if (isUnknown(copy[key])) copy[key] = unknown;
      return copy;
    };
    const typed = once(() => {
      const samples =
        isOpen || guardsAreFree ? undefined : options.payloadSamples?.(component.chart.machine.config, type);
      return samples?.length ? all(samples.map(withOrigin)) : undefined;
    });
    return [{ ...trigger(openEnded({}, unknown), ''), refine: typed }];
  }

  private assume(sentence: string): void {
    this.system.notes.assumptions.add(sentence);
  }
}
