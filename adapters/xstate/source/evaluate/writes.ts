import type { CallExpression, Node } from 'ts-morph';
import { declarationOf, External, is, spelling, unwrap } from '../../../../src/code/project/index.js';
import { boundBy, isAssigned, usesOf } from './uses.js';
import { type Member, optionsOf, type Value } from './value.js';

const CHANGING_METHODS = /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin)$/;
const VISITING_METHODS = /^(forEach|map|flatMap|filter|find|some|every|reduce)$/;
const CHANGING_FUNCTIONS = /^(Object\.(assign|defineProperty|defineProperties)|Reflect\.\w+|(_\.)?(merge|set|extend))$/;
const READING_FUNCTIONS = /^(console\.\w+|Object\.freeze|expect|Machine)$|\bcreateMachine$/;

/** The objects and arrays that an expression may be. Undefined where that is lost from sight. */
type Held = readonly Value[] | undefined;

const containers = (values: readonly Value[]) =>
  values.flatMap(optionsOf).filter(({ kind }) => kind === 'object' || kind === 'array');

function partOf(held: Held, key: string | undefined): Held {
  const members = held?.flatMap((value): Member | readonly Member[] => {
    if (value.kind === 'array') return key === 'length' ? [] : value.items;
    if (value.kind !== 'object') return [];
    return key === undefined ? [...value.members.values()] : (value.members.get(key) ?? []);
  });
  return members && containers(members.map((one) => one.value()));
}

function parametersOf(callee: Node): Node[] | undefined {
  let target: Node | External | undefined = unwrap(callee);
  if (is(target, 'Identifier')) target = declarationOf(target);
  if (is(target, 'VariableDeclaration')) target = target.getInitializer();
  const body = target && !(target instanceof External) ? unwrap(target) : undefined;
  return is(body, 'FunctionDeclaration', 'FunctionExpression', 'ArrowFunction') ? body.getParameters() : undefined;
}

function firstOf(nodes: readonly Node[], find: (node: Node) => Node | undefined): Node | undefined {
  for (const node of nodes) {
    const write = find(node);
    if (write) return write;
  }
  return undefined;
}

/** Follows an object through aliases, loops and calls, to a place that may change it or a part of it. */
class WriteSearch {
  private readonly seen = new Set<Node>();

  into(declaration: Node, held: Held): Node | undefined {
    if (held?.length === 0 || this.seen.has(declaration)) return undefined;
    this.seen.add(declaration);
    const name = boundBy(declaration);
    if (!is(name, 'ObjectBindingPattern', 'ArrayBindingPattern'))
      return firstOf(usesOf(declaration), (use) => this.from(use, held));
    return firstOf(name.getElements(), (element) => {
      if (!is(element, 'BindingElement')) return undefined;
      const key = spelling(element.getPropertyNameNode() ?? element.getNameNode());
      return this.into(element, element.getDotDotDotToken() ? held : partOf(held, key));
    });
  }

  private from(node: Node, held: Held): Node | undefined {
    if (held?.length === 0) return undefined;
    const parent = node.getParentOrThrow();
    if (is(parent, 'PropertyAccessExpression', 'ElementAccessExpression')) {
      if (parent.getExpression() !== node) return undefined;
      if (isAssigned(parent.compilerNode)) return parent.getParent();
      const key = is(parent, 'PropertyAccessExpression') ? parent.getName() : undefined;
      const call = parent.getParent();
      if (!is(call, 'CallExpression') || call.getExpression() !== parent) return this.from(parent, partOf(held, key));
      if (CHANGING_METHODS.test(key ?? '')) return call;
      const [visitor] = VISITING_METHODS.test(key ?? '') ? call.getArguments() : [];
      return firstOf((visitor && parametersOf(visitor)) ?? [], (one) => this.into(one, partOf(held, undefined)));
    }
    if (is(parent, 'CallExpression'))
      return parent.getExpression() === node ? undefined : this.passed(parent, node, held);
    if (is(parent, 'VariableDeclaration')) return this.into(parent, held);
    if (is(parent, 'ForOfStatement')) {
      const variables = parent.getInitializer();
      if (!is(variables, 'VariableDeclarationList')) return parent;
      return firstOf(variables.getDeclarations(), (one) => this.into(one, partOf(held, undefined)));
    }
    if (is(parent, 'SpreadAssignment', 'SpreadElement')) {
      // A copy shares only the objects inside it.
      return partOf(held, undefined)?.length === 0 ? undefined : this.from(parent, undefined);
    }
    if (unwrap(parent) !== parent || is(parent, 'ConditionalExpression')) return this.from(parent, held);
    const isHeld = is(
      parent,
      'PropertyAssignment',
      'ShorthandPropertyAssignment',
      'ObjectLiteralExpression',
      'ArrayLiteralExpression',
    );
    return isHeld ? this.from(parent, undefined) : undefined;
  }

  private passed(call: CallExpression, argument: Node, held: Held): Node | undefined {
    const callee = call.getExpression().getText();
    const position = call.getArguments().indexOf(argument);
    if (CHANGING_FUNCTIONS.test(callee)) return position === 0 ? call : undefined;
    if (/^Object\.(values|entries)$/.test(callee)) {
      return partOf(held, undefined)?.length === 0 ? undefined : this.from(call, undefined);
    }
    if (READING_FUNCTIONS.test(callee)) return undefined;
    const parameters = parametersOf(call.getExpression());
    const parameter = parameters?.[Math.min(position, parameters.length - 1)];
    if (parameters) return parameter && this.into(parameter, parameter.getText().startsWith('...') ? undefined : held);
    // A function whose result is dropped is called for what it changes.
    return is(call.getParent(), 'ExpressionStatement') ? call : undefined;
  }
}

/** A place in its own file that may change the value which a variable, a parameter or an import holds. */
export function findWrite(declaration: Node, value: Value): Node | undefined {
  return new WriteSearch().into(declaration, containers([value]));
}
