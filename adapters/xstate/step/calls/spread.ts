import { type FunctionSyntax, isFunction, keyOf, perNode, type Syntax, walk } from '../../../../src/code/ir/syntax.js';
import { syntaxOf } from '../../../../src/code/live/function-code.js';

const spreadsFirst = perNode((syntax: FunctionSyntax): boolean => {
  const [first] = syntax.params;
  const part = first?.type === 'ObjectPattern' ? first.properties.find((each) => keyOf(each) === 'context') : undefined;
  if (part?.type !== 'Property' || part.value.type !== 'Identifier' || syntax.type !== 'ArrowFunctionExpression')
    return false;
  const { name } = part.value;
  const results: Syntax[] = [syntax.body];
  walk(syntax.body, (node) => {
    if (node.type === 'ReturnStatement' && node.argument) results.push(node.argument);
    return !isFunction(node);
  });
  for (const result of results)
    if (result.type === 'ConditionalExpression') results.push(result.consequent, result.alternate);
  const spreads = results.map((result) => result.type === 'ObjectExpression' && result.properties[0]);
  let isSo = true;
  walk(syntax, (node, parent) => {
    if (node.type !== 'Identifier' || node.name !== name || node === part.value) return;
    const isRead = parent?.type === 'MemberExpression' && parent.object === node;
    isSo &&= isRead || (parent?.type === 'SpreadElement' && spreads.includes(parent));
  });
  return isSo;
});

/** Whether an assign uses the context as a whole only as in `{ ...context, n: 1 }`, which means the same without it. */
export function onlySpreadsContext(fn: object): boolean {
  const syntax = syntaxOf(fn);
  return syntax !== undefined && spreadsFirst(syntax);
}
