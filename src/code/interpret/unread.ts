// What any host may say of a call that is not read.
import { declaredTypeOf, lastName } from '../ir/syntax.js';
import { type Call, type Interpreter, siteOf, userNodeOf } from './contracts.js';
import { sourcesOf, valueOfType } from './lattice.js';
import { identityOf } from './operators.js';
import { newId, Ref, type Value } from './values.js';

/** Methods that strings, arrays and collections have, and that change nothing. */
const PURE =
  /^(char(Code)?At|codePointAt|(start|end)sWith|includes|(lastI|i)ndexOf|has|at|slice|substr(ing)?|trim\w*|to(Locale)?(Lower|Upper)Case|toString|join|split)$/;
/** Names of calls that use something up, whatever they return. */
const CONSUMES = /^(next|pop|shift|read|take|poll|delete|try|consume|accept|eat|advance|random|test|exec)/;

export const isPure = ({ node }: Call): boolean =>
  node.type === 'CallExpression' && node.callee.type === 'MemberExpression' && PURE.test(lastName(node));

/** Whether a call only asks something, so that asking again at once gives the same answer. */
export function onlyAsks(call: Call): boolean {
  const { node, isNew, use } = call;
  if (isNew || use === 'statement' || use === 'awaited') return isPure(call);
  const type = declaredTypeOf(node);
  const isBoolean = type?.kinds.length === 0 && type.values.some(({ value }) => typeof value === 'boolean');
  return isPure(call) || (!!isBoolean && !CONSUMES.test(lastName(node)));
}

/** A value of the call's declared type, or a new object. Outside objects may have changed, unless it only asks. */
export function resultOfUnread(it: Interpreter, call: Call): Value {
  const { path, callee, self, args, isNew, node } = call;
  const name = lastName(userNodeOf(call));
  const isCall = call.instruction?.op === 'call' && node.type === 'CallExpression' && node.callee.type !== 'Super';
  const make = () =>
    valueOfType(isCall ? declaredTypeOf(node) : undefined, {
      name,
      sources: isPure(call) ? sourcesOf(self) : undefined,
    });
  if (!onlyAsks(call)) {
    path.epoch = newId();
    return isNew ? path.allocate(siteOf(call, 'foreign', 'foreign', { name })) : make();
  }
  // A fresh object may have been changed since, with no trace in the epoch.
  const operands = [callee, ...args].map((value) =>
    value instanceof Ref && value.role === 'fresh' ? undefined : identityOf(value),
  );
  return operands.includes(undefined) ? make() : it.remember(`${operands}@${path.epoch}`, make);
}
