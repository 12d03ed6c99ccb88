// What TypeScript's checker says of a node, reduced to what the interpreter can use.
import type { SourceFile, ts } from 'ts-morph';
import { cached, once } from '../../automaton/lazy.js';
import { displayPath } from '../../automaton/source.js';
import { morph } from '../project/syntax.js';
import { workspaceOf } from '../project/workspace.js';
import { typescriptNodeOf } from './from-typescript.js';
import { type DeclaredType, type Primitive, perNode, type SourceText, type Syntax } from './syntax.js';

type Kind = DeclaredType['kinds'][number];
type Member = DeclaredType['values'][number];

const MOST_VALUES = 512;

function placeOfDeclaration(node: ts.Node | undefined): ReturnType<Member['source']> {
  const file = node?.getSourceFile();
  if (!node || !file) return undefined;
  const { line, character } = file.getLineAndCharacterOfPosition(node.getStart());
  return { file: displayPath(file.fileName), line: line + 1, column: character + 1 };
}

class Describer {
  private readonly described = new Map<ts.Type, DeclaredType | undefined>();

  constructor(
    private readonly checker: ts.TypeChecker,
    /** Without `strictNullChecks`, every type also has `null` and `undefined`. */
    private readonly isStrict: boolean,
  ) {}

  at(node: ts.Node): DeclaredType | undefined {
    const { ts } = morph();
    const { checker } = this;
    // The type at a place is narrowed by tests, which a write through another name can outdate.
    const named = ts.isPropertyAccessExpression(node) ? node.name : ts.isIdentifier(node) ? node : undefined;
    const symbol = named && checker.getSymbolAtLocation(named);
    const type = symbol ? checker.getTypeOfSymbol(symbol) : checker.getTypeAtLocation(node);
    // A lookup may find nothing, whatever its type says.
    const isLookup = ts.isElementAccessExpression(node) || (ts.isPropertyAccessExpression(node) && !symbol);
    return isLookup ? this.describe([type, checker.getUndefinedType()]) : this.of(type);
  }

  expectedAt(node: ts.Node): DeclaredType | undefined {
    const { ts } = morph();
    if (ts.isCallExpression(node)) {
      const [given] = node.typeArguments ?? [];
      return given
        ? this.of(this.checker.getTypeFromTypeNode(given))
        : ts.isCallExpression(node.expression)
          ? this.expectedAt(node.expression)
          : undefined;
    }
    const type = ts.isExpression(node) ? this.checker.getContextualType(node) : undefined;
    return type && this.of(type);
  }

  private of(type: ts.Type): DeclaredType | undefined {
    return cached(this.described, type, () => this.describe([type]));
  }

  private alternatives(type: ts.Type): ts.Type[] {
    const bound = type.isTypeParameter() ? (this.checker.getBaseConstraintOfType(type) ?? type) : type;
    return bound.isUnion() ? bound.types : [bound];
  }

  private memberOf(type: ts.Type): Member | undefined {
    const { TypeFlags, isEnumMember, isEnumDeclaration } = morph().ts;
    const plain = (value: Primitive) => ({ value, source: () => undefined });
    if (type.flags & (TypeFlags.Undefined | TypeFlags.Void)) return plain(undefined);
    if (type.flags & TypeFlags.Null) return plain(null);
    if (type.flags & TypeFlags.BooleanLiteral) return plain(this.checker.typeToString(type) === 'true');
    if (!type.isStringLiteral() && !type.isNumberLiteral()) return undefined;
    const declared = type.getSymbol()?.valueDeclaration;
    const member = declared && isEnumDeclaration(declared) ? declared.members[0] : declared;
    const name = member && isEnumMember(member) ? (member.name as ts.Identifier).text : undefined;
    return { value: type.value, name, source: () => placeOfDeclaration(member) };
  }

