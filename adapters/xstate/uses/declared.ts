// What types say as they are written, with no type checker: whose actor something is, and which events there are.
import type { Node } from 'ts-morph';
import { KripkitError } from '../../../src/automaton/errors.js';
import { declarationOf, is, spelling } from '../../../src/code/project/index.js';

const DEEPEST = 12;
const OF_A_MACHINE = /^(Actor|(Actor(Ref)?|Interpreter|Snapshot|State)From(Logic)?)$/;

function declared(name: Node, meaning: 'type' | 'value'): Node | undefined {
  try {
    const found = is(name, 'Identifier') ? declarationOf(name, meaning) : undefined;
    return found && 'compilerNode' in found ? found : undefined;
  } catch (error) {
    if (error instanceof KripkitError) return undefined;
    throw error;
  }
}

/** The alternatives of a type, through aliases, without `null` and `undefined`. */
function alternativesOf(type: Node | undefined, depth = 0): Node[] {
  if (!type || depth > DEEPEST || /^(null|undefined)$/.test(type.getText())) return [];
  if (is(type, 'ParenthesizedType')) return alternativesOf(type.getTypeNode(), depth + 1);
  if (is(type, 'UnionType')) return type.getTypeNodes().flatMap((part) => alternativesOf(part, depth + 1));
  const target = is(type, 'TypeReference') ? declared(type.getTypeName(), 'type') : undefined;
  if (is(target, 'TypeAliasDeclaration')) return alternativesOf(target.getTypeNode(), depth + 1);
  return [is(target, 'InterfaceDeclaration') ? target : type];
}

function only(type: Node | undefined): Node | undefined {
  const [first, another] = alternativesOf(type);
  return another ? undefined : first;
}

export function propertyOf(type: Node | undefined, key: string | undefined): Node | undefined {
  const holder = only(type);
  return key !== undefined && is(holder, 'TypeLiteral', 'InterfaceDeclaration')
    ? holder.getProperty(key)?.getTypeNode()
    : undefined;
}

/** The first type argument of `React.FC<Props>` or `createContext<Value>(…)`. */
const argumentOf = (node: Node | undefined) =>
  is(node, 'TypeReference', 'CallExpression') ? node.getTypeArguments()[0] : undefined;

/** The type that is written for an expression or a declaration. */
export function typeOf(node: Node | undefined, depth = 0): Node | undefined {
  if (!node || depth > DEEPEST) return undefined;
  const next = (inner: Node | undefined) => typeOf(inner, depth + 1);
  if (is(node, 'AsExpression', 'TypeAssertionExpression')) return node.getTypeNode();
  if (is(node, 'ParenthesizedExpression', 'NonNullExpression')) return next(node.getExpression());
  if (is(node, 'Identifier')) return next(declared(node, 'value'));
  if (is(node, 'PropertyAccessExpression')) return propertyOf(next(node.getExpression()), node.getName());
  if (is(node, 'PropertyAssignment')) return next(node.getInitializer());
  if (is(node, 'VariableDeclaration')) return node.getTypeNode() ?? next(node.getInitializer());
  if (is(node, 'Parameter')) {
    const holder = node.getParent().getParent();
    const component = is(holder, 'VariableDeclaration') ? holder.getTypeNode() : undefined;
    const isComponent =
      is(component, 'TypeReference') && /\b(FC|FunctionComponent)$/.test(component.getTypeName().getText());
    return node.getTypeNode() ?? (isComponent ? argumentOf(component) : undefined);
  }
  if (is(node, 'BindingElement') && is(node.getParent(), 'ObjectBindingPattern'))
    return propertyOf(next(node.getParent().getParent()), spelling(node.getPropertyNameNode() ?? node.getNameNode()));
  return undefined;
}

/** The name of the machine, or of the function that makes it, in `ActorRefFrom<typeof machine>` and its kin. */
export function machineNamedBy(type: Node | undefined): Node | undefined {
  const reference = only(type);
  if (!is(reference, 'TypeReference') || !OF_A_MACHINE.test(reference.getTypeName().getText())) return undefined;
  const argument = only(argumentOf(reference));
  const isResult = is(argument, 'TypeReference') && argument.getTypeName().getText() === 'ReturnType';
  const query = isResult ? argumentOf(argument) : argument;
  return is(query, 'TypeQuery') ? query.getExprName() : undefined;
}

/** The string literals that a union of events has for `type`. */
export function eventTypesIn(union: Node | undefined): Node[] {
  return alternativesOf(union)
    .flatMap((event) => alternativesOf(propertyOf(event, 'type')))
    .flatMap((type) => (is(type, 'LiteralType') && is(type.getLiteral(), 'StringLiteral') ? type.getLiteral() : []));
}
