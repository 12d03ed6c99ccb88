import type { UnknownUse } from '../../../../src/automaton/automaton.js';
import type { Remark } from '../../../../src/automaton/facts.js';
import { cached } from '../../../../src/automaton/lazy.js';
import { Unknown } from '../../../../src/automaton/unknown.js';
import { Dependent, type Reading } from '../../../../src/code/live/index.js';
import { within } from '../../chart/names.js';

export const keyText = (key: string) => (/^[A-Za-z_$][\w$]*$/.test(key) ? key : `'${key.replace(/['\\]/g, '\\$&')}'`);

/** A value that the user could give a sample of. */
export class Unsampled extends Unknown {
  private constructor(
    /** How many keys of a path lead to the sample itself: 2 in `event.output.user`. */
    private readonly depth: number,
    private readonly option: (sample: string) => string,
  ) {
    super('has no sample');
  }

  static payload(type: string): Unsampled {
    return new Unsampled(1, (sample) => `events: { ${keyText(type)}: [${sample}] }`);
  }

  static outcome(actor: string, list: 'outputs' | 'errors'): Unsampled {
    return new Unsampled(2, (sample) => `actors: { ${keyText(actor)}: { ${list}: [${sample}] } }`);
  }

  static input(): Unsampled {
    return new Unsampled(1, (sample) => `input: ${sample}`);
  }

  /** The option that gives a value to each of these paths. */
  fix(paths: readonly string[]): string {
    const keysOf = (path: string) => {
      const keys = path
        .replace(/^event\.(?=input\b)/, '')
        .replace(/[[(].*/, '')
        .split('.');
      return keys[0] === 'event' || keys[0] === 'input' ? keys.slice(this.depth) : [];
    };
    return this.option(sampleText(paths.map(keysOf)));
  }
}

function sampleText(paths: readonly (readonly string[])[]): string {
  const keys = new Set(paths.flatMap(([key]) => (key === undefined || key === 'length' ? [] : [key])));
  const below = (key: string) => paths.filter(([first]) => first === key).map((path) => path.slice(1));
  return keys.size ? `{ ${Array.from(keys, (key) => `${keyText(key)}: ${sampleText(below(key))}`).join(', ')} }` : '…';
}

/** The readings of unknowns that were not themselves computed. */
export function sourcesOf(unknown: Unknown): Reading[] {
  const readings = new Set(unknown instanceof Dependent ? unknown.readings : [{ path: '', unknown }]);
  for (const reading of readings) {
    if (!(reading.unknown instanceof Dependent)) continue;
    readings.delete(reading);
    for (const earlier of reading.unknown.readings) readings.add(earlier);
  }
  return [...readings];
}

/** One use of an unknown, as a step found it. */
export interface UnknownRead {
  readonly component: string;
  /** A guard's input, or else a field of the context. */
  readonly name: string;
  readonly kind: 'input' | 'field' | 'other';
  readonly unknown: Unknown;
}

interface Explanation {
  reason: string;
  /** The reason, as the rest of "…, which". */
  origin: string;
  sources: readonly Reading[];
}

/** What exploring has shown about unknowns, remarks and assumptions. */
export class Notes {
  readonly inputs = new Set<string>();
  readonly actions = new Set<string>();
  readonly events = new Set<string>();
  readonly assumptions = new Set<string>();
  /** Unread code that is given objects of the context, and is taken not to change them. */
  readonly trusted = new Set<string>();
  readonly remarks = new Map<string, Remark>();
  private risk: UnknownRead | undefined;
  private readonly uses = new Map<string, Explanation>();
  /** Everything that is read of each missing sample, so that one fix covers it all. */
  private readonly wanted = new Map<Unsampled, Set<string>>();

  constructor(unknownFields: ReadonlyMap<string, string>) {
    for (const [field, why] of unknownFields)
      this.uses.set(`context.${field}`, { reason: why, origin: why, sources: [] });
  }

  remark(remark: Remark): void {
    cached(this.remarks, JSON.stringify([remark.kind, remark.subject, remark.state]), () => remark);
  }

  add({ component, name, kind, unknown }: UnknownRead): void {
    if (kind === 'input') this.inputs.add(name);
    const explanation = this.explain(component, name, unknown);
    cached(this.uses, kind === 'field' ? `context.${name}` : name, () => explanation);
    for (const source of explanation.sources) {
      if (source.unknown instanceof Unsampled) cached(this.wanted, source.unknown, () => new Set()).add(source.path);
    }
  }

  /** Code may throw on this unknown. That is listed only if no other use of an unknown is. */
  noteRisk(component: string, name: string, unknown: Unknown): void {
    this.risk ??= { component, name, kind: 'other', unknown };
  }

  unknowns(): UnknownUse[] {
    if (this.uses.size === 0 && this.risk) {
      const alone = new Notes(new Map());
      alone.add(this.risk);
      return alone.unknowns();
    }
    return Array.from(this.uses, ([name, { reason, sources }]) => {
      const sample = sources.map(({ unknown }) => unknown).find((unknown) => unknown instanceof Unsampled);
      return { name, reason, fix: sample?.fix([...this.wanted.get(sample)!]) };
    });
  }

  private explain(component: string, name: string, unknown: Unknown): Explanation {
    if (!(unknown instanceof Dependent))
      return { reason: unknown.origin, origin: unknown.origin, sources: sourcesOf(unknown) };
    // Memory keeps one unknown for all, so only the field tells where this one came from.
    const behind = ({ path }: Reading) => {
      const field = /^context[.[]([^.[\]]+)/.exec(path)?.[1];
      return field === undefined ? undefined : this.uses.get(`context.${within(component, field)}`);
    };
    const first = unknown.readings[0]!;
    const why = behind(first)?.origin ?? first.unknown.origin;
    const what = `${first.path}, which ${why}`;
    const sources = unknown.readings.flatMap(
      (reading) => behind(reading)?.sources ?? sourcesOf(new Dependent([reading])),
    );
    // An inline guard is named by its text, which may be all that it reads.
    return { reason: name === first.path ? why : `reads ${what}`, origin: `comes from ${what}`, sources };
  }
}