  private kindOf(type: ts.Type): Kind | undefined {
    const { TypeFlags } = morph().ts;
    const parts = type.isIntersection() ? type.types : [type];
    if (parts.some(({ flags }) => flags & TypeFlags.StringLike)) return 'string';
    if (parts.some(({ flags }) => flags & TypeFlags.NumberLike)) return 'number';
    if (type.flags & TypeFlags.NonPrimitive) return 'object';
    if (!parts.every(({ flags }) => flags & TypeFlags.Object)) return undefined;
    if (type.getCallSignatures().length + type.getConstructSignatures().length > 0) return 'function';
    // `{}`, or `{ length: number }`, also admits primitives.
    if (type.getProperties().every(({ name }) => name === 'length') && !type.getStringIndexType()) return undefined;
    return type.getProperty('then') ? 'promise' : 'object';
  }

  private describe(given: readonly ts.Type[], isStrict = this.isStrict): DeclaredType | undefined {
    const { checker } = this;
    const nullish = isStrict ? [] : [checker.getUndefinedType(), checker.getNullType()];
    const types = [...new Set([...given.flatMap((type) => this.alternatives(type)), ...nullish])];
    const others = types.filter((type) => !this.memberOf(type));
    const kinds = others.map((type) => this.kindOf(type));
    if (!kinds.every((kind) => kind !== undefined) || types.length > MOST_VALUES) return undefined;
    const objects = others.filter((_, i) => kinds[i] !== 'string' && kinds[i] !== 'number');
    const typesOf = (key: string, owners: readonly ts.Type[]) =>
      owners.map((type) => type.getProperty(key)).map((symbol) => symbol && checker.getTypeOfSymbol(symbol));
    const properties = new Map<string, DeclaredType | undefined>();
    return {
      values: types.flatMap((type) => this.memberOf(type) ?? []),
      kinds: [...new Set(kinds)],
      asWritten: once(() => this.describe(given, true)),
      keys: once(() => {
        const isClosed = objects.every((type) => type.getProperties().length > 0 && !type.getStringIndexType());
        return isClosed
          ? [...new Set(objects.flatMap((type) => type.getProperties().map(({ name }) => name)))]
          : undefined;
      }),
      property: (key) =>
        cached(properties, key, () => {
          const found = typesOf(key, others);
          if (!found.some((type) => type) || objects.some((type) => type.getStringIndexType())) return undefined;
          return this.describe(found.map((type) => type ?? checker.getUndefinedType()));
        }),
      requires: (key) => objects.length > 0 && typesOf(key, objects).every((type) => type),
      returned: once(() => {
        const results = objects.flatMap((type) => type.getCallSignatures().map((one) => one.getReturnType()));
        return results.length === 1 ? this.of(results[0]!) : undefined;
      }),
      awaited: once(() => this.describe(types.map((type) => checker.getAwaitedType(type) ?? checker.getAnyType()))),
      where: (key, value) => {
        const has = (type?: ts.Type) =>
          type && this.alternatives(type).some((one) => this.memberOf(one)?.value === value);
        const fitting = objects.filter((type) => has(typesOf(key, [type])[0]));
        return fitting.length > 0 ? this.describe(fitting) : undefined;
      },
    };
  }
}

const describers = new WeakMap<ts.TypeChecker, Describer>();

/** The types that TypeScript infers for JavaScript are guesses, so such a file has none. */
export function declaredTypes(file: SourceFile): Pick<SourceText, 'typeOf' | 'expectedTypeOf'> {
  if (!/\.[cm]?tsx?$/.test(file.getFilePath())) return {};
  const describer = once(() => {
    const types = workspaceOf(file).typesFor(file);
    if (types && !describers.has(types.checker)) {
      describers.set(types.checker, new Describer(types.checker, types.isStrict));
    }
    return types && describers.get(types.checker);
  });
  return {
    typeOf: perNode((node: Syntax) => {
      const typed = typescriptNodeOf(node);
      return typed && describer()?.at(typed);
    }),
    expectedTypeOf(node) {
      const typed = typescriptNodeOf(node);
      return typed && describer()?.expectedAt(typed);
    },
  };
}
