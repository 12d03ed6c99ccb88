// One machine under one set of options: started, and searched at the finest precision that it affords.
import { KripkitError } from '../../../src/automaton/errors.js';
import type { Environment } from '../../../src/automaton/model.js';
import { suggest } from '../../../src/automaton/suggest.js';
import {
  Constant,
  Gap,
  initialValueOf,
  optionsOf,
  type Path,
  Ref,
  type Slot,
  TRUE,
  UNDEFINED,
  Work,
} from '../../../src/code/interpret/index.js';
import type { FunctionCode } from '../../../src/code/ir/ir.js';
import { placeOf, type Syntax, walk } from '../../../src/code/ir/syntax.js';
import { checkEnvironment } from '../../data/environment.js';
import { domainOf, isPresence } from '../shape/candidates.js';
import { Domain } from '../shape/domain.js';
import { eventParameterOf, idOfEntry, outsideTriggers } from '../shape/events.js';
import { displayName, type Field, pathOf, withDescendants } from '../shape/fields.js';
import type { Machine } from '../shape/find.js';
import { settingFor } from '../shape/survey.js';
import { APART, Precision, startedSlot } from '../steps/precision.js';
import { type Graph, Search } from '../steps/search.js';
import { startWorld } from '../steps/start.js';
import { Definite, type StateField, valueAt } from '../steps/state.js';
import { actorOf, awaitedNameAt } from '../steps/task-names.js';
import type { Trigger } from '../steps/triggers.js';
import type { World } from '../steps/world.js';
import { contextOf, slotsFor } from './context.js';
import { type Limits, type Refinement, refine } from './refine.js';

/** How many values beyond its largest bound a counter keeps, and how many one that a property reads does. */
const SPARE_VALUES = 4;
const OBSERVED_VALUES = 256;
const MOST_VALUES = 2048;
const WORTH_A_HEAD_START = 30_000;

/** The name of the constant that holds an object: `IDLE`, or `idle` for `states.idle`. */
function constantNameOf({ reading }: Machine, ref: Ref): string | undefined {
  if (ref.kind === 'function' || ref.site.details.name !== undefined) return undefined;
  const named = reading.variables();
  const inside = named.flatMap(([, value]) =>
    value instanceof Ref
      ? [...value.cells.values()].map((cell) => [String(cell.key), initialValueOf(cell)] as const)
      : [],
  );
  return [...inside, ...named].find(
    ([name, value]) => value === ref && !/^(initial|default|current)|state$/.test(name),
  )?.[0];
}

export class Instance {
  readonly world: World;
  readonly context: Map<string, Field>;
  readonly eventTypes: string[];
  readonly outside: Trigger[];
  /** The states that the option `final` names. */
  readonly finals: ReadonlySet<string>;
  readonly coarsest: Precision;
  /** The work of the coarsest search. */
  cost = 0;

  constructor(
    readonly machine: Machine,
    readonly options: Environment,
    readonly limits: Limits,
  ) {
    const { survey, state } = machine;
    this.context = contextOf(machine);
    const fields = [...this.context.keys()];
    const common = { ...options, actors: undefined, input: undefined };
    const template = this.stateField();
    const states = template.domain.members.flatMap(({ name, aliases = [] }) => [name, ...aliases]);
    checkEnvironment({ ...common, events: undefined }, { states, fields, events: [] });
    this.finals = new Set(
      (options.final ?? []).map((name) => {
        if (states.includes(name)) return template.domain.named(name)!.name;
        throw new KripkitError('unknown-name', `The option "final" names "${name}", but there is no such state.`, {
          hint: suggest(name, states, 'states'),
        });
      }),
    );
    this.world = this.start(template, limits);
    const chosen = new Map(machine.entries.map((entry) => [idOfEntry(entry), entry]));
    const entries = [...chosen].map(([id, entry]) => {
      const touches = survey.touches(id);
      return { entry, touches, event: touches ? eventParameterOf(entry, survey.usage, template.domain) : undefined };
    });
    ({ types: this.eventTypes, triggers: this.outside } = outsideTriggers(entries, options));
    checkEnvironment(common, { states, fields, events: this.eventTypes });
    this.checkActors();
    this.coarsest = new Precision(
      new Set([...pathOf(state).flatMap(({ slots }) => slots), this.world.handle.cell('value').slot]),
    );
  }

