import { shapeOf } from '../../automaton/shapes.js';
import type { Unknown } from '../../automaton/unknown.js';
import * as I from '../interpret/index.js';
import { forEachDifference } from '../interpret/trie.js';
import { forgetHolders, isRecord, restOf } from './containers.js';
import type { Dependent } from './dependent.js';
import type { LiveHost } from './host.js';
import type { MutationWatch } from './mutation.js';
import { isMadeInStep, realTwinOf } from './stand-ins.js';
import { type Exporter, joinReal } from './to-real.js';
import { forgetObject, LazyRecord } from './to-value.js';

/** Some properties, to be put over those of an object. With a `rest`, any other may be given an unknown too. */
export interface Update {
  readonly fields: Map<I.Key, unknown>;
  rest?: Unknown | undefined;
}

const BUILT_INS = ['Object', 'Array', 'String', 'Number', 'Map', 'Set', 'Error', 'Promise'];

const missing = new WeakSet<object>();

/** Whether a field that is given this value may be no field at all. */
export const standsForMissing = (value: unknown): boolean => missing.has(value as object);

function orMissing(unknown: Unknown): Unknown {
  missing.add(unknown);
  return unknown;
}

const joinFields = (values: unknown[], cause: () => Unknown) =>
  values.some(standsForMissing) ? orMissing(cause()) : joinReal(values, cause);

/** How an interpreted call ended, on the paths that were picked. */
export class Return {
  /** A class of the language whose prototype it writes to, which no later call would see. */
  changedBuiltIn: string | undefined;
  private readonly path: I.Path;
  private readonly returned: I.Value;
  private readonly written = new Map<I.Ref, Set<I.Key>>();

  constructor(
    readonly host: LiveHost,
    { path, value }: I.Outcome,
    private readonly exporter: Exporter,
    /** Set where it throws for some values of this unknown, or may. */
    readonly mayThrow: Dependent | undefined,
  ) {
    [this.path, this.returned] = [path, value];
    forEachDifference(path.heap, undefined, (cell, now) => {
      if (cell.ref.role !== 'single' || !now || isSame(path.view(now), I.initialValueOf(cell))) return;
      const ref = host.importer.ownerOf(cell.ref);
      if (host.importer.realOf(ref) ?? realTwinOf(ref))
        this.written.set(ref, (this.written.get(ref) ?? new Set()).add(cell.key));
      else if (isMadeInStep(cell.ref)) host.importer.surroundings.noteCapturedWrite(cell.ref.site, cell.key);
      else this.changedBuiltIn ??= BUILT_INS.find((name) => host.importer.libraryPrototype(name) === ref);
    });
  }

  /** Whether no unknown decided which way it went. */
  get isCertain(): boolean {
    return this.path.forks === 0;
  }

  value(): unknown {
    return this.exporter.real(this.returned);
  }

  truth(): boolean | Unknown {
    const [yes, no] = I.partition(this.path.view(this.returned), I.TRUTHY);
    return yes && no ? this.unknownFor(this.returned) : yes !== undefined;
  }

  /** What it returns, as an update of a record. A field that a path leaves alone keeps its value there. */
  update(record: LazyRecord | undefined): Update {
    const view = this.path.view(this.returned);
    const cause = () => this.unknownFor(this.returned);
    const updates = I.optionsOf(view).map((atom): Update => {
      if (atom instanceof I.Constant && !I.isOpaque(atom))
        return { fields: new Map(typeof atom.value === 'string' ? Object.entries(atom.value) : []) };
      const isKnown = atom instanceof I.Ref && atom.kind === 'object' && atom.role !== 'summary';
      return isKnown
        ? this.updateOf(atom, I.enumerableKeys(this.path, atom), record)
        : { fields: new Map(), rest: cause() };
    });
    if (I.openKindsOf(view))
      updates.push({ fields: new Map(), rest: I.openKindsOf(view) & (I.REFERENCE | I.STRING) ? cause() : undefined });
    if (updates.length === 1) return updates[0]!;
    const keys = new Set(updates.flatMap(({ fields }) => [...fields.keys()]));
    const after = (key: I.Key) =>
      updates.map(({ fields, rest }) =>
        fields.has(key) ? fields.get(key) : (rest ?? this.before(record, key, cause)),
      );
    return {
      fields: new Map(Array.from(keys, (key) => [key, joinFields(after(key), cause)])),
      rest: updates.find(({ rest }) => rest)?.rest,
    };
  }

