import { closureOf, makeClosure } from './closure.js';
import { evaluate } from './expressions.js';
import { itemsOf, type List } from './iteration.js';
import { bindItems } from './patterns.js';
import type { Run } from './run.js';
import { Scope } from './scope.js';
import { GiveUp, unsupported } from './signals.js';
import { type FunctionNode, namesIn, treeOf, varsIn } from './source.js';
import { execute } from './statements.js';
import { isSymbolic } from './symbolic.js';

const MAX_CALL_DEPTH = 32;

export function makeFunction(run: Run, scope: Scope, node: FunctionNode): object {
  return run.heap.make(makeClosure({ node, scope, heap: run.heap }));
}

/** Runs the text of a closure or of a real function. */
export function interpret(run: Run, fn: object, self: unknown, args: List): unknown {
  const closure = closureOf(fn);
  const node = closure?.node ?? treeOf(fn) ?? unsupported('code whose text cannot be read');
  if (node.async || node.generator) unsupported('an async function or a generator');
  if (run.calls >= MAX_CALL_DEPTH) throw new GiveUp('nests calls too deeply to follow');
  if (closure && closure.heap !== run.heap) run.heap.inherit(closure.heap);

  const scope = closure ? new Scope(run, closure.scope) : new Scope(run, undefined, fn);
  if (node.type !== 'ArrowFunctionExpression') {
    if (node.id && node.type === 'FunctionExpression') scope.initialise(run, node.id.name, fn);
    scope.initialise(run, 'this', self);
    scope.initialise(run, 'arguments', isSymbolic(args) ? args : [...args]);
  }
  run.calls++;
  try {
    const parameters = node.params.flatMap(namesIn);
    for (const name of parameters) scope.declare(name);
    bindItems(run, scope, node.params, itemsOf(run, args), 'declare');
    if (node.body.type !== 'BlockStatement') return evaluate(run, scope, node.body);
    for (const name of varsIn(node.body)) if (!parameters.includes(name)) scope.initialise(run, name, undefined);
    const jump = execute(run, scope, node.body);
    return jump?.kind === 'return' ? jump.value : undefined;
  } finally {
    run.calls--;
  }
}