  /** The finest graph that the work allows. */
  search(doubtsIn: Refinement['doubtsIn']): Graph {
    const { machine, options, limits } = this;
    const { survey } = machine;
    const slotsNamed = (names: Iterable<string>) =>
      [...names].flatMap((name) => this.context.get(name) ?? []).flatMap((field) => slotsFor(field, machine));
    const [exact, observed] = [slotsNamed(options.exact ?? []), slotsNamed(options.observed?.fields ?? [])];
    const essential = [...this.coarsest.slots];
    const free =
      options.guards === 'free'
        ? survey.fields
            .filter(({ value }) => !optionsOf(value).some((atom) => atom instanceof Ref && atom.kind === 'task'))
            .flatMap(({ slots }) => slots)
        : [];
    const refused = new Set(
      [...slotsNamed(options.unknownFields.keys()), ...free].filter((slot) => !essential.includes(slot)),
    );
    const bounds = this.bounds();
    const capacityOf = (slot: Slot) =>
      exact.includes(slot)
        ? Number.POSITIVE_INFINITY
        : Math.min(
            MOST_VALUES,
            (essential.includes(slot) ? MOST_VALUES : observed.includes(slot) ? OBSERVED_VALUES : SPARE_VALUES) +
              (bounds.get(slot) ?? 0),
          );
    // With nothing tracked there is one state, so the background is found at less cost.
    if (survey.cost > WORTH_A_HEAD_START && !survey.gap)
      new Search(this.world, new Precision(), () => this.outside, new Work(limits.first)).run();
    // Whether an actor is running has no doubtful answer, so the start of one that a formula names is always kept.
    const actors = [...survey.world.background.tasks].filter((site) => options.observed?.actor(actorOf(site) ?? ''));
    const vital = [...exact.filter((slot) => !refused.has(slot)), ...actors.map(startedSlot)];
    const { graph, cost } = refine(this.coarsest.with(vital.length > 0 ? [...vital, APART] : []), {
      doubtsIn,
      world: this.world,
      search: (precision, work) => new Search(this.world, precision, () => this.outside, work, capacityOf).run(),
      observed,
      shown: slotsNamed(
        [...this.context]
          .filter(([, field]) => withDescendants(field).some(({ changes }) => changes))
          .map(([name]) => name),
      ),
      refused,
      isBounded: (slot) => bounds.has(slot) || observed.includes(slot),
      limits: exact.length > 0 ? { ...limits, first: 20 * limits.first } : limits,
    });
    this.cost = cost;
    return graph;
  }

  /** For each number that the code compares with constants, the largest of them. */
  private bounds(): Map<Slot, number> {
    const { fields, usage } = this.machine.survey;
    const bounds = new Map<Slot, number>();
    const slots = new Set([
      ...fields.flatMap((field) => field.slots),
      ...[...this.machine.survey.world.background.entries.keys()].map(({ slot }) => slot),
    ]);
    for (const slot of slots) {
      const numbers = usage
        .testsOf(slot)
        .flatMap(({ constant }) =>
          typeof constant?.value === 'number' && Number.isFinite(constant.value) ? Math.abs(constant.value) : [],
        );
      if (numbers.length > 0) bounds.set(slot, Math.max(...numbers));
    }
    return bounds;
  }

