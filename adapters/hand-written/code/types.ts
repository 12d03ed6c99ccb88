import type { Node, SourceFile, Type, Symbol as TypeSymbol } from 'ts-morph';
import { declarationOf, exportOf, is, morph, spelling, unwrap } from '../../../src/code/project/index.js';
import { isFunction, isReference, perNode } from './nodes.js';

export type Primitive = string | number | boolean | bigint | null | undefined;

/** One of the few values that something may have. */
export interface Constant {
  value: Primitive;
  /** Its enum member or constant. */
  name?: string | undefined;
  node?: Node | undefined;
}

const MOST_VALUES = 512;

function constantOfType(type: Type): Constant | undefined {
  if (type.isUndefined() || type.isVoid()) return { value: undefined };
  if (type.isNull()) return { value: null };
  if (type.isBooleanLiteral()) return { value: type.getText() === 'true' };
  if (!type.isStringLiteral() && !type.isNumberLiteral()) return undefined;
  const node = type.getSymbol()?.getValueDeclaration();
  const member = is(node, 'EnumDeclaration') ? node.getMembers()[0] : node;
  const name = is(member, 'EnumMember') ? spelling(member.getNameNode()) : undefined;
  return { value: type.getLiteralValue() as Primitive, name, node: member };
}

export function alternatives(type: Type): Type[] {
  const bound = (type.isTypeParameter() ? type.getConstraint() : undefined) ?? type;
  return bound.isUnion() ? bound.getUnionTypes() : [bound];
}

/** Every value of these types, if they can be listed. */
export function finiteValues(...types: Type[]): Constant[] | undefined {
  const found = types.flatMap(alternatives).map(constantOfType);
  if (!found.every((one) => one !== undefined) || found.length > MOST_VALUES) return undefined;
  const distinct = found.filter((one, i) => found.findIndex((other) => other.value === one.value) === i);
  return distinct.some(({ value }) => value !== undefined && value !== null) ? distinct : undefined;
}

function present(types: Type[]): Type[] {
  return types.flatMap(alternatives).filter((type) => !type.isNull() && !type.isUndefined());
}

export function isNumeric(types: Type[]): boolean {
  const isNumber = (type: Type) => type.isNumber() || type.isNumberLiteral() || type.isEnum();
  return present(types).length > 0 && present(types).every(isNumber);
}

export function isBoolean(values: readonly Constant[] | undefined): boolean {
  return values?.every(({ value }) => typeof value === 'boolean' || value === undefined || value === null) ?? false;
}

/** Whether the types admit only objects and functions. */
export function isReferenceType(types: Type[]): boolean {
  return types.flatMap(alternatives).every((type) => type.isObject() || type.isIntersection());
}

/** Whether values of the types, where present, are plain objects. */
export function isRecord(types: Type[]): boolean {
  const isBuiltIn = (type: Type) =>
    type.getSymbol()?.getValueDeclaration()?.getSourceFile().isDeclarationFile() === true;
  const isPlain = (type: Type) =>
    isReferenceType([type]) &&
    !type.isClass() &&
    !type.isTuple() &&
    !isBuiltIn(type) &&
    !type.getCallSignatures().length;
  return present(types).length > 0 && present(types).every(isPlain);
}

export function typeOfSymbol(symbol: TypeSymbol, near: Node): Type {
  // At a place that does not mention the symbol, its type is the declared one and is not narrowed.
  return symbol.getTypeAtLocation(near.getSourceFile());
}

export interface Property {
  types: Type[];
  declarations: Node[];
  /** Whether every alternative of the type has it. */
  required: boolean;
}

/** The properties of any alternative of the types. */
export function propertiesOf(types: Type[], near: Node): Map<string, Property> {
  const members = present(types);
  const found = new Map<string, Property>();
  for (const symbol of members.flatMap((type) => type.getProperties())) {
    const property = found.get(symbol.getName()) ?? { types: [], declarations: [], required: false };
    property.types.push(typeOfSymbol(symbol, near));
    property.declarations.push(...symbol.getDeclarations());
    property.required = property.types.length === members.length && !symbol.isOptional();
    found.set(symbol.getName(), property);
  }
  return found;
}

/** The values that the declared type of an expression or a declaration allows, if they can be listed. */
export const valuesAt = perNode((node: Node): Primitive[] | undefined => {
  const inner = unwrap(node);
  const symbol = is(inner, 'PropertyAccessExpression', 'Identifier') ? inner.getSymbol() : undefined;
  const values = finiteValues(symbol ? typeOfSymbol(symbol, inner) : inner.getType())?.map(({ value }) => value);
  // A lookup may find nothing, whatever its type says.
  return values && is(inner, 'ElementAccessExpression') ? [...new Set([...values, undefined])] : values;
});

function target(node: Node): Node | undefined {
  const qualified = is(node, 'QualifiedName', 'PropertyAccessExpression');
  if (!qualified && !isReference(node)) return undefined;
  const first = qualified ? node.getFirstChild() : node;
  if (!is(first, 'Identifier')) return undefined;
  const found = declarationOf(first, 'type') ?? declarationOf(first);
  if (qualified && is(found, 'SourceFile')) {
    const name = node.getLastChild()!.getText();
    const member = exportOf(found, name, 'type') ?? exportOf(found, name);
    return member && 'compilerNode' in member ? member : undefined;
  }
  return found && 'compilerNode' in found && !is(found, 'SourceFile') ? found : undefined;
}

const DEEPEST_DEPENDENCY = 4;

/** Opens the files that declare what this one names, and what those declarations name, for the type checker to see. */
export function openDependencies(file: SourceFile): void {
  const { ts } = morph();
  const seen = new Set<Node>();
  let round: Node[] = [file];
  for (let depth = 0; depth < DEEPEST_DEPENDENCY; depth++) {
    const next: Node[] = [];
    const visit = (node: Node, inFull: boolean): void => {
      if (is(node, 'ImportDeclaration') || (!inFull && is(node, 'Block') && isFunction(node.getParent()))) return;
      const found = target(node);
      if (found && found.getSourceFile() !== file && !seen.has(found)) {
        seen.add(found);
        const isBase = inFull && ts.isHeritageClause(node.compilerNode.parent.parent);
        if (isBase) visit(found, true);
        else if (!is(found, 'ClassDeclaration')) next.push(found);
      }
      node.forEachChild((child) => visit(child, inFull));
    };
    for (const node of round) visit(node, node === file);
    round = next;
  }
}
