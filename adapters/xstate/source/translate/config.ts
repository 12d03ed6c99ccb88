import type { Node } from 'ts-morph';
import { cached, lazyPackage } from '../../../../src/automaton/lazy.js';
import type { ConfigPath, Source } from '../../../../src/automaton/source.js';
import { sourceOf } from '../../../../src/code/project/index.js';
import type { Action, DraftInvoke, DraftState, DraftTransition, Guard, Handler, Input } from './draft.js';
import type { Reading } from './reading.js';

/** What `enqueueActions` hands its function. */
interface Tools {
  enqueue(action: unknown): void;
  check(guard: unknown): boolean;
}

/** An observable is the logic of which least is taken for granted: it may finish or fail, or go on for ever. */
const LOGICS = { promise: 'fromPromise', callback: 'fromCallback', open: 'fromObservable' } as const;

type Creator =
  'and' | 'or' | 'not' | 'stateIn' | 'assign' | 'raise' | 'cancel' | 'stopChild' | (typeof LOGICS)[keyof typeof LOGICS];

// XState's own types are for configs that are written out, and this one is put together at run time.
const xstate = lazyPackage<
  Record<Creator, (...args: unknown[]) => unknown> & { enqueueActions(collect: (tools: Tools) => void): unknown }
>('xstate5');

const nothing = () => {};

/** Turns a draft into a config that XState 5 accepts, and remembers where each part is written. */
export class ConfigWriter {
  readonly config: object;
  private readonly places = new Map<unknown, Source>();
  private readonly transitions = new Map<DraftTransition, Source>();
  private readonly inputs = new Map<string, Map<unknown, { type: string; detail: string }>>();
  private readonly written = new Map<Action, unknown>();
  private readonly effects = new Set<string>();
  private readonly actors = new Map<string, DraftInvoke['logic']>();

  constructor(
    private readonly reading: Reading,
    root: DraftState,
  ) {
    this.config = this.state(root);
    this.tellInputsApart();
  }

  implementations() {
    const { unimplemented, delays } = this.reading;
    return {
      actions: Object.fromEntries(
        Array.from(this.effects, (name) => [name, unimplemented.has(name) ? undefined : nothing]),
      ),
      actors: Object.fromEntries(Array.from(this.actors, ([name, logic]) => [name, xstate()[LOGICS[logic]](nothing)])),
      delays: Object.fromEntries(delays),
    };
  }

  /** Where the deepest part of `path` is written. */
  sourceAt(path: ConfigPath): Source {
    let part: unknown = this.config;
    let place = this.places.get(part)!;
    for (const key of path) {
      part = Object(part)[key];
      place = this.places.get(part) ?? place;
    }
    return place;
  }

  /** The place of each transition that stands in for another, with the place of that one. */
  standIns(): Map<Source, Source> {
    const all = [...this.transitions];
    return new Map(
      all.flatMap(([{ original }, place]) => (original ? [[place, this.transitions.get(original)!]] : [])),
    );
  }

  private placed<Part extends object>(at: Node, part: Part): Part {
    this.places.set(part, sourceOf(at));
    return part;
  }

  private state(state: DraftState): object {
    const { id, type, history, historyTargets, initial, route } = state;
    return this.placed(state.at, {
      id,
      type,
      history,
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

  private invoke({ at, id, name, logic, handlers }: DraftInvoke): object {
    let src = name;
    for (let count = 2; (this.actors.get(src) ?? logic) !== logic; count++) src = `${name}_${count}`;
    this.actors.set(src, logic);
    return this.placed(at, { ...(id !== undefined && { id }), src, ...this.handlers(handlers) });
  }

  private handlers(handlers: readonly Handler[]): object {
    const list = ({ at, transitions }: Handler) =>
      this.placed(
        at,
        transitions.map((one) => this.transition(one)),
      );
    return Object.fromEntries(handlers.map((handler) => [handler.key, list(handler)]));
  }

  private transition(draft: DraftTransition): object {
    const { at, guard, targets, actions, reenter } = draft;
    const transition = this.placed(at, {
      guard: guard && this.guard(guard),
      target: targets.length ? targets.map((target) => target.text) : undefined,
      actions: this.actions(actions),
      reenter,
    });
    this.transitions.set(draft, this.places.get(transition)!);
    return transition;
  }

  private guard(guard: Guard): unknown {
    if (guard.kind === 'input') return this.input(guard);
    if (guard.kind === 'in') {
      return this.reading.hidesStates ? this.input(guard.input) : xstate().stateIn(guard.value);
    }
    const parts = guard.guards.map((part) => this.guard(part));
    return xstate()[guard.kind](guard.kind === 'not' ? parts[0] : parts);
  }

  private input({ name, identity, detail }: Input): object {
    return cached(
      cached(this.inputs, name, () => new Map()),
      identity,
      () => ({ type: name, detail }),
    );
  }

  /** Inputs of one name would be one input, so those that may differ are renamed. */
  private tellInputsApart(): void {
    const taken = new Set<string>();
    for (const [name, bearers] of this.inputs) {
      for (const input of bearers.values()) {
        const wanted = bearers.size > 1 && input.detail ? `${name} (${input.detail})` : name;
        input.type = wanted;
        for (let count = 2; taken.has(input.type); count++) input.type = `${wanted} #${count}`;
        taken.add(input.type);
      }
    }
  }

  private actions(actions: readonly Action[]): unknown[] {
    // Branches share what comes after them.
    return actions.map((action) => cached(this.written, action, () => this.action(action)));
  }

  private action(action: Action): unknown {
    switch (action.kind) {
      case 'effect':
        if (action.name !== undefined) this.effects.add(action.name);
        return action.name ?? (() => {});
      case 'assign':
        return xstate().assign({});
      case 'raise':
        return xstate().raise({ type: action.event }, { delay: action.delay, id: action.id });
      case 'cancel':
        return xstate().cancel(action.id);
      case 'stop':
        return xstate().stopChild(action.id);
      case 'branch': {
        const [guard, yes, no] = [this.guard(action.guard), this.actions(action.yes), this.actions(action.no)];
        return xstate().enqueueActions(({ enqueue, check }) => {
          for (const one of check(guard) ? yes : no) enqueue(one);
        });
      }
    }
  }
}
