import type { CallExpression, Node } from 'ts-morph';
import { is, localDeclarationOf, morph, unwrap } from '../../../../src/code/project/index.js';
import { bodyOf, enter, isFunction, returnsIn } from '../evaluate/functions.js';
import {
  type Built,
  type Frame,
  field,
  known,
  type Member,
  member,
  truthOf,
  unknown,
  type Value,
} from '../evaluate/value.js';
import { type Action, branch, type Guard, negated } from './draft.js';
import { inputAt, readGuard } from './guards.js';
import type { Reading } from './reading.js';

const ARGUMENTS = ['context', 'event', 'self', 'system'];

/** The method of `enqueue` that a value is: '' for `enqueue` itself. */
function methodOf(value: Value | undefined): string | undefined {
  const name = value?.kind === 'builtin' ? value.name : '';
  return /^\(enqueue\)/.test(name) ? name.slice('(enqueue).'.length) : undefined;
}

function steers(actions: readonly Action[]): boolean {
  return actions.some((one) => (one.kind === 'branch' ? steers(one.yes) || steers(one.no) : one.kind === 'raise'));
}

/** Reads what is enqueued, which may enqueue in turn. */
interface ActionReader {
  actions(given: Member | undefined): Action[];
  built(action: Built): Action[];
}

/** Reads one call of a function that is handed `enqueue`, with each condition in it going either way. */
class Collector {
  constructor(
    private readonly reading: Reading,
    private readonly read: ActionReader,
    private readonly frame: Frame,
  ) {}

  body(): Action[] {
    const body = bodyOf(this.frame.owner);
    return body ? this.reading.nested(body, () => this.statement(body, [])) : [];
  }

  /** The actions of a statement, and then `rest` unless it returns. */
  private statement(node: Node, rest: Action[]): Action[] {
    if (is(node, 'Block')) return node.getStatements().reduceRight((after, one) => this.statement(one, after), rest);
    if (is(node, 'ReturnStatement')) return this.within(node);
    const returns = returnsIn(node).length > 0;
    if (is(node, 'IfStatement')) {
      const side = (one: Node | undefined) => (one ? this.statement(one, returns ? rest : []) : returns ? rest : []);
      const test = node.getExpression();
      const chosen = this.either(test, side(node.getThenStatement()), side(node.getElseStatement()));
      return [...this.within(test), ...chosen, ...(returns ? [] : rest)];
    }
    if (is(node, 'SwitchStatement')) {
      const clauses = node.getClauses();
      const from = (index: number) =>
        clauses
          .slice(index)
          .flatMap((clause) => clause.getStatements())
          .flatMap((one) => (is(one, 'Block') ? one.getStatements() : [one]))
          .reduceRight((after, one) => (is(one, 'BreakStatement') ? rest : this.statement(one, after)), rest);
      const breaks = node.getDescendantsOfKind(morph().SyntaxKind.BreakStatement);
      if (
        breaks.every((one) => clauses.some((clause) => [one.getParent(), one.getParent().getParent()].includes(clause)))
      ) {
        const fallback = clauses.findIndex((clause) => is(clause, 'DefaultClause'));
        return clauses.reduceRight(
          (otherwise, clause, index) =>
            is(clause, 'CaseClause') ? this.maybe(clause.getExpression(), from(index), otherwise) : otherwise,
          fallback < 0 ? rest : from(fallback),
        );
      }
    }
    const own = this.within(node);
    return [...own, ...(returns ? this.maybe(node, rest, []) : rest)];
  }

  /** The actions in an expression, or in a statement whose flow is not followed. */
  private within(node: Node): Action[] {
    if (is(node, 'ConditionalExpression')) {
      return this.either(node.getCondition(), this.within(node.getWhenTrue()), this.within(node.getWhenFalse()));
    }
    if (is(node, 'BinaryExpression') && /^(&&|\|\||\?\?)$/.test(node.getOperatorToken().getText())) {
      const [left, right] = [node.getLeft(), this.within(node.getRight())];
      const operator = node.getOperatorToken().getText();
      if (operator === '??') return [...this.within(left), ...this.maybe(node, right, [])];
      return [
        ...this.within(left),
        ...(operator === '&&' ? this.either(left, right, []) : this.either(left, [], right)),
      ];
    }
    if (is(node, 'CallExpression')) {
      const actions = this.call(node);
      if (actions) return actions;
    }
    if (
      is(node, 'Identifier') &&
      this.carries(node) &&
      !is(node.getParent(), 'PropertyAccessExpression', 'VariableDeclaration', 'BindingElement')
    ) {
      this.reading.unresolved('what is enqueued', node.getFirstAncestor((one) => is(one, 'CallExpression')) ?? node);
    }
    const inner = node.forEachChildAsArray().flatMap((child) => this.within(child));
    const repeats = isFunction(node) || morph().ts.isIterationStatement(node.compilerNode, false);
    if (repeats && steers(inner)) this.reading.unresolved('how many events are raised', node);
    const isUncertain = repeats || is(node, 'IfStatement', 'SwitchStatement', 'TryStatement', 'LabeledStatement');
    return isUncertain ? inner.flatMap((action) => this.maybe(node, [action], [])) : inner;
  }

