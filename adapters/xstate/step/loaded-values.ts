// A config is worked out once, as its module loads. What it took from the clock, chance or the browser then is unknown.
import type { Unknown } from '../../../src/automaton/unknown.js';
import { argumentsOfReceiver, findCalls } from '../../../src/code/live/outer/find-calls.js';
import { type Surroundings, unknownFor } from '../../../src/code/live/outer/surroundings.js';
import { ANY_KEY } from '../../../src/code/live/outer/syntax.js';
import type { Variation } from '../../../src/code/live/outer/variation.js';
import { isBuiltInAction, type Machine } from '../chart/internals.js';

/** The keys under them are the user's names. */
const TABLES = new Set(['states', 'on', 'after', 'guards', 'delays', 'actors']);
/** They make no difference to a step. */
const DESCRIPTIVE = new Set(['id', 'meta', 'description', 'version', 'types', 'schemas', 'src', 'actors']);
/** They hold data that the machine passes on. */
const DATA = new Set(['context', 'assignment', 'params', 'input', 'output', 'event']);
const ACTIONS = new Set(['actions', 'entry', 'exit']);

export class LoadedValues {
  /** Set where the chart itself depends on such a value. */
  gap: string | undefined;
  /** By the name of a delay, a state's `after`, or an action. */
  readonly delays = new Map<unknown, Unknown>();
  private readonly machines = new Set<Machine>();

  constructor(
    private readonly surroundings: Surroundings,
    private readonly mayBeAny: (() => boolean) | undefined,
  ) {}

  add(machine: Machine): void {
    if (this.machines.has(machine) || !this.mayBeAny?.()) return;
    this.machines.add(machine);
    const { finder } = this.surroundings;
    for (const { script, call } of findCalls(finder.scripts(), 'createMachine', machine.config)) {
      const [config, ...options] = [...call.arguments, ...argumentsOfReceiver(script, call)];
      for (const part of [config!, ...options]) {
        const real = part === config ? machine.config : machine.implementations;
        for (const variation of finder.inExpression(script, part, []))
          this.follow(real, variation.path, variation, '', part !== config);
      }
    }
  }

  /** `role` is the key that the value is under, as XState understands it. */
  private follow(value: unknown, path: readonly string[], variation: Variation, role: string, isTable = false): void {
    const [key, ...rest] = path;
    const why = unknownFor(variation);
    const { varying } = this.surroundings;
    const isName = TABLES.has(role) || (role === 'actions' && isTable);
    if (key === undefined || Object(value) !== value) {
      if (role === 'after') this.delays.set(value, why);
      else if (variation.kind === 'loaded' && !(ACTIONS.has(role) && isInert(value)))
        this.gap ??= `The chart depends on a value that ${why.origin}${role && `, in "${role}"`}. Elsewhere it may be another chart.`;
    } else if (role === 'delays') this.delays.set(key, why);
    else if (!isName && key === 'options' && isBuiltInAction(value)) this.delays.set(value, why);
    else if (!isName && DATA.has(key)) {
      const data = (value as Record<string, unknown>)[key];
      if (typeof data === 'function') return;
      const [field, ...below] = rest;
      if (key !== 'context' || below.length > 0 || variation.kind === 'mutated')
        this.surroundings.addConstants(
          key === 'context' && field !== undefined && field !== ANY_KEY ? Object(data)[field] : data,
        );
      const inner =
        field !== undefined && variation.kind === 'mutated' && below.length === 0 ? Object(data)[field] : undefined;
      if (inner) varying.addPath(inner, [], why);
      else if (Object(data) === data) varying.addPath(data, rest, why);
      else if (key === 'params') varying.add(value as object, key, why);
      else this.follow(undefined, [], variation, key);
    } else if (isName || !DESCRIPTIVE.has(key)) {
      const parts = key === ANY_KEY ? Object.values(value as object) : [(value as Record<string, unknown>)[key]];
      const next = key === ANY_KEY && Array.isArray(value) ? role : isName ? (role === 'actions' ? 'entry' : '') : key;
      for (const part of parts)
        if (rest.length === 0 || Object(part) === part) this.follow(part, rest, variation, next, isTable && !isName);
    }
  }
}

/** Whichever custom action or message it might have been, it is taken to do no more than this one. */
const isInert = (action: unknown): boolean =>
  !Array.isArray(action) &&
  typeof action === 'function' &&
  (!isBuiltInAction(action) || ['xstate.log', 'xstate.emit'].includes(action.type));
