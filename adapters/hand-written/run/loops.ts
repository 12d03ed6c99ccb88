import type { DoStatement, ForInStatement, ForOfStatement, ForStatement, Node, WhileStatement } from 'ts-morph';
import { is } from '../../../src/code/project/index.js';
import { codeIn, lastName, perNode } from '../code/nodes.js';
import { type Key, operatorOf } from '../code/usage.js';
import { bind, placeAt } from './assignment.js';
import { isTruthy } from './conditions.js';
import { handOut } from './escape.js';
import { evaluate, resumesIn } from './expressions.js';
import { wait } from './promises.js';
import type { Context, Region, Run } from './run.js';
import { Limit } from './signals.js';
import { declareAll, execute, type Jump, labelOf } from './statements.js';
import { isThing, itemsOf, Known, Thing, type Value } from './values.js';
import { inNewScope, lookUp } from './variables.js';
import { blur } from './writes.js';

const MOST_TURNS = 10_000;
/** A loop that counts, and whose turns depend on unknowns, is followed exactly for so many turns. */
const EXACT_TURNS = 16;

/** Makes unknown what the last turn computed, since more turns may compute without end. */
function widen(loop: Region, since: number, node: Node, at: Context): void {
  const { run } = at;
  const seen = new Set<Thing>();
  const widenPart = (owner: Thing, key: Key) => {
    const value = owner.cells.get(key);
    if (value instanceof Known && value.computed && value !== run.state) owner.cells.set(key, run.unknown('count'));
    if (!(value instanceof Thing) || value.serial < loop.serial || seen.has(value)) return;
    seen.add(value);
    if (value.isCollection) blur(value, node, at);
    for (const inner of value.cells.keys()) widenPart(value, inner);
  };
  for (const { target, key } of run.journal.slice(since)) {
    if (!(target instanceof Thing) || target.serial > loop.serial) continue;
    if (key !== undefined) widenPart(target, key);
    else if (target.isCollection && !target.open) blur(target, node, at);
  }
}

/** Paths that have reached the same turn of a loop alike, by conditions that have no names, go on as one. */
function mergeAfterTurn(loop: Region, turn: number, run: Run): void {
  if (run.isAnonymous && run.choices.made > loop.choices) run.merge(loop, `turn ${turn}`);
}

interface Turns {
  /** Whether its condition compares numbers, so that it is likely to end after a known number of turns. */
  counts: boolean;
  /** Whether there is another turn. */
  test(turn: number): boolean;
  /** Gives a jump to leave the loop. */
  body(): Jump;
}

/** Runs a loop. Once unknowns decide how long it goes on, paths end where they find nothing new. */
export function repeat(node: Node, at: Context, { counts, test, body }: Turns): Jump {
  const { run } = at;
  const { choices, repeats } = run;
  const loop = run.begin();
  let isOpenEnded = !counts;
  let since = run.journal.length;
  try {
    for (let turn = 0; ; turn++) {
      if (turn > MOST_TURNS) throw new Limit(node, `loops more than ${MOST_TURNS} times`);
      const before = choices.made;
      const mayRepeat = turn > 0 && before > loop.choices && (isOpenEnded || turn >= EXACT_TURNS);
      if (mayRepeat) run.repeats = repeats + 1;
      // A loop asks again because the answer may have changed.
      run.answers.clear();
      if (!test(turn)) return undefined;
      isOpenEnded ||= choices.made > before;
      if (mayRepeat) {
        if (run.world.cutsLoops) throw new Limit(node, 'has too many paths to follow more than one turn in a call');
        choices.hasLooped = true;
        widen(loop, since, node, at);
        run.merge(loop, 'turn');
        since = run.journal.length;
      } else mergeAfterTurn(loop, turn, run);
      const jump = body();
      if (jump) return jump;
    }
  } finally {
    run.repeats = repeats;
    run.answers.clear();
  }
}

const labelsOf = perNode((node: Node): unknown[] => {
  const parent = node.getParent();
  return is(parent, 'LabeledStatement') ? [parent.getLabel().getText(), ...labelsOf(parent)] : [undefined];
});

function turnOf(loop: Node & { getStatement(): Node }, at: Context): Jump {
  const jump = execute(loop.getStatement(), at);
  return jump?.kind === 'continue' && labelsOf(loop).includes(labelOf(jump)) ? undefined : jump;
}

