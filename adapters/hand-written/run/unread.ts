import type { Node } from 'ts-morph';
import { is, unwrap } from '../../../src/code/project/index.js';
import { declared, enclosingFunction, isHidden, lastName, perNode } from '../code/nodes.js';
import { valuesAt } from '../code/types.js';
import { changesInPlace } from '../shape/fields.js';
import { isAwaited, isStatement } from '../shape/subject.js';
import { mayCallBack } from './call-back.js';
import { remembered } from './conditions.js';
import { handOut } from './escape.js';
import type { Context, Run } from './run.js';
import { Thrown } from './signals.js';
import { holdsState } from './state.js';
import { Closure, FALSY, isThing, Known, Opaque, Thing, type Value } from './values.js';
import { blur, store } from './writes.js';

/** Globals and methods that change nothing that they are given, and call nothing later. */
const HARMLESS_GLOBAL =
  /^(console|Math|Number|String|Boolean|Symbol|Date|Array|Object|JSON|performance|\w*Error|isNaN|parse(Int|Float))\b/;
const PURE_METHOD =
  /^(char(Code)?At|codePointAt|(start|end)sWith|includes|(lastI|i)ndexOf|has|at|slice|substring|trim|to(Lower|Upper)Case|toString|join)$/;
const IMPURE_METHOD = /^(next|pop|shift|read|take|poll|delete|try|consume|accept|eat|advance|random|test|exec)/;

export function isAction(site: Node, run: Run): boolean {
  if (!is(site, 'CallExpression')) return false;
  return isStatement(site) || isAwaited(site) || run.world.subject.actionNames.has(lastName(site));
}

/** Whether a call only asks something, so that asking again at once gives the same answer. */
const onlyAsks = perNode((site: Node): boolean => {
  const name = lastName(site);
  if (!is(site, 'CallExpression')) return !is(site, 'NewExpression');
  const type = site.getType();
  const isPredicate = type.isAny() ? /^(is|has|can|should)[A-Z_]|^x\d+$/.test(name) : type.isBoolean();
  return PURE_METHOD.test(name) || (isPredicate && !IMPURE_METHOD.test(name));
});

const isVoid = perNode((site: Node) => site.getType().isVoid());

export function setAnyState(site: Node, at: Context): void {
  const { state } = at.run.world.subject;
  const holder = at.run.recordOf(state.parent!);
  if (holder) store(holder, state.key, at.run.unknown(state.name), site, at);
}

/** Whether code outside the machine could assign the state, if it is given this object. */
function exposesState(value: Value, run: Run): boolean {
  if (!(value instanceof Thing) || !holdsState(value, run)) return false;
  const { statePath, state, usesDrafts } = run.world.subject;
  const below = statePath.slice(statePath.indexOf(value.field!) + 1);
  const isPublic = below.every(({ key, declarations }) => !String(key).startsWith('#') && !declarations.some(isHidden));
  return isPublic && (value === run.world.root || usesDrafts || changesInPlace(state.parent!));
}

/** An object that this step made may be handed over to be filled in. Its strings are kept, since they are its tags. */
function forgetFlags(value: Value, site: Node, at: Context): void {
  if (!isThing(value, 'object') || value.frozen || value.field || value.isPayload) return;
  for (const [key, cell] of value.cells) {
    if (cell instanceof Known && typeof cell.value !== 'string')
      store(value, key, at.run.unknown(String(key)), site, at);
    else if (cell instanceof Thing && cell.isCollection && !cell.frozen) blur(cell, site, at);
  }
  value.open = true;
}

function handOver(site: Node, callee: Value, arg: Value, at: Context): void {
  const { run } = at;
  handOut(arg, run);
  if (arg instanceof Thing && arg.isCollection && !arg.frozen && !arg.open) blur(arg, site, at);
  if (!(callee instanceof Closure)) forgetFlags(arg, site, at);
  if (callee instanceof Closure || !exposesState(arg, run)) return;
  // A method or a callback that is given the machine is a listener. A named function is made to work on it.
  const named = is(site, 'CallExpression') ? unwrap(site.getExpression()) : undefined;
  const isFunction = is(named, 'Identifier') && !enclosingFunction(declared(named) ?? named.getSourceFile());
  if (isFunction) setAnyState(site, at);
  else run.world.notice(site, 'hands the machine to other code. Such code is taken not to assign its state', 'once');
}

/** A call or a `new` of code that is not followed. The first operand is the function, and the rest is given to it. */
export function callUnread(
  site: Node,
  operands: readonly Value[],
  at: Context,
  { throws = false, isFresh = false } = {},
): Value {
  const { run } = at;
  const [callee, ...args] = operands as [Value, ...Value[]];
  const name = lastName(site);
  const path = callee instanceof Opaque ? (callee.details.path ?? '') : '';
  const isHarmless = HARMLESS_GLOBAL.test(path) || (PURE_METHOD.test(name) && !(callee instanceof Closure));
  const acts = isAction(site, run);
  if (acts) run.act(name, site);
  if (!isHarmless) mayCallBack(site, args, at);
  for (const arg of args) {
    if (!isHarmless) handOver(site, callee, arg, at);
    else if (arg instanceof Closure || path.startsWith('Object.')) handOut(arg, run);
  }
  const mayThrow = throws || (at.activation.tries > 0 && !isAwaited(site) && (!isHarmless || path.startsWith('JSON.')));
  if (mayThrow && run.ask(`${name}.throws`, site)) throw new Thrown(run.unknown('error'));
  if (is(site, 'NewExpression')) return run.unknown(name, { not: FALSY });
  const make = () => run.unknown(name, { among: valuesAt(site), awaited: isHarmless || isVoid(site) });
  if (!acts && !isFresh && onlyAsks(site)) {
    const fresh = make();
    const answer = remembered(run, 'call', operands, () => fresh);
    if (answer !== fresh && !isHarmless)
      run.world.assumptions.add(`${name} gives the same answer twice if nothing is written or called in between.`);
    return answer;
  }
  if (!isHarmless) run.answers.clear();
  return make();
}
