import type { Node } from 'ts-morph';
import { is, unwrap } from '../../../src/code/project/index.js';
import { constantOf } from './constants.js';
import { declared, functionName, functionOf, isAccess, keyOf, lastName, perNode, resultsOf } from './nodes.js';
import { operatorOf, type Usage, useOf } from './usage.js';

/** What calls in the code pass for a parameter. A setter is passed what is assigned to it. */
function argumentsFor(parameter: Node, usage: Usage): Node[] {
  const owner = parameter.getParent()!;
  if (is(owner, 'SetAccessor')) return usage.of(owner.getName()).sources;
  const position = owner
    .forEachChildAsArray()
    .filter((child) => is(child, 'Parameter'))
    .indexOf(parameter as never);
  return (usage.calls.get(functionName(owner) ?? '') ?? []).flatMap((args) => args[position] ?? []);
}

/** The expressions, one step back, that the value of an expression may come from. */
function behind(node: Node, usage: Usage): Node[] {
  if (is(node, 'ConditionalExpression')) return [node.getWhenTrue(), node.getWhenFalse()];
  if (is(node, 'BinaryExpression') && ['??', '||', '&&', '='].includes(operatorOf(node)!)) {
    return [node.getLeft(), node.getRight()];
  }
  if (is(node, 'CallExpression')) {
    if (['freeze', 'structuredClone'].includes(lastName(node))) return node.getArguments();
    const callee = unwrap(node.getExpression());
    const declaration = declared(callee) ?? callee.getSymbol()?.getValueDeclaration();
    const fn = declaration && functionOf(declaration);
    return fn ? resultsOf(fn) : [];
  }
  if (isAccess(node)) {
    const key = keyOf(node);
    if (key !== undefined) return [...usage.of(key).sources, ...usage.of(key).entries];
    // Any entry of a table.
    const tables = originsOf([node.getExpression()], usage).filter((one) => is(one, 'ObjectLiteralExpression'));
    const entries = tables.flatMap((table) => table.getProperties());
    return entries.flatMap((entry) => (is(entry, 'PropertyAssignment') ? entry.getInitializerOrThrow() : []));
  }
  const declaration = declared(node);
  if (!declaration) return [];
  return [...useOf(declaration).sources, ...(is(declaration, 'Parameter') ? argumentsFor(declaration, usage) : [])];
}

const stepsBack = perNode((_usage: Usage) => new Map<Node, Node[]>());

/** Follows expressions back through variables, setters, helpers and tables, to those that lead no further. */
export function originsOf(expressions: readonly Node[], usage: Usage): Node[] {
  const known = stepsBack(usage);
  const reached = new Set(expressions.map(unwrap));
  for (const node of reached) {
    if (!known.has(node)) {
      // Set first, for a table that is found through itself.
      known.set(node, []);
      known.set(node, constantOf(node) ? [] : behind(node, usage).map(unwrap));
    }
    for (const one of known.get(node)!) reached.add(one);
  }
  return [...reached].filter((node) => known.get(node)!.length === 0);
}