  private stateField(): Omit<StateField, 'root'> {
    const { state, survey } = this.machine;
    const { subject, usage } = survey;
    const isPublic = state.root.kind === 'object' && (subject.isPublic?.(state.keys[0]!) ?? true);
    const common = { keys: state.keys, name: displayName(state), isPublic };
    if (!isPresence(state, usage))
      return { ...common, domain: domainOf(state, usage, (ref) => constantNameOf(this.machine, ref)) };
    const domain = new Domain(false);
    return { ...common, domain, presence: [domain.add(UNDEFINED, 'empty'), domain.add(TRUE, 'held')] };
  }

  private start(template: Omit<StateField, 'root'>, limits: Limits): World {
    const { reading, survey, state: field, names } = this.machine;
    const { subject, touches } = survey;
    const setting = {
      ...settingFor(reading, subject),
      scope: {
        ...survey.world.setting.scope,
        touches,
        reachedFrom: (code: FunctionCode) => [
          code,
          ...survey.usage.reachedFrom(code).flatMap(({ leadsTo }) => [...leadsTo]),
        ],
      },
      options: this.options,
      surveyed: survey.world,
    };
    const source = placeOf(field.node);
    const prepare = (world: World, paths: Path[]) => {
      const root = world.own(field.root);
      if (root === field.root && survey.world.made.includes(root))
        throw new KripkitError('bad-model', `${names[0]} does not come to make its state ${template.name}.`, {
          source,
        });
      const state = { ...template, root };
      world.state = state;
      const made = paths.filter((path) => root.role === 'single' || path.keys(root).length > 0);
      const isGuessed = () => {
        world.hasNoKnownStart = true;
      };
      const definite = made.flatMap((path) => new Definite(state, world.placeAt(subject.node), isGuessed).paths(path));
      return this.options.from === undefined
        ? definite
        : definite.map((path) => this.startIn(this.options.from!, path, state));
    };
    try {
      const world = startWorld(setting, new Work(limits.first), prepare);
      if (world.hasNoKnownStart && this.options.from === undefined) {
        world.notices.add(
          `The first value of ${template.name} is not known, so the machine starts in every state. --from STATE gives one.`,
        );
      }
      return world;
    } catch (gap) {
      if (!(gap instanceof Gap)) throw gap;
      throw new KripkitError('too-large', `${names[0]} cannot be started: that takes too much work to follow.`, {
        source: placeOf(gap.node) ?? source,
      });
    }
  }

  private startIn(name: string, path: Path, { root, keys, domain }: StateField): Path {
    const { atom } = domain.named(name)!;
    const holder = valueAt({ root, keys: keys.slice(0, -1) }, (ref, key) => path.settled(path.read(ref, key)));
    if (holder instanceof Ref)
      path.write(
        holder,
        keys.at(-1)!,
        atom instanceof Constant ? new Constant(atom.value, undefined, atom.name) : atom,
      );
    return path;
  }

  /** The option "actors" names the calls whose promises the code waits for. */
  private checkActors(): void {
    const given = Object.keys(this.options.actors ?? {});
    const names = given.length > 0 ? this.awaitedNames() : [];
    const wrong = given.find((name) => !names.includes(name));
    if (wrong === undefined) return;
    throw new KripkitError('unknown-name', `The option "actors" names "${wrong}", but no such call is awaited.`, {
      hint: suggest(wrong, names, 'awaited calls'),
    });
  }

  /** The statements of the machine's files. */
  get code(): Syntax[] {
    const { reading, survey } = this.machine;
    const { project } = reading;
    return [...survey.subject.files].flatMap((file) => project.module(project.workspace.open(file!)).syntax.statements);
  }

  awaitedNames(): string[] {
    const names = new Set<string>();
    for (const statement of this.code) {
      walk(statement, (node) => {
        const isChained = node.type === 'CallExpression' && awaitedNameAt(node) !== awaitedNameAt(node.callee);
        const name = node.type === 'AwaitExpression' || isChained ? awaitedNameAt(node) : undefined;
        if (name !== undefined) names.add(name);
      });
    }
    return [...names];
  }
}
