import { cached } from '../../../../src/automaton/lazy.js';
import { within } from '../../chart/names.js';

/** Where a function's result goes: into the machine's behaviour, nowhere that is modelled, or fields of the context. */
export type Destination = 'behaviour' | 'nowhere' | 'fields' | { readonly field: string };

const BEHAVIOUR = Symbol('behaviour');

/** Which fields of the context the machine's behaviour has depended on. */
export class Influence {
  private readonly sources = new Map<string | symbol, Set<string>>();

  /** `to` is a field, or undefined for the behaviour. */
  add(component: string, to: string | undefined, from: Iterable<string>): void {
    const key = to === undefined ? BEHAVIOUR : within(component, to);
    const sources = this.sources.get(key) ?? cached(this.sources, key, () => new Set());
    for (const field of from) sources.add(within(component, field));
  }

  fieldsThatMatter(): ReadonlySet<string> {
    const fields = new Set(this.sources.get(BEHAVIOUR));
    for (const field of fields) for (const source of this.sources.get(field) ?? []) fields.add(source);
    return fields;
  }
}