  /** The actions of a call of `enqueue`, or of a helper that is handed it. */
  private call(node: CallExpression): Action[] | undefined {
    const { evaluator } = this.reading;
    const args = () => evaluator.items(node.getArguments(), this.frame);
    const method = this.carries(node.getExpression()) ? methodOf(this.evaluate(node.getExpression())) : undefined;
    if (method === '') return this.read.actions(args()[0]);
    if (method !== undefined) return this.read.built({ kind: 'built', node, creator: method, args: args() });
    if (!node.getArguments().some((one) => this.carries(one))) return undefined;
    const helper = this.evaluate(node.getExpression());
    if (helper.kind === 'function') return new Collector(this.reading, this.read, enter(helper, args())).body();
    this.reading.unresolved('what is enqueued', node);
    return [];
  }

  /** Whether an expression is `enqueue`, a method of it, or an object that holds it. */
  private carries(expression: Node): boolean {
    const node = unwrap(expression);
    let base = node;
    while (is(base, 'PropertyAccessExpression', 'ElementAccessExpression')) base = unwrap(base.getExpression());
    const declaration = is(base, 'Identifier') ? localDeclarationOf(base) : undefined;
    if (!declaration?.getFirstAncestor(isFunction) && !is(node, 'ObjectLiteralExpression')) return false;
    const value = this.evaluate(node);
    return methodOf(value) !== undefined || methodOf(field(value, 'enqueue')?.value()) !== undefined;
  }

  private either(test: Node, yes: Action[], no: Action[]): Action[] {
    if (yes === no || yes.length + no.length === 0) return yes;
    const truth = truthOf(this.evaluate(test));
    return truth === undefined ? branch(this.condition(test), yes, no) : truth ? yes : no;
  }

  private maybe(at: Node, yes: Action[], no: Action[]): Action[] {
    return branch(inputAt(at, Symbol()), yes, no);
  }

  private condition(expression: Node): Guard {
    const node = unwrap(expression);
    if (is(node, 'PrefixUnaryExpression') && node.getOperatorToken() === morph().SyntaxKind.ExclamationToken) {
      return negated(this.condition(node.getOperand()));
    }
    if (
      is(node, 'BinaryExpression') &&
      /^(&&|\|\|)$/.test(node.getOperatorToken().getText()) &&
      /\bcheck\(/.test(node.getText())
    ) {
      const guards = [node.getLeft(), node.getRight()].map((side) => this.condition(side));
      return { kind: node.getOperatorToken().getText() === '&&' ? 'and' : 'or', guards };
    }
    const callee = is(node, 'CallExpression') ? this.evaluate(node.getExpression()) : undefined;
    const isCheck = is(node, 'CallExpression') && callee?.kind === 'builtin' && callee.name === '(check)';
    const checked = isCheck
      ? readGuard(this.reading, this.reading.evaluator.items(node.getArguments(), this.frame)[0])
      : undefined;
    return checked ?? inputAt(node, Symbol());
  }

  private evaluate(node: Node): Value {
    return this.reading.evaluator.evaluate(node, this.frame);
  }
}

/** Everything that `enqueueActions` may enqueue. */
export function readEnqueued(
  reading: Reading,
  at: Node,
  collect: Value | undefined,
  parameters: Member | undefined,
  read: ActionReader,
): Action[] {
  if (collect?.kind !== 'function') {
    reading.unresolved('what is enqueued', at);
    return [];
  }
  const tool = (name: string) => known({ kind: 'builtin', node: at, of: 'global', name: `(${name})` });
  const open = member(at, () => unknown(at));
  const members = new Map([
    ...ARGUMENTS.map((name) => [name, open] as const),
    ['enqueue', tool('enqueue')],
    ['check', tool('check')],
  ]);
  const args = known({ kind: 'object', node: at, members, holes: [] });
  return new Collector(reading, read, enter(collect, [args, parameters ?? open])).body();
}
