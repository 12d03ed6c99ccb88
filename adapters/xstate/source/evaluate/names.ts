import type { BindingElement, EnumDeclaration, Node, ParameterDeclaration } from 'ts-morph';
import {
  type Declared,
  declarationOf,
  External,
  exportOf,
  is,
  localDeclarationOf,
  unwrap,
} from '../../../../src/code/project/index.js';
import { itemsOf, ObjectBuilder } from './collections.js';
import type { Evaluator } from './evaluator.js';
import { exportOfXState, isXState } from './library.js';
import { isReassigned } from './uses.js';
import { CALLER, type Frame, keyOf, known, loosened, primitive, unknown, type Value } from './value.js';
import { findWrite } from './writes.js';

/** The call that a declaration belongs to, among those around a use of it. */
function frameOf(declaration: Node, frame: Frame | undefined): Frame | undefined {
  let holder = frame;
  while (holder && !declaration.getFirstAncestor((node) => node === holder!.owner)) holder = holder.parent;
  return holder;
}

function withDefault(evaluator: Evaluator, given: Value, fallback: Node | undefined, frame: Frame | undefined): Value {
  if (!fallback) return given;
  if (given.kind === 'choice') return unknown(given.node);
  return given.kind === 'primitive' && given.value === undefined ? evaluator.evaluate(fallback, frame) : given;
}

/** A parameter of a function whose call is not being followed is unknown, even if it has a default. */
function parameterValue(evaluator: Evaluator, parameter: ParameterDeclaration, frame: Frame | undefined): Value {
  const name = parameter.getNameNode();
  if (frame?.owner !== parameter.getParent()) return unknown(name, CALLER);
  const position = frame.owner
    .forEachChildAsArray()
    .filter((child) => is(child, 'Parameter') && child.getName() !== 'this')
    .indexOf(parameter);
  if (parameter.isRestParameter()) return { kind: 'array', node: name, items: frame.args.slice(position) };
  return withDefault(
    evaluator,
    frame.args[position]?.value() ?? primitive(name, undefined),
    parameter.getInitializer(),
    frame,
  );
}

function elementValue(evaluator: Evaluator, element: BindingElement, frame: Frame | undefined): Value {
  const pattern = element.getParent();
  const name = element.getNameNode();
  const whole = declaredValue(evaluator, pattern.getParent(), name, frame);
  const keyFor = (one: BindingElement, index: number) =>
    is(pattern, 'ArrayBindingPattern')
      ? String(index)
      : keyOf(evaluator.key(one.getPropertyNameNode() ?? one.getNameNode(), frame));
  const elements: Node[] = pattern.getElements();
  const position = elements.indexOf(element);
  if (!element.getDotDotDotToken()) {
    return withDefault(
      evaluator,
      evaluator.property(whole, keyFor(element, position), name),
      element.getInitializer(),
      frame,
    );
  }
  const items = itemsOf(whole);
  if (items) return { kind: 'array', node: name, items: items.slice(position) };
  const taken = elements
    .slice(0, position)
    .filter((one) => is(one, 'BindingElement'))
    .map(keyFor);
  if (whole.kind !== 'object' || taken.includes(undefined)) return unknown(name);
  return { ...whole, members: new Map([...whole.members].filter(([key]) => !taken.includes(key))) };
}

function enumValue(evaluator: Evaluator, declaration: EnumDeclaration): Value {
  const object = new ObjectBuilder();
  let next: number | undefined = 0;
  for (const one of declaration.getMembers()) {
    const initializer = one.getInitializer();
    const counted: Value = next === undefined ? unknown(one) : primitive(one, next);
    const value: Value = initializer ? evaluator.evaluate(initializer) : counted;
    const name = evaluator.key(one.getNameNode(), undefined);
    next = value.kind === 'primitive' && typeof value.value === 'number' ? value.value + 1 : undefined;
    object.set(name, known(value, one));
    if (next !== undefined) object.set(value, known(name, one));
  }
  return object.build(declaration);
}

function initialValue(evaluator: Evaluator, declaration: Node, frame: Frame | undefined): Value {
  if (is(declaration, 'SourceFile', 'ModuleDeclaration', 'ClassDeclaration'))
    return { kind: 'module', node: declaration };
  if (is(declaration, 'EnumDeclaration')) return enumValue(evaluator, declaration);
  if (is(declaration, 'Parameter')) return parameterValue(evaluator, declaration, frame);
  if (is(declaration, 'BindingElement')) return elementValue(evaluator, declaration, frame);
  if (!is(declaration, 'VariableDeclaration')) return evaluator.evaluate(declaration, frame);
  const initializer = declaration.getInitializer();
  return initializer ? evaluator.evaluate(initializer, frame) : unknown(declaration.getNameNode());
}

function afterWrites(value: Value, declaration: Node): Value {
  const write = findWrite(declaration, value);
  return write ? loosened(value, write) : value;
}

export function declaredValue(
  evaluator: Evaluator,
  declaration: Declared | undefined,
  use: Node,
  around?: Frame,
): Value {
  if (!declaration) return unknown(use);
  if (declaration instanceof External) {
    return isXState(declaration.module) ? exportOfXState(use, declaration.name) : unknown(use, declaration.module);
  }
  const frame = frameOf(declaration, around);
  const variables = frame?.variables ?? evaluator.variables;
  const remembered = variables.get(declaration);
  if (remembered) return remembered;
  // Stands while the initialiser is read, in case that mentions the variable itself.
  variables.set(declaration, unknown(use));
  const isVariable = is(declaration, 'VariableDeclaration', 'BindingElement', 'Parameter');
  if (isVariable && isReassigned(declaration)) return unknown(use);
  const initial = initialValue(evaluator, declaration, frame);
  const value = isVariable ? afterWrites(initial, declaration) : initial;
  variables.set(declaration, value);
  return value;
}

/** An export of a file or a namespace, or a constant of a class. */
export function exportedBy(owner: Node, name: string): Declared | undefined {
  if (is(owner, 'SourceFile')) return exportOf(owner, name);
  if (is(owner, 'ModuleDeclaration'))
    return owner.getVariableDeclaration(name) ?? owner.getEnum(name) ?? owner.getFunction(name);
  const constant = is(owner, 'ClassDeclaration') ? owner.getStaticProperty(name) : undefined;
  const isFixed = is(constant, 'PropertyDeclaration') && constant.isReadonly();
  // Writes into an object that a class holds are not looked for.
  const written = isFixed ? constant.getInitializer() : undefined;
  return written && is(unwrap(written), 'StringLiteral', 'NumericLiteral') ? written : undefined;
}

export function variableValue(evaluator: Evaluator, identifier: Node, frame: Frame | undefined): Value {
  const local = localDeclarationOf(identifier);
  if (!local) {
    const name = identifier.getText();
    if (name === 'XState') return exportOfXState(identifier, '*');
    return name === 'undefined'
      ? primitive(identifier, undefined)
      : { kind: 'builtin', node: identifier, of: 'global', name };
  }
  const declaration = declarationOf(identifier);
  const value = declaredValue(evaluator, declaration, identifier, frame);
  return declaration === local ? value : afterWrites(value, local);
}
