import { cached, lazyPackage } from '../../../../src/automaton/lazy.js';
import type { ConfigPath, Source } from '../../../../src/automaton/source.js';
import { Unknown } from '../../../../src/automaton/unknown.js';
import { Constant, Ref, Site, type Value } from '../../../../src/code/interpret/index.js';
import { placeOf, type Syntax } from '../../../../src/code/ir/syntax.js';
import { refTwinOf, twin } from '../../../../src/code/live/stand-ins.js';
import type { Implementations } from '../../chart/internals.js';
import { freeName } from '../../chart/names.js';
import { field } from '../read/written.js';
import { readActions, UNSEEN_ACTION } from './actions.js';
import type { Action, DraftInvoke, DraftState, DraftTransition, Guard, Handler, Input } from './draft.js';
import { namedGuard } from './guards.js';
import { logicOf } from './logics.js';
import type { Reading } from './reading.js';

// XState's own types are for configs that are written out, and this one is put together at run time.
const xstate = lazyPackage<Record<'and' | 'or' | 'not' | 'stateIn', (given: unknown) => unknown>>('xstate5');

const UNFOLLOWED = Object.assign(() => {}, { type: new Unknown('could not be read') });

/** A value that interpreted code can pass on, and that comes back as this real one. */
function handleOf(real: unknown): Value {
  if (Object(real) !== real) return new Constant(real as string | undefined);
  const handle = refTwinOf(real as object) ?? new Ref(new Site('object'), 'single');
  twin(handle, real as object);
  return handle;
}

/** Turns a draft into a config that XState 5 accepts, and remembers where each part is written. */
export class ConfigWriter {
  readonly config: Record<string, unknown>;
  readonly implementations: Implementations;
  private readonly places = new Map<unknown, Syntax>();
  private readonly inputs = new Map<string, Map<unknown, { input: Input; reference: { type: string } }>>();
  private readonly written = new Map<Action, unknown>();
  private readonly actors = new Map<string, unknown>();

  constructor(
    private readonly reading: Reading,
    root: DraftState,
    /** The implementations of the named actions. */
    actions: ReadonlyMap<string, Action[]>,
  ) {
    this.config = this.state(root);
    const named = Array.from(actions, ([name, all]) => [name, this.one(all)]);
    const unseen = [...reading.unseenActions.keys()].filter((name) => !actions.has(name));
    const use = { isAwaited: false, takesInput: false, isForwardedTo: false };
    for (const [name, logic] of reading.version === 5 ? reading.table('actors') : [])
      cached(this.actors, name, () => logicOf(reading, logic.value(), use));
    const delays = [...reading.table('delays')].map(([name, one]) => [name, one.value()] as const);
    const guards = this.guards();
    // What is assigned makes no difference to a chart that has no context, and no code that could read one.
    const hasMemory =
      reading.raises || Object.values(guards).some(Boolean) || field(reading.machine.config.value(), 'context');
    this.implementations = {
      actions: Object.fromEntries([...unseen.map((name) => [name, hasMemory ? UNSEEN_ACTION : undefined]), ...named]),
      actors: Object.fromEntries(this.actors),
      delays: Object.fromEntries(
        delays.flatMap(([name, delay]) =>
          /^(primitive|function)$/.test(delay.kind) ? [[name, reading.real(delay)]] : [],
        ),
      ),
      guards,
    };
  }

  /** Where the deepest part of `path` is written. */
  sourceAt(path: ConfigPath): Source | undefined {
    let part: unknown = this.config;
    let place = this.places.get(part)!;
    for (const key of path) {
      part = Object(part)[key];
      place = this.places.get(part) ?? place;
    }
    return placeOf(place);
  }

  private placed<Part extends object>(at: Syntax, part: Part): Part {
    this.places.set(part, at);
    return part;
  }

  private state(state: DraftState): Record<string, unknown> {
    const { id, type, history, historyTargets, initial, route, output } = state;
    return this.placed(state.at, {
      id,
      type,
      history,
      output,
      target: historyTargets.length ? historyTargets.map((target) => target.text) : undefined,
      initial: initial && { target: initial.key, actions: this.actions(initial.actions) },
      states: Object.fromEntries(state.children.map((child) => [child.key, this.state(child)])),
      tags: state.tags,
      entry: this.actions(state.entry),
      exit: this.actions(state.exit),
      invoke: state.invokes.map((invoke) => this.invoke(invoke)),
      on: this.handlers(state.on),
      after: this.handlers(state.after),
      ...this.handlers(state.own.filter((handler) => handler.transitions.length > 0)),
      ...(route && { route: { guard: route.guard && this.guard(route.guard) } }),
    });
  }

