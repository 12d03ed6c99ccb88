import type * as Ast from 'acorn';
import { evaluate } from './expressions.js';
import { makeFunction } from './functions.js';
import { executeLoop } from './loops.js';
import { identical } from './operators.js';
import { bind } from './patterns.js';
import type { Run } from './run.js';
import { Scope } from './scope.js';
import { Thrown, unsupported } from './signals.js';
import { namesIn, textOf } from './source.js';

/** How a statement ended, if not by running to its end. */
export type Jump = { kind: 'return'; value: unknown } | { kind: 'break' | 'continue'; label: string | undefined };

export function execute(run: Run, scope: Scope, node: Ast.Statement, labels: string[] = []): Jump | undefined {
  run.tick();
  switch (node.type) {
    case 'EmptyStatement':
    case 'DebuggerStatement':
    case 'FunctionDeclaration':
      return undefined;
    case 'ExpressionStatement':
      evaluate(run, scope, node.expression);
      return undefined;
    case 'VariableDeclaration':
      if (node.kind.includes('using')) unsupported('"using"');
      for (const { id, init } of node.declarations) {
        if (init || node.kind !== 'var')
          bind(
            run,
            scope,
            id,
            init ? evaluate(run, scope, init) : undefined,
            node.kind === 'var' ? 'assign' : 'declare',
          );
      }
      return undefined;
    case 'BlockStatement':
      return executeAll(run, blockScope(run, scope, node.body), node.body);
    case 'IfStatement': {
      const chosen = run.decide(evaluate(run, scope, node.test), node.test) ? node.consequent : node.alternate;
      return chosen ? execute(run, scope, chosen) : undefined;
    }
    case 'ReturnStatement':
      return { kind: 'return', value: node.argument ? evaluate(run, scope, node.argument) : undefined };
    case 'BreakStatement':
      return { kind: 'break', label: node.label?.name };
    case 'ContinueStatement':
      return { kind: 'continue', label: node.label?.name };
    case 'ThrowStatement':
      throw new Thrown(evaluate(run, scope, node.argument));
    case 'LabeledStatement':
      return unlessBreak(execute(run, scope, node.body, [...labels, node.label.name]), node.label.name);
    case 'SwitchStatement':
      return unlessBreak(executeSwitch(run, scope, node), undefined);
    case 'TryStatement':
      return executeTry(run, scope, node);
    case 'WhileStatement':
    case 'DoWhileStatement':
    case 'ForStatement':
    case 'ForInStatement':
    case 'ForOfStatement':
      return unlessBreak(executeLoop(run, scope, node, labels), undefined);
    default:
      return unsupported(`"${textOf(node).slice(0, 30)}"`);
  }
}

function unlessBreak(jump: Jump | undefined, label: string | undefined): Jump | undefined {
  return jump?.kind === 'break' && jump.label === label ? undefined : jump;
}

/** A scope that holds what `statements` declare. */
export function blockScope(run: Run, parent: Scope, statements: readonly Ast.Statement[]): Scope {
  const scope = new Scope(run, parent);
  for (const node of statements) {
    if (node.type === 'FunctionDeclaration') scope.initialise(run, node.id.name, makeFunction(run, scope, node));
    else if (node.type === 'ClassDeclaration') unsupported('a class');
    else if (node.type === 'VariableDeclaration' && node.kind !== 'var')
      for (const name of node.declarations.flatMap(({ id }) => namesIn(id))) scope.declare(name, node.kind === 'const');
  }
  return scope;
}

function executeAll(run: Run, scope: Scope, statements: readonly Ast.Statement[]): Jump | undefined {
  for (const statement of statements) {
    const jump = execute(run, scope, statement);
    if (jump) return jump;
  }
  return undefined;
}

function executeSwitch(run: Run, outer: Scope, { discriminant, cases }: Ast.SwitchStatement): Jump | undefined {
  const value = evaluate(run, outer, discriminant);
  const bodyFrom = (index: number) => cases.slice(index).flatMap(({ consequent }) => consequent);
  const scope = blockScope(run, outer, bodyFrom(0));
  let chosen = cases.findIndex(
    ({ test }) => test && run.decide(identical(run, value, evaluate(run, scope, test)), test),
  );
  if (chosen < 0) chosen = cases.findIndex(({ test }) => !test);
  return chosen < 0 ? undefined : executeAll(run, scope, bodyFrom(chosen));
}

function executeTry(run: Run, scope: Scope, { block, handler, finalizer }: Ast.TryStatement): Jump | undefined {
  const guarded = (code: () => Jump | undefined, isCaught: boolean): Jump | Thrown | undefined => {
    run.tries += Number(isCaught);
    try {
      return code();
    } catch (signal) {
      if (signal instanceof Thrown) return signal;
      throw signal;
    } finally {
      run.tries -= Number(isCaught);
    }
  };
  let end = guarded(() => execute(run, scope, block), true);
  if (end instanceof Thrown && handler) {
    const { value } = end;
    const inner = new Scope(run, scope);
    end = guarded(() => {
      if (handler.param) bind(run, inner, handler.param, value, 'declare');
      return execute(run, inner, handler.body);
    }, Boolean(finalizer));
  }
  if (finalizer) end = execute(run, scope, finalizer) ?? end;
  if (end instanceof Thrown) throw end;
  return end;
}
