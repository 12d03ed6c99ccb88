import type { ts } from 'ts-morph';
import { Unknown } from '../../../src/automaton/unknown.js';
import { morph } from '../../../src/code/project/index.js';

const MAX_SAMPLES = 64;
const MAX_NESTING = 4;

const OPEN = new Unknown('has no sample');

/** Values that together stand for a whole type. */
interface Cover {
  values: unknown[];
  /** Whether any part of them is known. */
  tells: boolean;
}

const ANYTHING: Cover = { values: [OPEN], tells: false };

/** Lists the values of TypeScript types, as far as they are finite. */
export class TypeLister {
  constructor(private readonly checker: ts.TypeChecker) {}

  /** Payloads for one event of a union. Undefined if none of their fields is finite, or if they are too many. */
  payloads(events: ts.Type, eventType: string): object[] | undefined {
    const covers: Cover[] = [];
    for (const event of membersOf(events)) {
      const tag = event.getProperty('type');
      const { values } = tag ? this.cover(this.checker.getTypeOfSymbol(tag), MAX_NESTING) : ANYTHING;
      if (values.includes(OPEN)) return undefined;
      if (!values.includes(eventType)) continue;
      const cover = this.record(event, MAX_NESTING, 'type');
      if (!cover) return undefined;
      covers.push(cover);
    }
    const samples = covers.flatMap((cover) => cover.values) as object[];
    return covers.some((cover) => cover.tells) && samples.length <= MAX_SAMPLES ? samples : undefined;
  }

  /** The literal `type` fields of a union of events. */
  tags(events: ts.Type): string[] {
    return membersOf(events)
      .flatMap((event) => event.getProperty('type') ?? [])
      .flatMap((tag) => membersOf(this.checker.getTypeOfSymbol(tag)))
      .flatMap((tag) => (tag.isStringLiteral() ? tag.value : []));
  }

  private cover(type: ts.Type, nesting: number): Cover {
    const covers = membersOf(type).map((member) => this.coverMember(member, nesting));
    const values = covers.flatMap((cover) => cover.values);
    return covers.every((cover) => cover.tells) && values.length <= MAX_SAMPLES ? { values, tells: true } : ANYTHING;
  }

  private coverMember(type: ts.Type, nesting: number): Cover {
    const { TypeFlags } = morph().ts;
    const only = (value: unknown) => ({ values: [value], tells: true });
    if (type.isStringLiteral() || type.isNumberLiteral()) return only(type.value);
    if (type.flags & TypeFlags.BooleanLiteral) return only(this.checker.typeToString(type) === 'true');
    if (type.flags & TypeFlags.Null) return only(null);
    if (type.flags & TypeFlags.Undefined) return only(undefined);
    const record = nesting > 0 ? this.record(type, nesting - 1) : undefined;
    return record?.tells ? record : ANYTHING;
  }

  private record(type: ts.Type, nesting: number, skipped?: string): Cover | undefined {
    if (!this.isPlain(type)) return undefined;
    const { SymbolFlags } = morph().ts;
    let rows: [string, unknown][][] = [[]];
    let tells = false;
    for (const property of type.getProperties().filter(({ name }) => name !== skipped)) {
      const cover = this.cover(this.checker.getTypeOfSymbol(property), nesting);
      const isOptional = (property.flags & SymbolFlags.Optional) !== 0;
      const present = cover.values.filter((value) => !isOptional || value !== undefined);
      tells ||= cover.tells && present.length > 0;
      rows = rows.flatMap((row) => [
        ...(isOptional ? [row] : []),
        ...present.map((value): [string, unknown][] => [...row, [property.name, value]]),
      ]);
      if (rows.length > MAX_SAMPLES) return undefined;
    }
    return { values: rows.map(Object.fromEntries), tells };
  }

  /** Whether a type is mere data, and all of its fields are in sight. */
  private isPlain(type: ts.Type): boolean {
    const { ts } = morph();
    if (type.isIntersection()) return type.types.every((part) => this.isPlain(part));
    if (!(type.flags & ts.TypeFlags.Object) || this.checker.isArrayLikeType(type)) return false;
    if (type.getCallSignatures().length || this.checker.getIndexInfosOfType(type).length) return false;
    const isMethod = (property: ts.Symbol) => (property.flags & ts.SymbolFlags.Method) !== 0;
    if (type.getProperties().some(isMethod)) return false;
    return (type.getSymbol()?.declarations ?? []).every((declaration) => {
      const bases = ts.isInterfaceDeclaration(declaration) ? (declaration.heritageClauses?.[0]?.types ?? []) : [];
      return !ts.isClassLike(declaration) && bases.every((base) => this.isPlain(this.checker.getTypeAtLocation(base)));
    });
  }
}

function membersOf(type: ts.Type): readonly ts.Type[] {
  return type.isUnion() ? type.types : [type];
}
