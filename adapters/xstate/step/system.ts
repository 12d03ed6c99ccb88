import { cached } from '../../../src/automaton/lazy.js';
import type { ActorOutcomes, Environment } from '../../../src/automaton/model.js';
import { Refinements } from '../../../src/automaton/refinements.js';
import { SequenceTable } from '../../../src/automaton/sequence-table.js';
import type { ValueTable } from '../../../src/automaton/values.js';
import { LabelTable } from '../../../src/code/live/heap.js';
import { Surroundings } from '../../../src/code/live/outer/surroundings.js';
import { type Features, featuresOf } from '../chart/features.js';
import { isMachine, type Machine } from '../chart/internals.js';
import type { Invoke } from '../chart/rules.js';
import type { Slot } from '../chart/store.js';
import { MachineSurvey } from '../chart/survey.js';
import type { XStateOptions } from '../options.js';
import { Families, type Family } from './actors/families.js';
import { HeldRefs } from './actors/held-refs.js';
import { ActorRef, type Identity, Registry, type RunningStep } from './actors/refs.js';
import { Conducts } from './calls/conducts.js';
import { DeterminismCheck } from './calls/determinism.js';
import { Component } from './component.js';
import { noteConstants, XSTATE_CONSTRUCTORS } from './constants.js';
import { MOST_COMPONENTS } from './limits.js';
import { LoadedValues } from './loaded-values.js';
import { Mail } from './mail.js';
import { Influence } from './notes/influence.js';
import { Notes } from './notes/notes.js';
import { reviewComponent } from './notes/remarks.js';
import { Abandon } from './signals.js';

export interface Setup {
  readonly machine: Machine;
  readonly options: XStateOptions;
  /** Whether it was a plain config, in which nothing is expected to have an implementation. */
  readonly isConfig: boolean;
  /** Off only to compare the fast path with plain stepping. */
  readonly remembers: boolean;
  readonly countsRejections?: boolean;
}

type Traits = Omit<Identity, 'index' | 'component' | 'ref' | 'family'>;

/** What all the steps of one exploration share. */
export class System {
  readonly options: XStateOptions;
  readonly isConfig: boolean;
  readonly remembers: boolean;
  readonly guardsAreFree: boolean;
  readonly values: ValueTable;
  readonly refinements: Refinements;
  readonly surroundings: Surroundings;
  readonly mail: Mail;
  /** Whether a promise with no onError rejects. */
  readonly countsRejections: boolean;
  readonly labels: LabelTable;
  readonly lists = new SequenceTable();
  readonly notes: Notes;
  readonly influence = new Influence();
  readonly determinism = new DeterminismCheck();
  readonly conducts: Conducts;
  readonly loaded: LoadedValues;
  readonly survey: MachineSurvey;
  readonly registry = new Registry(this);
  readonly components: Component[] = [];
  readonly root: Component;
  /** The root's is the first. */
  readonly identities: Identity[] = [];
  /** Among the root's words. */
  readonly slots: Readonly<Record<'status' | 'timers', Slot>>;
  readonly families: Families;
  readonly features = (): Features => featuresOf(this.root.chart.machine);
  readonly heldRefs = new HeldRefs();
  /** Told when a step looks for the timers with an id, and when it starts or ends one. */
  onTimer: ((owner: Identity, id: unknown, changes: boolean) => void) | undefined;
  /** The step that is being worked out. */
  run!: RunningStep;
  private readonly identityByKey = new Map<string, Identity>();
  private readonly numbers = new Map<unknown, number>();