  /** What it has written to a lazy record that it was given. */
  writesTo(record: LazyRecord): Update | undefined {
    const [ref, keys] = [...this.written].find(([each]) => this.host.importer.realOf(each) === record) ?? [];
    if (!ref || !keys) return undefined;
    const update = this.updateOf(
      ref,
      [...keys].filter((key) => !I.isInternal(key)),
      undefined,
    );
    if (keys.has(I.PROTOTYPE)) return { fields: update.fields, rest: this.unknownFor(I.unknown()) };
    return { fields: update.fields, rest: keys.has(I.REST) ? update.rest : undefined };
  }

  /** The lazy records that it has written to. */
  recordsWritten(): LazyRecord[] {
    return [...this.written.keys()]
      .map((ref) => this.host.importer.realOf(ref))
      .filter((real) => real instanceof LazyRecord);
  }

  /**
   * Makes its writes to the other objects that it was given, and tells whether there were any. A constant is not
   * written to: it turns out to be none.
   */
  applyWrites(undo: MutationWatch): boolean {
    const { importer } = this.host;
    const { surroundings } = importer;
    const isShared = (real: object) => surroundings.isConstant(real) || isPrototype(real) || !shapeOf(real);
    const changes = [...this.written].flatMap(([ref, keys]) => {
      const real = importer.realOf(ref) ?? realTwinOf(ref)!;
      const isKept = !isShared(real) && !ref.site.details.mayBeAnother;
      return real instanceof LazyRecord
        ? []
        : { ref, real, keys, content: isKept ? this.exporter.contentOf(ref) : undefined };
    });
    for (const { ref, real, keys, content } of changes) {
      if (ref.site.details.mayBeAnother) for (const key of keys) this.host.blindWrites.add(key);
      if (isShared(real))
        for (const key of keys) surroundings.noteWrite(real, I.isInternal(key) || !isRecord(real) ? undefined : key);
      else if (
        !content ||
        shapeOf(content) !== shapeOf(real) ||
        (restOf(content) !== restOf(real) && restOf(content) && !restOf(real))
      )
        surroundings.varying.lose(real, this.unknownFor(I.unknown()));
      else {
        undo.add(real);
        shapeOf(real)!.fill(real, shapeOf(content)!.parts(content));
      }
      forgetObject(surroundings, real);
    }
    if (changes.length > 0) forgetHolders();
    return changes.length > 0;
  }

  private updateOf(ref: I.Ref, keys: readonly I.Key[], record: LazyRecord | undefined): Update {
    const { path, exporter } = this;
    const fields = new Map<I.Key, unknown>();
    const rest = I.ifPresent(path.read(ref, I.REST));
    for (const key of keys) {
      const value = path.read(ref, key);
      const present = I.mayBeAbsent(path.view(value)) ? I.ifPresent(path.view(value)) : value;
      const cause = () => this.unknownFor(value);
      const real = present && exporter.real(present);
      fields.set(
        key,
        present === value
          ? real
          : rest || !present
            ? orMissing(cause())
            : joinFields([real, this.before(record, key, cause)], cause),
      );
    }
    return { fields, rest: rest && this.unknownFor(rest) };
  }

  /** A field that is missing differs from one that is undefined. */
  private before(record: LazyRecord | undefined, key: I.Key, cause: () => Unknown): unknown {
    const found = record?.field(key);
    return found && !found.mayBeMissing ? found.value : orMissing(cause());
  }

  private unknownFor(value: I.Value): Unknown {
    return this.host.dependent(I.sourcesOf(this.path.view(value)) ?? I.sourcesOf(value));
  }
}

const isPrototype = (object: object) =>
  Object.getOwnPropertyDescriptor(object, 'constructor')?.value?.prototype === object;

const isSame = (one: I.Value, other: I.Value) =>
  one === other || (!(one instanceof I.Unknown) && !(other instanceof I.Unknown) && I.isSameAtom(one, other));
