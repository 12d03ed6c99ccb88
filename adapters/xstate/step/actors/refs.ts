import { Unknown } from '../../../../src/automaton/unknown.js';
import { declareOwn, hostFunction, shield } from '../../../../src/code/live/index.js';
import type { Features } from '../../chart/features.js';
import type { LogicKind } from '../../chart/internals.js';
import type { ChartSite, Invoke } from '../../chart/rules.js';
import type { MachineSurvey } from '../../chart/survey.js';
import type { Component } from '../component.js';
import type { Key } from '../context-slots.js';
import type { Mail } from '../mail.js';
import type { Notes } from '../notes/notes.js';
import type { Family } from './families.js';

const OUT_OF_SIGHT = new Unknown('belongs to an actor that is not explored');

/** What is fixed about an actor when it is made. Equal identities are one object. */
export interface Identity {
  readonly index: number;
  /** As formulas and scenarios call it. '' for the root. */
  readonly name: string;
  /** A string, or unknown. */
  readonly id: unknown;
  /** Its place among its parent's children. */
  readonly key: unknown;
  readonly parent: Identity | undefined;
  /** Where it is kept between steps. The root's is the common one. */
  readonly family: Family;
  readonly kind: LogicKind;
  /** Set for a machine. */
  readonly component: Component | undefined;
  /** What it was made from: a machine, or the name of another logic. */
  readonly logic: unknown;
  /** The name of its logic or the logic itself, where it is plain which. */
  readonly src: unknown;
  /** The function of a promise or a callback, where all actors of this identity have the same. */
  readonly body: object | undefined;
  /** The names under which the option `actors` may list its outcomes. */
  readonly aliases: readonly string[];
  readonly systemId: unknown;
  readonly syncSnapshot: boolean;
  readonly invoke: Invoke | undefined;
  /** Where in its parent it was made. */
  readonly site: ChartSite | undefined;
  readonly ref: ActorRef;
}

/** What the stand-ins that the user's code holds may ask of the step that is being worked out. */
export interface RunningStep {
  readonly children: readonly { readonly identity: Identity; readonly ref: ActorRef; readonly isRegistered: boolean }[];
  readonly outbox: [ActorRef, unknown][];
  readonly call: ActiveCall | undefined;
  actorAt(ref: ActorRef): { snapshot(): object } | undefined;
  shielded(value: unknown, path: string): unknown;
}

/** The call of one of the user's functions that is under way. */
export interface ActiveCall {
  /** It has read a field of a context. */
  handOut(key: Key, value: unknown): void;
  /** It has been given a value that it must leave as it is. */
  protect(value: unknown): void;
}

interface RefSetting {
  readonly run: RunningStep;
  readonly registry: Registry;
  readonly survey: MachineSurvey;
  readonly notes: Notes;
  readonly mail: Mail;
  features(): Features;
}

/** What the user's code gets in place of an actor. It stands for whichever actor has its identity in the running step. */
export class ActorRef {
  readonly #system: RefSetting;
  /** Undefined for an actor outside the machine. */
  readonly #identity: () => Identity | undefined;

  constructor(system: RefSetting, identity: () => Identity | undefined) {
    this.#system = system;
    this.#identity = identity;
  }

  static identityOf(ref: ActorRef): Identity | undefined {
    return ref.#identity();
  }

  get id(): unknown {
    return this.#given('id');
  }

  get systemId(): unknown {
    return this.#system.features().systemId ? this.#given('systemId') : undefined;
  }

  get src(): unknown {
    const identity = this.#identity();
    return this.#system.run.shielded(
      identity?.parent ? (identity.src ?? OUT_OF_SIGHT) : OUT_OF_SIGHT,
      'the src of an actor',
    );
  }

  get logic(): unknown {
    return this.#identity()?.component?.chart.machine ?? shield(OUT_OF_SIGHT, 'the logic of an actor');
  }

  get ref(): ActorRef {
    return this;
  }

  get select(): unknown {
    const select = (selector: (snapshot: unknown) => unknown) => ({
      get: () => selector(this.getSnapshot()),
      subscribe: this.subscribe,
    });
    return this.#system.features().select ? select : undefined;
  }

  get sessionId(): string {
    return `x:${this.#identity()?.index ?? 'outside'}`;
  }

  get system(): object {
    return this.#system.registry;
  }

  get _parent(): ActorRef | undefined {
    return this.#identity()?.parent?.ref;
  }

  readonly send = hostFunction(
    'command',
    (event: unknown): void => void this.#system.run.outbox.push([this, event]),
    (event) => this.#system.mail.release(this.#identity()?.component, event),
  );

  getSnapshot(): unknown {
    const { run } = this.#system;
    return run.shielded(run.actorAt(this)?.snapshot() ?? OUT_OF_SIGHT, 'getSnapshot()');
  }

  getPersistedSnapshot(): unknown {
    return shield(OUT_OF_SIGHT, 'getPersistedSnapshot()');
  }

  subscribe(): unknown {
    return shield(OUT_OF_SIGHT, 'subscribe()');
  }

  on(): unknown {
    return shield(OUT_OF_SIGHT, 'on()');
  }

  toJSON(): string {
    const identity = this.#identity();
    return identity ? `[actor ${identity.name || 'self'}]` : '[actor outside]';
  }

  /** Whoever starts the machine chooses these for the root. */
  #given(key: 'id' | 'systemId'): unknown {
    const identity = this.#identity();
    return this.#system.run.shielded(identity?.parent ? identity[key] : OUT_OF_SIGHT, `the ${key} of an actor`);
  }
}

/** Reading one of these members of a stand-in gives an unknown. */
function leaveUnknown({ prototype }: { prototype: object }, keys: readonly string[]): void {
  for (const key of keys) Object.defineProperty(prototype, key, { get: () => shield(OUT_OF_SIGHT, key) });
}

leaveUnknown(ActorRef, ['options', 'clock', 'logger', 'start', 'stop', '_snapshot', '_processingStatus', '_send']);

/** What the user's code gets as `system`. */
export class Registry {
  readonly #system: RefSetting;
  readonly #outside: ActorRef;

  constructor(system: RefSetting) {
    this.#system = system;
    this.#outside = new ActorRef(system, () => undefined);
  }

  readonly get = (systemId: unknown): unknown => {
    const { run, survey, notes } = this.#system;
    const ids = [systemId, ...run.children.map(({ identity }) => identity.systemId)];
    const unknown = ids.find((id) => id instanceof Unknown);
    const actor = run.children.find((each) => each.isRegistered && each.identity.systemId === systemId);
    if (actor || unknown) return actor?.ref ?? shield(unknown, 'system.get()');
    if (survey.registers(String(systemId))) return undefined;
    notes.assumptions.add(`The system id ${String(systemId)} names an actor outside the machine.`);
    return this.#outside;
  };

  get getAll(): unknown {
    return this.#system.features().getAll ? this.#getAll : undefined;
  }

  readonly #getAll = (): object => {
    const registered = this.#system.run.children.filter(({ isRegistered }) => isRegistered);
    return Object.fromEntries(registered.map(({ identity, ref }) => [identity.systemId, ref]));
  };
}

leaveUnknown(Registry, ['inspect', 'getSnapshot', 'scheduler', 'start', '_clock', '_logger']);
declareOwn(ActorRef.prototype);
declareOwn(Registry.prototype);
