import { KripkitError, messageOf } from '../../../src/automaton/errors.js';
import { lazyPackage } from '../../../src/automaton/lazy.js';
import { isRecord } from '../../../src/automaton/records.js';
import type { ConfigPath } from '../../../src/automaton/source.js';
import { suggest } from '../../../src/automaton/suggest.js';
import type { XStateOptions } from '../options.js';
import type { Machine } from './internals.js';
import { childOf, resolveTarget } from './tree.js';

const DEEPEST_STATE = 100;
const TYPES = ['atomic', 'compound', 'parallel', 'final', 'history'];
const ACTIONS = 'a name, an object with a "type", or a list of them';

// kripkit's own copy, since the user's may be version 4.
const xstate = lazyPackage<{ createMachine(config: object, implementations?: object): Machine }>('xstate5');

type ConfigObject = Record<string, unknown>;

const isReference = (value: unknown) =>
  ['string', 'function'].includes(typeof value) || (isRecord(value) && typeof value.type === 'string');
const listOf = (value: unknown): unknown[] => (value === undefined ? [] : Array.isArray(value) ? value : [value]);

interface ConfigState {
  readonly config: ConfigObject;
  readonly path: ConfigPath;
  readonly parent: ConfigState | undefined;
  readonly key: string;
  readonly children: ConfigState[];
  readonly name: string;
}

const keysOf = ({ children }: ConfigState) => children.map(({ key }) => key);

/** Finds the mistakes that XState reports with no place, late, or not at all. */
class ConfigCheck {
  private readonly places: ConfigState[] = [];
  private readonly ids = new Map<string, ConfigState>();

  constructor(
    private readonly root: object,
    private readonly options: XStateOptions,
  ) {}

  run(): void {
    this.addState(this.root, [], undefined, []);
    for (const place of this.places) this.checkState(place);
  }

  private fail(path: ConfigPath, message: string, hint?: string): never {
    throw new KripkitError('bad-model', message, { source: this.options.locator(this.root, path), hint });
  }

  private addState(
    config: unknown,
    path: ConfigPath,
    parent: ConfigState | undefined,
    keys: readonly string[],
  ): ConfigState {
    const name = keys.length > 0 ? `The state ${keys.join('.')}` : 'The machine';
    if (!isRecord(config)) this.fail(path, `${name} must be an object.`, 'Write {} for a state with nothing in it.');
    if (keys.length > DEEPEST_STATE) {
      throw new KripkitError('too-large', `States are nested more than ${DEEPEST_STATE} levels deep.`, {
        source: this.options.locator(this.root, path),
      });
    }
    if (keys.at(-1) === '__proto__') this.fail(path, 'XState cannot hold a state called __proto__.', 'Rename it.');
    const place: ConfigState = { config, path, parent, key: keys.at(-1) ?? '', children: [], name };
    for (const key of ['states', 'on', 'after']) {
      if (config[key] !== undefined && !isRecord(config[key])) this.fail([...path, key], `"${key}" must be an object.`);
    }
    if (config.id !== undefined && typeof config.id !== 'string') this.fail([...path, 'id'], '"id" must be a string.');
    this.places.push(place);
    this.ids.set((config.id as string) || [(this.root as ConfigObject).id || '(machine)', ...keys].join('.'), place);
    for (const [key, child] of Object.entries(config.states ?? {})) {
      place.children.push(this.addState(child, [...path, 'states', key], place, [...keys, key]));
    }
    return place;
  }