  private invoke({ at, id, name, logic, input, systemId, handlers }: DraftInvoke): object {
    const src = freeName(name, (one) => this.actors.has(one) && this.actors.get(one) !== logic);
    this.actors.set(src, logic);
    return this.placed(at, { ...(id !== undefined && { id }), src, input, systemId, ...this.handlers(handlers) });
  }

  private handlers(handlers: readonly Handler[]): object {
    const list = ({ at, transitions }: Handler) =>
      this.placed(
        at,
        transitions.map((one) => this.transition(one)),
      );
    return Object.fromEntries(handlers.map((handler) => [handler.key, list(handler)]));
  }

  private transition({ at, guard, targets, actions, reenter }: DraftTransition): object {
    return this.placed(at, {
      guard: guard && this.guard(guard),
      target: targets.length ? targets.map((target) => target.text) : undefined,
      actions: this.actions(actions),
      reenter,
    });
  }

  private guard(guard: Guard): unknown {
    if (guard.kind === 'input') return this.input(guard);
    if (guard.kind === 'in') {
      return this.reading.hidesStates ? this.input(guard.input) : xstate().stateIn(guard.value);
    }
    const parts = guard.guards.map((part) => this.guard(part));
    return xstate()[guard.kind](guard.kind === 'not' ? parts[0] : parts);
  }

  private input(input: Input): object {
    const { name, identity, params } = input;
    const bearers = cached(this.inputs, name, () => new Map());
    // Inline code gets a name here that the user could not write in a repair.
    const isInline = identity !== name && params === undefined;
    return cached(bearers, identity, () => ({ input, reference: { type: name, params, isInline } })).reference;
  }

  /** Inputs of one name would be one input, so those that may differ are renamed. Code may ask for any named guard. */
  private guards(): Record<string, unknown> {
    const named = new Map<string, unknown>();
    for (const name of this.reading.table('guards').keys()) {
      const guard = namedGuard(this.reading, name);
      named.set(name, guard?.kind === 'input' && guard.name === name ? guard.test : guard && this.guard(guard));
    }
    const tests = new Map<string, unknown>();
    for (const [name, bearers] of this.inputs) {
      for (const { input, reference } of bearers.values()) {
        const wanted = bearers.size > 1 && input.detail ? `${name} (${input.detail})` : name;
        const isTaken = (one: string) => tests.has(one) || (named.has(one) && named.get(one) !== input.test);
        reference.type = wanted;
        for (let count = 2; isTaken(reference.type); count++) reference.type = `${wanted} #${count}`;
        tests.set(reference.type, input.test);
      }
    }
    return Object.fromEntries([...named, ...tests]);
  }

  private actions(actions: readonly Action[]): unknown[] {
    return actions.map((action) => cached(this.written, action, () => this.action(action)));
  }

  private either(guard: unknown, yes: unknown[], no: unknown[]): unknown {
    const { around } = this.reading;
    const parts = [guard, ...yes, ...no].map(handleOf);
    return around.real(around.apply('$branch', new Constant(yes.length), ...parts));
  }

  /** A name stands for one action. */
  private one(actions: readonly Action[]): unknown {
    const [only, ...others] = this.actions(actions);
    const isOwn = others.length === 0 && only !== UNFOLLOWED && (typeof only === 'function' || Object(only).resolve);
    return isOwn ? only : this.either(undefined, this.actions(actions), []);
  }

  private action(action: Action): unknown {
    if (action.kind !== 'branch') return action.kind === 'gap' ? UNFOLLOWED : action.action;
    return this.either(this.guard(action.guard), this.actions(action.yes), this.actions(action.no));
  }
}

export function namedActions(reading: Reading): Map<string, Action[]> {
  return new Map(Array.from(reading.table('actions'), ([name, one]) => [name, readActions(reading, one, name)]));
}
