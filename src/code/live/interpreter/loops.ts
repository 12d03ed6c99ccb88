import type * as Ast from 'acorn';
import { evaluate } from './expressions.js';
import { itemsOf, keysOf } from './iteration.js';
import { repeated } from './paths.js';
import { bind } from './patterns.js';
import type { Run } from './run.js';
import type { Scope } from './scope.js';
import { REDUNDANT } from './signals.js';
import { blockScope, execute, type Jump } from './statements.js';
import { derive, type Symbolic } from './symbolic.js';

type Counting = Ast.WhileStatement | Ast.DoWhileStatement | Ast.ForStatement;
type Walking = Ast.ForInStatement | Ast.ForOfStatement;

/** One round of a loop. It returns nothing if the loop goes on. */
type Round = () => Jump | undefined;

const LEAVE: Jump = { kind: 'break', label: undefined };

/** After this many rounds that turned on unknowns, the rest of a loop is summed up. */
const MAX_FORKING_ROUNDS = 6;

export function executeLoop(run: Run, scope: Scope, node: Counting | Walking, labels: string[]): Jump | undefined {
  const body = (inner: Scope) => {
    const jump = execute(run, inner, node.body);
    return jump?.kind === 'continue' && (jump.label === undefined || labels.includes(jump.label)) ? undefined : jump;
  };
  const isWalking = node.type === 'ForInStatement' || node.type === 'ForOfStatement';
  return isWalking ? walk(run, scope, node, body) : count(run, scope, node, body);
}

function count(run: Run, outer: Scope, node: Counting, body: (scope: Scope) => Jump | undefined): Jump | undefined {
  const { init, update } = node.type === 'ForStatement' ? node : { init: null, update: null };
  const scope = blockScope(run, outer, init?.type === 'VariableDeclaration' ? [init] : []);
  if (init?.type === 'VariableDeclaration') execute(run, scope, init);
  else if (init) evaluate(run, scope, init);
  const test = () => (node.test ? evaluate(run, scope, node.test) : true);
  // Each round has its own copy of the loop's variables, which closures may keep.
  const rest = (): Jump | undefined => {
    const own = scope.copy(run);
    const jump = body(own);
    if (jump) return jump;
    scope.assign(run, own);
    if (update) evaluate(run, scope, update);
    return undefined;
  };
  const round: Round = () => (run.decide(test(), node.test ?? node) ? rest() : LEAVE);

  const decided = run.decisions.length;
  let jump = node.type === 'DoWhileStatement' ? rest() : undefined;
  for (let forking = 0; !jump; ) {
    if (forking >= MAX_FORKING_ROUNDS) return anyRounds(run, derive(run.decisions.slice(decided)), round);
    const before = run.decisions.length;
    const condition = test();
    const isKnown = run.truthOf(condition) !== undefined;
    jump = run.decide(condition, node.test ?? node) ? rest() : LEAVE;
    if (!isKnown) forking = MAX_FORKING_ROUNDS;
    else if (run.decisions.length > before) forking++;
  }
  return jump;
}

function walk(run: Run, outer: Scope, node: Walking, body: (scope: Scope) => Jump | undefined): Jump | undefined {
  const { left, right } = node;
  const visit = (item: unknown) => {
    if (left.type !== 'VariableDeclaration') {
      bind(run, outer, left, item, 'assign');
      return body(outer);
    }
    const scope = blockScope(run, outer, [left]);
    bind(run, scope, left.declarations[0]!.id, item, left.kind === 'var' ? 'assign' : 'declare');
    return body(scope);
  };
  const items = (node.type === 'ForInStatement' ? keysOf : itemsOf)(run, evaluate(run, outer, right));
  for (let step = items.next(); ; step = items.next()) {
    if (step.done) {
      const more = step.value;
      return more && anyRounds(run, more, () => (run.decide(derive([more]), right) ? visit(derive([more])) : LEAVE));
    }
    const jump = visit(step.value);
    if (jump) return jump;
  }
}

/** Any number of whole rounds, and then the one that leaves the loop. */
function anyRounds(run: Run, cause: Symbolic, round: Round): Jump {
  repeated(run, cause, () => void round());
  const jump = round();
  if (!jump) throw REDUNDANT;
  return jump;
}
