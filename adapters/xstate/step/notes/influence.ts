import { cached } from '../../../../src/automaton/lazy.js';
import { fieldFlow, fieldsRead, type UserFunction } from '../../../../src/code/live/index.js';
import { within } from '../../chart/names.js';

/** Where a function's result goes: into the machine's behaviour, nowhere that is modelled, or fields of the context. */
export type Destination = 'behaviour' | 'nowhere' | 'fields' | { readonly field: string };

interface Unwatched {
  readonly component: string;
  readonly fn: UserFunction;
  readonly to: Destination;
  readonly fields: () => readonly string[];
}

const BEHAVIOUR = Symbol('behaviour');

/** Which fields of the context the machine's behaviour has depended on. */
export class Influence {
  private readonly sources = new Map<string | symbol, Set<string>>();
  /** By their text, since enqueued functions are made anew each time. */
  private readonly unwatched = new Map<string, Unwatched | undefined>();

  /** `to` is a field, or undefined for the behaviour. */
  add(component: string, to: string | undefined, from: Iterable<string>): void {
    const key = to === undefined ? BEHAVIOUR : within(component, to);
    const sources = this.sources.get(key) ?? cached(this.sources, key, () => new Set());
    for (const field of from) sources.add(within(component, field));
  }

  /** A function whose reads could not be watched. Its source is read only if the answer is ever needed. */
  addUnwatched(call: Unwatched): void {
    if (call.to !== 'nowhere')
      cached(this.unwatched, JSON.stringify([call.component, call.to, String(call.fn)]), () => call);
  }

  fieldsThatMatter(): ReadonlySet<string> {
    for (const [key, call] of this.unwatched) {
      if (call) this.analyse(call);
      this.unwatched.set(key, undefined);
    }
    const fields = new Set(this.sources.get(BEHAVIOUR));
    for (const field of fields) for (const source of this.sources.get(field) ?? []) fields.add(source);
    return fields;
  }

  private analyse({ component, fn, to, fields }: Unwatched): void {
    if (to === 'fields') for (const [field, from] of fieldFlow(fn, fields())) this.add(component, field, from);
    else this.add(component, typeof to === 'object' ? to.field : undefined, fieldsRead(fn, fields()));
  }
}
