import type { Block, Node, SwitchStatement, TryStatement, VariableDeclarationList } from 'ts-morph';
import { once } from '../../../src/automaton/lazy.js';
import { is } from '../../../src/code/project/index.js';
import { idOf, isVar, perNode, quote, unsupported, variableOf } from '../code/nodes.js';
import { bind } from './assignment.js';
import { areEqual, isTruthy } from './conditions.js';
import { type ByKind, evaluate, resumesIn, unread } from './expressions.js';
import { forgetAssigned } from './forget.js';
import { conditionLoop, itemLoop } from './loops.js';
import type { Context } from './run.js';
import { Thrown } from './signals.js';
import { itemsOf, Known, UNDEFINED, type Value } from './values.js';
import { holderOf, inNewScope, lookUp } from './variables.js';

/** How a statement ended, if not by coming to its end. A `break` or a `continue` has its label as its value. */
export type Jump = { kind: 'return' | 'throw' | 'break' | 'continue'; value: Value } | undefined;

export function labelOf(jump: NonNullable<Jump>): unknown {
  return (jump.value as Known).value;
}

export function executeAll(statements: readonly Node[], at: Context): Jump {
  const { run } = at;
  const region = run.begin();
  for (const statement of statements) {
    if (at.activation.resuming && !resumesIn(statement, at)) continue;
    const before = run.choices.made;
    const jump = execute(statement, at);
    if (jump) return jump;
    // Paths that parted in different statements may have come together again.
    const hasForkedTwice = before > region.choices && run.choices.made > before;
    if (hasForkedTwice && run.isAnonymous) run.merge(region, `after ${idOf(statement)}`);
  }
  return undefined;
}

export function declareAll(list: VariableDeclarationList, at: Context): undefined {
  for (const declaration of list.getDeclarations()) {
    if (at.activation.resuming && !resumesIn(declaration, at)) continue;
    const initializer = declaration.getInitializer();
    const isRepeatedVar = !initializer && isVar(declaration) && holderOf(at.scope, variableOf(declaration));
    if (!isRepeatedVar) bind(declaration, initializer ? evaluate(initializer, at) : UNDEFINED, at);
  }
}

const clausesOf = perNode((node: SwitchStatement) => {
  const clauses = node.getClauses();
  return clauses.map((clause, index) => ({
    clause,
    label: is(clause, 'CaseClause') ? clause.getExpression() : undefined,
    /** With those that it falls through to. */
    statements: once(() => clauses.slice(index).flatMap((one) => one.getStatements())),
  }));
});

function switchStatement(node: SwitchStatement, outer: Context): Jump {
  const { run } = outer;
  const at = inNewScope(outer);
  const clauses = clausesOf(node);
  const subject = node.getExpression();
  let first = clauses.find(({ clause, label }) => resumesIn(clause, at) && !resumesIn(label, at));
  let isEntry = false;
  if (!first) {
    const value = evaluate(subject, at);
    isEntry = run.chooser !== undefined && value === run.state;
    const matches = (label: Node) =>
      areEqual(run, value, evaluate(label, at), { name: `${quote(subject)} === ${quote(label)}`, node: label });
    first = clauses.find(({ label }) => label && matches(label)) ?? clauses.find(({ label }) => !label);
  }
  const [from, state] = [run.actions.length, run.state];
  const jump = executeAll(first?.statements() ?? [], at);
  if (isEntry && run.state === state) run.entryActions = { from, to: run.actions.length };
  return jump?.kind === 'break' && labelOf(jump) === undefined ? undefined : jump;
}

/** Runs a block in which calls may throw, and gives a `throw` back as a jump. */
function guarded(block: Node, at: Context): Jump {
  at.activation.tries++;
  try {
    return execute(block, at);
  } catch (signal) {
    if (signal instanceof Thrown) return { kind: 'throw', value: signal.value };
    throw signal;
  } finally {
    at.activation.tries--;
  }
}

