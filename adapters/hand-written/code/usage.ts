import type { Node } from 'ts-morph';
import { cached } from '../../../src/automaton/lazy.js';
import { is, morph, unwrap } from '../../../src/code/project/index.js';
import {
  codeIn,
  declared,
  enclosingFunction,
  type FunctionNode,
  functionName,
  isAccess,
  isFunction,
  keyOf,
  lastName,
  perNode,
  variableOf,
  wrapped,
} from './nodes.js';

/** A variable by its declaration, or every property of one name. */
export type Key = Node | string;

/** What the text of some code does with a variable or a property. */
export class Use {
  /** The expressions that are assigned to it or that initialise it. */
  readonly sources: Node[] = [];
  /** The expressions that object literals give to a property of its name. */
  readonly entries: Node[] = [];
  /** The expressions that it is compared with. */
  compared: Node[] = [];
  /** The targets of the assignments to it, outside constructors. */
  readonly writes: Node[] = [];
  counted = false;
  tested = false;
  /** Whether something inside it is changed. */
  mutated = false;
  holdsTimer = false;
}

export const MUTATORS = new Set(
  'push pop shift unshift splice sort reverse fill copyWithin add set delete clear'.split(' '),
);
export const TIMERS =
  /^(set(Timeout|Interval|Immediate)|request(AnimationFrame|IdleCallback)|nextTick|queueMicrotask)$/;
export const CANCELLERS = /^(clear(Timeout|Interval|Immediate)|cancel(AnimationFrame|IdleCallback))$/;
const EQUALITIES = ['===', '!==', '==', '!='];
const SEARCHES = ['includes', 'indexOf', 'has', 'get', 'match'];

export function keyIn(node: Node): Key | undefined {
  const inner = unwrap(node);
  return isAccess(inner) ? keyOf(inner) : declared(inner);
}

export const operatorOf = perNode((node: Node): string | undefined => {
  if (is(node, 'BinaryExpression')) return node.getOperatorToken().getText();
  const isUnary = is(node, 'PrefixUnaryExpression', 'PostfixUnaryExpression');
  return isUnary ? morph().ts.tokenToString(node.getOperatorToken()) : undefined;
});

export function isAssignment(operator: string | undefined): boolean {
  return operator !== undefined && /^([-+*/%&|^]|\*\*|<<|>>>?|&&|\|\||\?\?)?=$/.test(operator);
}

/** Whether an expression is assigned to, alone or as a part of a pattern. */
export function isWritten(node: Node): boolean {
  const outer = wrapped(node);
  const parent = outer.getParent();
  if (!parent) return false;
  const operator = operatorOf(parent);
  if (is(parent, 'BinaryExpression')) return isAssignment(operator) && parent.getLeft() === outer;
  if (operator === '++' || operator === '--' || is(parent, 'DeleteExpression')) return true;
  if (is(parent, 'ForOfStatement', 'ForInStatement')) return parent.getInitializer() === outer;
  const inPattern =
    is(parent, 'ArrayLiteralExpression', 'ObjectLiteralExpression', 'SpreadElement', 'SpreadAssignment') ||
    is(parent, 'PropertyAssignment', 'ShorthandPropertyAssignment');
  return inPattern && isWritten(parent);
}

export function mentionsInSum(value: Node, key: Key): boolean {
  const isSum = (node: Node) => ['+', '-', '*'].includes(operatorOf(node) ?? '');
  const names = (node: Node) => keyIn(node) === key || (is(node, 'Identifier') && node.getText() === key);
  return codeIn(value).some((node) => isSum(node) && node.forEachChildAsArray().some(names));
}

/** A summary of what some code does with each name. It goes by spelling, so it may say too much. */
export class Usage {
  private readonly uses = new Map<Key, Use>();
  /** Each name with those that it may be a copy of, or a part of. */
  private readonly aliases: [copy: Key, original: Node][] = [];

  /** The arguments of the calls, by their last names. */
  readonly calls = new Map<string, Node[][]>();

  constructor(readonly code: readonly Node[]) {
    for (const node of code.flatMap(codeIn)) this.note(node);
    const functions = code.flatMap(codeIn).filter(isFunction);
    for (let round = 0; round < 3; round++) {
      for (const [copy, original] of this.aliases) this.share(copy, original);
      for (const fn of functions) this.mutateArguments(fn);
    }
  }

  of(key: Key): Use {
    return cached(this.uses, key, () => new Use());
  }

  private at(node: Node): Use {
    const key = keyIn(node);
    return key === undefined ? new Use() : this.of(key);
  }

  private share(copy: Key, original: Node): void {
    const from = this.of(copy);
    const to = is(original, 'BindingElement') ? this.of(keyOf(original) ?? '') : this.at(original);
    to.tested ||= from.tested;
    to.compared = [...new Set([...to.compared, ...from.compared])];
    if (!from.mutated) return;
    to.mutated = true;
    this.mutate(original);
  }

