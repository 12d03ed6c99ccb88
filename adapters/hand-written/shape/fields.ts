import type { Node, Type } from 'ts-morph';
import { is } from '../../../src/code/project/index.js';
import { constantOf } from '../code/constants.js';
import {
  codeIn,
  declared,
  enclosingFunction,
  isAccess,
  isFunction,
  isJavaScript,
  isReference,
  keyOf,
  lastName,
  plain,
} from '../code/nodes.js';
import { originsOf } from '../code/origins.js';
import {
  type Constant,
  finiteValues,
  isBoolean,
  isNumeric,
  isRecord,
  isReferenceType,
  propertiesOf,
} from '../code/types.js';
import { type Key, mentionsInSum, type Usage, type Use } from '../code/usage.js';

/** A field of a class, a variable of a closure or a module, or a property of one of those. */
export interface Slot {
  key: Key;
  name: string;
  types: Type[];
  declarations: Node[];
  /** Set for the state of a reducer, which every step replaces with what these expressions give. */
  results?: Node[];
  /** Set for what a factory returns, if that is an object literal that assigns its own properties. */
  literals?: Node[];
  /** Set for a public callback, which is there for outside code to assign. */
  isHook?: boolean;
}

/**
 * What is remembered of a field between steps: a `constant` is set once, a `value` is finite or a counter, of a
 * `reference` little more than its presence is kept, a `record` has fields of its own, and nothing `loose` is kept.
 */
type Role = 'constant' | 'value' | 'reference' | 'record' | 'loose';

export interface Field extends Slot {
  role: Role;
  parent: Field | undefined;
  children: Map<Key, Field>;
  /** The values of a finite type. */
  values: Constant[] | undefined;
  use: Use;
  /** The expressions that give it a value. */
  sources: Node[];
  /** Whether it gets a new value after the start, itself or with the record that holds it. */
  changes: boolean;
  /** Whether its type admits only objects. */
  alwaysObject: boolean;
}

const DEEPEST_RECORD = 3;

export function pathOf(field: Field): Field[] {
  return field.parent ? [...pathOf(field.parent), field] : [];
}

export function descendantsOf(field: Field): Field[] {
  return [...field.children.values()].flatMap((child) => [child, ...descendantsOf(child)]);
}

/** Whether a step may change what is remembered of the field. */
export function varies(field: Field): boolean {
  if (field.role === 'record') return field.changes || [...field.children.values()].some(varies);
  return field.role === 'value' || field.role === 'reference';
}

/** Whether something in a record is assigned where it stands, so that every alias of the record sees it. */
export function changesInPlace(field: Field): boolean {
  return descendantsOf(field).some((child) => child.role !== 'loose' && child.use.writes.length > 0);
}

export function displayName(field: Field): string {
  return pathOf(field)
    .map(({ name }) => name)
    .join('.');
}

/** Whether a node is in a loop over data of any length, where a number is a position or a sum and not a counter. */
function isInDataLoop(node: Node, usage: Usage): boolean {
  const isGiven = (name: Node) =>
    is(declared(name), 'Parameter') ||
    originsOf([name], usage).some((origin) => isAccess(origin) && keyOf(origin) === 'length');
  const isData = (condition: Node | undefined) =>
    !!condition &&
    codeIn(condition).some((part) =>
      isReference(part) ? isGiven(part) : is(part, 'CallExpression') || keyOf(part) === 'length',
    );
  return node.getAncestors().some((loop) => {
    if (enclosingFunction(loop) !== enclosingFunction(node)) return false;
    if (is(loop, 'ForStatement')) return isData(loop.getCondition());
    return is(loop, 'WhileStatement', 'DoStatement', 'ForOfStatement') && isData(loop.getExpression());
  });
}

function roleOf(field: Field, usage: Usage): Role {
  const { use, values, types } = field;
  if (field.isHook || (use.mutated && !values)) return 'loose';
  if (!field.changes) return 'constant';
  if (values) return 'value';
  if (use.holdsTimer) return 'reference';
  const origins = originsOf(field.sources, usage);
  const onlyConstants =
    origins.every((origin) => constantOf(origin)) &&
    origins.some((origin) => (constantOf(origin)?.value ?? null) !== null);
  if (onlyConstants && !use.counted) return 'value';
  if (isNumeric(types) && (use.counted || use.tested || origins.some((origin) => mentionsInSum(origin, field.key))))
    return use.writes.some((write) => isInDataLoop(write, usage)) ? 'loose' : 'value';
  const holdsCode = field.sources.some((source) => isFunction(source) || lastName(source) === 'bind');
  const holdsMethod = origins.some((origin) => isFunction(origin.getSymbol()?.getValueDeclaration()));
  return (use.tested && !use.counted) || holdsCode || holdsMethod ? 'reference' : 'loose';
}

function mayBeRecord(field: Field, usage: Usage): boolean {
  const { changes, use, types, sources } = field;
  if (!(changes || use.mutated || field.literals) || !isRecord(types) || pathOf(field).length > DEEPEST_RECORD)
    return false;
  // An object with methods that another file makes is a collaborator, whose fields are its own.
  const isOurs = (literal: Node) =>
    usage.code.some((code) => code.getSourceFile() === literal.getSourceFile()) || !codeIn(literal).some(isFunction);
  return (
    !!field.results ||
    originsOf(sources, usage).some((origin) => is(origin, 'ObjectLiteralExpression') && isOurs(origin))
  );
}

/** JavaScript takes the type of a variable from its first value, such as `STATES.IDLE`, which says nothing of the rest. */
function valuesOf({ types, declarations: [first] }: Slot, use: Use): Constant[] | undefined {
  const values = finiteValues(...types);
  const isInferred = values && !isBoolean(values) && first && isJavaScript(first);
  const isLoose =
    isInferred && use.writes.length > 0 && (values.length === 1 || use.sources.some((one) => one.getType().isAny()));
  return isLoose ? undefined : values;
}

function addChild(parent: Field, slot: Slot, usage: Usage): void {
  const use = usage.of(slot.key);
  const field: Field = {
    ...slot,
    name: plain(slot.name),
    role: 'record',
    parent,
    children: new Map(),
    values: valuesOf(slot, use),
    use,
    sources: slot.results ?? slot.literals ?? [...use.sources, ...(parent.parent ? use.entries : [])],
    changes: !!slot.results || parent.changes || use.writes.length > 0,
    alwaysObject: isReferenceType(slot.types),
  };
  parent.children.set(slot.key, field);
  if (mayBeRecord(field, usage)) {
    const near = slot.declarations[0] ?? usage.code[0]!;
    for (const [name, property] of propertiesOf(slot.types, near))
      addChild(field, { key: name, name, ...property }, usage);
    if ([...field.children.values()].some(varies)) return;
    field.children.clear();
  }
  field.role = roleOf(field, usage);
}

/** The tree of fields under one root, which stands for the instance, the closure or the module. */
export function fieldsOf(slots: readonly Slot[], usage: Usage): Field {
  const root: Field = {
    key: '',
    name: '',
    types: [],
    declarations: [],
    role: 'record',
    parent: undefined,
    children: new Map(),
    values: undefined,
    use: usage.of(''),
    sources: [],
    changes: false,
    alwaysObject: true,
  };
  for (const slot of slots) addChild(root, slot, usage);
  return root;
}