function tryStatement(node: TryStatement, outer: Context): Jump {
  const at = inNewScope(outer);
  const [handler, cleanUp] = [node.getCatchClause(), node.getFinallyBlock()];
  let jump: Jump;
  if (resumesIn(cleanUp, at)) {
    const [kind, value] = itemsOf(lookUp(at.scope, node)) ?? [];
    jump = value && ({ kind: (kind as Known).value, value } as Jump);
  } else {
    if (!resumesIn(handler, at)) jump = guarded(node.getTryBlock(), at);
    if (handler && (jump?.kind === 'throw' || resumesIn(handler, at))) {
      const variable = handler.getVariableDeclaration();
      if (variable && jump) bind(variable, jump.value, at);
      jump = (cleanUp ? guarded : execute)(handler.getBlock(), at);
    }
  }
  // The scope keeps the jump, in case the `finally` block awaits.
  at.scope.cells.set(node, jump ? at.run.list([new Known(jump.kind), jump.value]) : UNDEFINED);
  const result = (cleanUp && execute(cleanUp, at)) ?? jump;
  if (result?.kind === 'throw') throw new Thrown(result.value);
  return result;
}

export const statementsOf = perNode((block: Block) => block.getStatements());
const hasVariables = perNode((block: Block) => block.getVariableStatements().length > 0);
const nothing = () => undefined;

const STATEMENTS: ByKind<Jump> = {
  Block: (node, at) => executeAll(statementsOf(node), hasVariables(node) ? inNewScope(at) : at),
  ExpressionStatement: (node, at) => void evaluate(node.getExpression(), at),
  VariableStatement: (node, at) => declareAll(node.getDeclarationList(), at),
  IfStatement(node, at) {
    const [condition, yes, no] = [node.getExpression(), node.getThenStatement(), node.getElseStatement()];
    const resumed = [yes, no].find((branch) => resumesIn(branch, at));
    const branch = resumed ?? (isTruthy(at.run, evaluate(condition, at), condition) ? yes : no);
    return branch && execute(branch, at);
  },
  SwitchStatement: switchStatement,
  TryStatement: tryStatement,
  ReturnStatement(node, at) {
    const result = node.getExpression();
    const value = result ? evaluate(result, at) : UNDEFINED;
    at.run.returned = node;
    return { kind: 'return', value };
  },
  ThrowStatement(node, at) {
    throw new Thrown(evaluate(node.getExpression(), at));
  },
  BreakStatement: (node) => ({ kind: 'break', value: new Known(node.getLabel()?.getText()) }),
  ContinueStatement: (node) => ({ kind: 'continue', value: new Known(node.getLabel()?.getText()) }),
  LabeledStatement(node, at) {
    const jump = execute(node.getStatement(), at);
    return jump?.kind === 'break' && labelOf(jump) === node.getLabel().getText() ? undefined : jump;
  },
  WhileStatement: (node, at) => conditionLoop(node, at),
  DoStatement: (node, at) => conditionLoop(node, at),
  ForStatement: (node, at) => conditionLoop(node, at),
  ForOfStatement: (node, at) => itemLoop(node, at),
  ForInStatement: (node, at) => itemLoop(node, at),
  ClassDeclaration: (node, at) => void unread(node, at),
  // Functions and enums are found by their declarations when they are named.
  FunctionDeclaration: nothing,
  EnumDeclaration: nothing,
  InterfaceDeclaration: nothing,
  TypeAliasDeclaration: nothing,
  EmptyStatement: nothing,
  DebuggerStatement: nothing,
};

const handlerOf = perNode((node: Node) => {
  const handler = STATEMENTS[node.getKindName() as 'Block'] as ((node: Node, at: Context) => Jump) | undefined;
  if (handler) return handler;
  throw unsupported(
    node,
    `The statement "${quote(node)}" cannot be read, and may change the state.`,
    'Move it out of the machine.',
  );
});

export function execute(node: Node, at: Context): Jump {
  const { run } = at;
  const region = run.begin();
  run.choices.statements++;
  const jump = handlerOf(node)(node, at);
  const hasForked = run.choices.made > region.choices;
  if (hasForked && run.choices.forgets) forgetAssigned(node, at);
  if (hasForked && run.isAnonymous) run.merge(region, jump?.kind ?? 'end', jump?.value);
  return jump;
}