  /** A collection changes if it is given to a function that changes it. */
  private mutateArguments(fn: FunctionNode): void {
    for (const [position, parameter] of fn.getParameters().entries()) {
      const calls = this.of(parameter).mutated ? this.calls.get(functionName(fn) ?? '') : undefined;
      for (const given of calls?.flatMap((args) => args[position] ?? []) ?? []) {
        if (/^(Array|Set|Map)$/.test(given.getType().getSymbol()?.getName() ?? '')) this.mutate(given);
      }
    }
  }

  private mutate(node: Node): void {
    const inner = unwrap(node);
    this.at(inner).mutated = true;
    if (isAccess(inner)) this.mutate(inner.getExpression());
  }

  private assign(key: Key | undefined, value: Node | undefined, list: 'sources' | 'entries' = 'sources'): void {
    if (key === undefined || !value) return;
    const use = this.of(key);
    use[list].push(value);
    use.counted ||= mentionsInSum(value, key);
    use.holdsTimer ||= TIMERS.test(lastName(value));
  }

  private note(node: Node): void {
    if (is(node, 'VariableDeclaration', 'Parameter', 'BindingElement')) {
      const initializer = node.getInitializer();
      const variable = variableOf(node);
      this.assign(variable, initializer);
      if (initializer && variable !== node) this.of(variable).writes.push(node.getNameNode());
      if (is(node, 'BindingElement')) this.aliases.push([node, node]);
      else if (initializer) this.aliases.push([node, initializer]);
      if (is(node, 'Parameter') && node.isParameterProperty()) this.assign(keyOf(node), initializer);
    } else if (is(node, 'PropertyDeclaration')) this.assign(keyOf(node), node.getInitializer());
    else if (is(node, 'PropertyAssignment')) this.assign(keyOf(node), node.getInitializer(), 'entries');
    else if (is(node, 'ShorthandPropertyAssignment')) this.assign(keyOf(node), node.getNameNode(), 'entries');
    else if (is(node, 'ReturnStatement')) this.noteGetter(node, node.getExpression());
    else if (is(node, 'CallExpression')) this.noteCall(node.getExpression(), node.getArguments());
    else if (isAccess(node) || is(node, 'Identifier')) {
      if (isWritten(node)) this.noteWrite(node);
      else this.noteRead(node);
    }
  }

  private noteGetter(statement: Node, result: Node | undefined): void {
    const getter = enclosingFunction(statement);
    if (result && is(getter, 'GetAccessor')) this.aliases.push([getter.getName(), result]);
  }

  private noteCall(callee: Node, args: Node[]): void {
    const [first] = args;
    const name = lastName(callee);
    cached(this.calls, name, () => []).push(args);
    const inner = unwrap(callee);
    if (isAccess(inner) && MUTATORS.has(name)) this.mutate(inner.getExpression());
    if (first && name === 'assign') this.mutate(first);
    if (first && CANCELLERS.test(name)) this.at(first).holdsTimer = true;
  }

  private noteWrite(target: Node): void {
    const use = this.at(target);
    const parent = wrapped(target).getParent()!;
    const operator = operatorOf(parent);
    if (!is(enclosingFunction(target), 'Constructor') || !isAccess(target)) use.writes.push(target);
    if (isAccess(target)) this.mutate(target.getExpression());
    if (operator !== undefined && !['=', '??=', '||=', '&&='].includes(operator)) use.counted = true;
    else this.assign(keyIn(target), is(parent, 'BinaryExpression') ? parent.getRight() : parent);
  }

  private noteRead(node: Node): void {
    const outer = wrapped(node);
    const parent = outer.getParent()!;
    const operator = operatorOf(parent) ?? '';
    const against: Node[] = [];
    if (is(parent, 'SwitchStatement')) {
      against.push(...parent.getClauses().flatMap((one) => (is(one, 'CaseClause') ? one.getExpression() : [])));
    } else if (is(parent, 'BinaryExpression') && EQUALITIES.includes(operator)) {
      against.push(parent.getLeft() === outer ? parent.getRight() : parent.getLeft());
    } else {
      const isTest =
        is(parent, 'IfStatement', 'WhileStatement', 'DoStatement', 'ForStatement') ||
        (isAccess(parent) && parent.hasQuestionDotToken() && parent.getExpression() === outer) ||
        (is(parent, 'ConditionalExpression') && parent.getCondition() === outer) ||
        (is(parent, 'ElementAccessExpression') && parent.getArgumentExpression() === outer) ||
        (is(parent, 'CallExpression') &&
          parent.getArguments().includes(outer) &&
          SEARCHES.includes(lastName(parent))) ||
        ['!', '&&', '||', '<', '<=', '>', '>=', 'in', '%', '&'].includes(operator);
      if (!isTest) return;
    }
    this.at(node).tested = true;
    this.at(node).compared.push(...against);
  }
}

/** What the file of a declaration does with it. */
export function useOf(declaration: Node): Use {
  return usageOfFile(declaration.getSourceFile()).of(declaration);
}

export const usageOfFile = perNode((file: Node) => new Usage([file]));