  private checkState(place: ConfigState): void {
    const { config, path, children, name } = place;
    const { type, initial } = config;
    if (type !== undefined && !TYPES.includes(type as string)) {
      this.fail([...path, 'type'], `${name} has the type ${String(type)}.`, suggest(String(type), TYPES, 'types'));
    }
    const first = isRecord(initial) ? initial.target : initial;
    if (initial && !childOf(place, first as string)) {
      this.fail(
        [...path, 'initial'],
        `${name} starts in ${String(first)}, which is not one of its states.`,
        suggest(String(first), keysOf(place), 'states'),
      );
    }
    if (!initial && (type === 'compound' || (type === undefined && children.length > 0))) {
      this.fail(path, `${name} has no initial state.`, `Add "initial": "${children[0]?.key ?? '…'}".`);
    }
    for (const key of ['entry', 'exit']) this.checkActions(config[key], [...path, key]);
    if (!listOf(config.tags).every((tag) => typeof tag === 'string'))
      this.fail([...path, 'tags'], 'A tag must be a string.');
    if (type === 'history' && place.parent) {
      for (const target of listOf(config.target)) this.checkTarget(place, target, [...path, 'target']);
    }
    for (const key of ['on', 'after']) {
      for (const [event, transitions] of Object.entries(config[key] ?? {})) {
        if (event === '')
          this.fail(
            [...path, key, event],
            'An event type cannot be empty.',
            'Use "always" for an eventless transition.',
          );
        this.checkTransitions(place, transitions, [...path, key, event]);
      }
    }
    for (const key of ['always', 'onDone']) this.checkTransitions(place, config[key], [...path, key]);
    listOf(config.invoke).forEach((invoke, index) => {
      const at = [...path, 'invoke', index];
      if (!isRecord(invoke) || !invoke.src) this.fail(at, 'An invoke must be an object with a "src".');
      if (invoke.id !== undefined && typeof invoke.id !== 'string') this.fail([...at, 'id'], '"id" must be a string.');
      for (const key of ['onDone', 'onError', 'onSnapshot']) this.checkTransitions(place, invoke[key], [...at, key]);
    });
  }

  private checkActions(actions: unknown, path: ConfigPath): void {
    if (!listOf(actions).every(isReference)) this.fail(path, `"${path.at(-1)}" must be ${ACTIONS}.`);
  }

  private checkTransitions(place: ConfigState, transitions: unknown, path: ConfigPath): void {
    listOf(transitions).forEach((written, index) => {
      const at = [...path, index];
      const transition = typeof written === 'string' || written === undefined ? { target: written } : written;
      if (!isRecord(transition)) this.fail(at, 'A transition must be the name of a state, or an object.');
      if (transition.cond !== undefined)
        this.fail(
          [...at, 'cond'],
          '"cond" belongs to XState 4, and this is read as XState 5.',
          'Rename it to "guard".',
        );
      if (transition.guard && !isReference(transition.guard))
        this.fail([...at, 'guard'], 'A guard must be a name, or an object with a "type".');
      this.checkActions(transition.actions, [...at, 'actions']);
      for (const target of transition.target === '' ? [] : listOf(transition.target))
        this.checkTarget(place, target, at);
    });
  }

  private checkTarget(place: ConfigState, target: unknown, path: ConfigPath): void {
    if (typeof target !== 'string') this.fail(path, 'A target must be a string.');
    const found = resolveTarget(target, place, this.ids);
    if (found.kind === 'found') return;
    const ids = Array.from(this.ids.keys(), (id) => `#${id}`);
    const hint =
      found.kind === 'no-such-id'
        ? suggest(`#${found.id}`, ids, 'ids')
        : found.kind === 'no-such-child'
          ? suggest(found.key, keysOf(found.parent), 'states there')
          : `From the root, write .${target}.`;
    this.fail(path, `${place.name} has a transition to ${target}, which does not exist.`, hint);
  }
}

/** Makes a machine of a plain config. Its `config` is the one given, so that its parts can be located. */
export function machineOf(config: object, options: XStateOptions): Machine {
  new ConfigCheck(config, options).run();
  const { createMachine } = xstate();
  try {
    return createMachine(config, options.implementations);
  } catch (cause) {
    throw new KripkitError('bad-model', `XState refuses the machine: ${messageOf(cause)}`, {
      source: options.locator(config, []),
      cause,
    });
  }
}