function afterLoop(jump: Jump): Jump {
  return jump?.kind === 'break' && labelOf(jump) === undefined ? undefined : jump;
}

const comparesNumbers = perNode((condition: Node) =>
  codeIn(condition).some(
    (node) => ['<', '<=', '>', '>=', '--'].includes(operatorOf(node) ?? '') || lastName(node) === 'length',
  ),
);

export function conditionLoop(node: WhileStatement | DoStatement | ForStatement, outer: Context): Jump {
  const at = inNewScope(outer);
  const isFor = is(node, 'ForStatement');
  const [start, next] = isFor ? [node.getInitializer(), node.getIncrementor()] : [];
  const condition = isFor ? node.getCondition() : node.getExpression();
  if (start && (!at.activation.resuming || resumesIn(start, at))) {
    if (is(start, 'VariableDeclarationList')) declareAll(start, at);
    else evaluate(start, at);
  }
  const test = (turn: number) => {
    const startsInBody = at.activation.resuming ? resumesIn(node.getStatement(), at) : is(node, 'DoStatement');
    if (turn === 0 && startsInBody) return true;
    if (next && (turn > 0 || resumesIn(next, at))) evaluate(next, at);
    return !condition || isTruthy(at.run, evaluate(condition, at), condition);
  };
  return afterLoop(
    repeat(node, at, { counts: !!condition && comparesNumbers(condition), test, body: () => turnOf(node, at) }),
  );
}

function sequenceOf(node: ForOfStatement | ForInStatement, at: Context): Value {
  const { run } = at;
  const source = evaluate(node.getExpression(), at);
  const items = is(node, 'ForOfStatement') && !node.isAwaited() ? itemsOf(source) : undefined;
  // The list itself is kept, since the body may add to it.
  if (items) return source;
  if (is(node, 'ForInStatement') && isThing(source, 'object') && !source.open) {
    return run.list([...source.cells.keys()].map((key) => new Known(key as string)));
  }
  handOut(source, run);
  return run.unknown(lastName(node.getExpression()));
}

/** `for…of`, `for await` and `for…in`. The scope keeps the sequence and the position, in case the body awaits. */
export function itemLoop(node: ForOfStatement | ForInStatement, outer: Context): Jump {
  const { run } = outer;
  const at = inNewScope(outer);
  const [source, variable] = [node.getExpression(), node.getInitializer()];
  const isResumed = resumesIn(node, at) && !resumesIn(source, at);
  const [saved, position] = (isResumed && itemsOf(lookUp(at.scope, node))) || [];
  const sequence = isResumed ? saved : sequenceOf(node, at);
  let index = position instanceof Known ? Number(position.value) : 0;
  let inner = at;
  const test = () => {
    if (resumesIn(node.getStatement(), at)) return true;
    if (is(node, 'ForOfStatement') && node.isAwaited()) wait(node, () => run.unknown(lastName(source)), at);
    const items = itemsOf(sequence);
    if (!(items ? index < items.length : run.ask(`${lastName(source)}.more`, source))) return false;
    inner = inNewScope(at);
    const item =
      items?.[index++] ?? run.unknown(lastName(variable).replace(/^(const|let|var) /, ''), { awaited: true });
    if (is(variable, 'VariableDeclarationList')) bind(variable.getDeclarations()[0]!, item, inner);
    else placeAt(variable, inner).write(item);
    return true;
  };
  const body = () => {
    const progress = itemsOf(sequence) ? [sequence!, new Known(index)] : [];
    inner.scope.cells.set(node, run.list(progress));
    return turnOf(node, inner);
  };
  return afterLoop(
    itemsOf(sequence) ? throughItems(node, run, test, body) : repeat(node, at, { counts: false, test, body }),
  );
}

function throughItems(node: Node, run: Run, test: () => boolean, body: () => Jump): Jump {
  const loop = run.begin();
  for (let turn = 0; test(); turn++) {
    if (turn > MOST_TURNS) throw new Limit(node, `loops more than ${MOST_TURNS} times`);
    mergeAfterTurn(loop, turn, run);
    run.answers.clear();
    const jump = body();
    if (jump) return jump;
  }
  return undefined;
}