  constructor(
    { machine, options, isConfig, remembers, countsRejections = false }: Setup,
    readonly environment: Environment,
  ) {
    [this.options, this.isConfig, this.remembers] = [options, isConfig, remembers];
    this.guardsAreFree = environment.guards === 'free' || options.guardsAreFree === true;
    this.countsRejections = countsRejections;
    this.values = environment.values;
    const refinements = environment.refinements ?? new Refinements();
    this.refinements = refinements;
    this.surroundings = refinements.keep(
      Surroundings,
      () => new Surroundings(XSTATE_CONSTRUCTORS, () => refinements.restart()),
    );
    this.conducts = refinements.keep(Conducts, () => new Conducts(this.surroundings));
    this.loaded = new LoadedValues(this.surroundings, options.mayTakeFromSurroundings);
    this.labels = new LabelTable(this.values, this.surroundings);
    if (!this.guardsAreFree) this.surroundings.addConstants([environment.events, environment.actors]);
    this.notes = new Notes(this.guardsAreFree ? new Map() : environment.unknownFields);
    this.survey = new MachineSurvey(machine, this.conducts.eventsAwaitedBy);
    this.mail = new Mail(this.survey, refinements);
    this.root = this.component('', machine);
    const { layout } = this.root.chart;
    this.slots = { status: layout.small(3), timers: layout.whole() };
    this.families = new Families(this.root.chart);
    const absent = {
      src: undefined,
      body: undefined,
      key: undefined,
      parent: undefined,
      systemId: undefined,
      invoke: undefined,
      site: undefined,
    };
    this.identity(
      { ...absent, name: '', id: machine.id, kind: 'machine', logic: machine, aliases: [], syncSnapshot: false },
      0,
    );
  }

  component(name: string, machine: Machine, ancestors: readonly Machine[] = []): Component {
    const namesakes = this.components.filter((each) => each.name === name);
    const known = namesakes.find(({ chart }) => chart.machine === machine);
    if (known) return known;
    if (this.components.length >= MOST_COMPONENTS) {
      throw new Abandon(
        `More than ${MOST_COMPONENTS} different child machines are started, and no further ones are explored.`,
      );
    }
    const component = new Component(this, machine, name, namesakes.length === 0 ? name : `${name} ${namesakes.length}`);
    this.components.push(component);
    reviewComponent(this, component);
    this.loaded.add(machine);
    if (!this.guardsAreFree) noteConstants(this.surroundings, component.chart, name === '');
    // Formulas may name the states of an invoked machine even if it is never started.
    for (const { name: child, logic, definition } of component.chart.parts.flatMap(({ invokes }) => invokes)) {
      const isExplored = isMachine(logic) && !this.outcomesOf([definition.id, definition.src, child]);
      if (!isExplored || logic === machine || ancestors.includes(logic) || this.components.length * 2 > MOST_COMPONENTS)
        continue;
      this.component(component.childName(child, logic), logic, [...ancestors, machine]);
    }
    return component;
  }

  identity(traits: Traits, generation: number): Identity {
    const { name, id, key, parent, kind, logic, systemId, syncSnapshot, invoke } = traits;
    const [byValue, byObject] = [
      [id, key, systemId].map((value) => this.values.intern(value)),
      [logic, invoke].map((each) => cached(this.numbers, each, () => this.numbers.size)),
    ];
    return cached(
      this.identityByKey,
      `${generation} ${parent?.index} ${kind} ${syncSnapshot} ${byValue} ${byObject} ${name}`,
      () => {
        const madeUp = `x:${name}${generation > 0 ? `:${generation}` : ''}`;
        const identity: Identity = {
          ...traits,
          index: this.identities.length,
          id: id ?? madeUp,
          key: key ?? madeUp,
          family: this.familyFor(parent, invoke),
          component: isMachine(logic) ? this.component(name, logic) : undefined,
          ref: new ActorRef(this, () => identity),
        };
        this.identities.push(identity);
        return identity;
      },
    );
  }

  familyFor(parent: Identity | undefined, invoke: Invoke | undefined): Family {
    return parent?.parent ? parent.family : this.families.of(invoke);
  }

  /** What the option `actors` says of an actor that goes by these names. */
  outcomesOf(aliases: readonly string[]): ActorOutcomes | undefined {
    const { actors = {} } = this.environment;
    const alias = aliases.find((each) => Object.hasOwn(actors, each));
    return alias === undefined ? undefined : actors[alias];
  }

  /** The names of the actors that are not run, and whose snapshots some code looks at. */
  get watched(): Set<string> {
    return this.refinements.keep(System, () => new Set());
  }

  /** Whether an actor is a promise that a fair run does not leave waiting. */
  isAwaited({ kind, aliases }: Pick<Identity, 'kind' | 'aliases'>): boolean {
    const outcomes = this.outcomesOf(aliases);
    return kind === 'promise' && (outcomes?.outputs?.length !== 0 || Boolean(outcomes.errors?.length));
  }
}
