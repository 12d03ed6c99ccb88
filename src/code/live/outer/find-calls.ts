// Finds the call that an object of the running program was written in.
import type * as Acorn from 'acorn';
import { sourceOf } from '../function-code.js';
import type { Script } from './scripts.js';
import { ANY_KEY, bare, calleeName, isFunction, keyOf, type Syntax } from './syntax.js';
import { optionsOf } from './variables.js';

const DEEPEST = 12;

/** What an expression is written as, through constants and the functions of its script. */
function definitionsOf(script: Script, expression: Syntax, depth = 0): Syntax[] {
  const variables = script.variables()!;
  return optionsOf(expression).flatMap((node) => {
    const called = node.type === 'CallExpression' && depth < 4 ? definitionsOf(script, node.callee, depth + 1) : [];
    const flows = called.some(isFunction)
      ? called.flatMap((fn) => variables.results.get(fn) ?? [])
      : (variables.of(node)?.flows ?? []);
    const isPlain =
      depth < 4 &&
      flows.length > 0 &&
      flows.every(({ from, at }) => from.length + at.length === 0) &&
      !variables.of(node)?.receives;
    return isPlain ? flows.flatMap(({ value }) => definitionsOf(script, value, depth + 1)) : [node];
  });
}

/** False only where the code cannot have made the value. */
function mayMake(script: Script, expression: Syntax, value: unknown, depth = 0): boolean {
  return definitionsOf(script, expression).some((node) => {
    if (node.type === 'Literal') return 'regex' in node || node.value === value;
    if (isFunction(node))
      return (
        typeof value === 'function' && script.text().slice(node.start, node.end).endsWith(sourceOf(value).slice(-20))
      );
    if (node.type !== 'ObjectExpression' || depth > DEEPEST) return true;
    if (Object(value) !== value) return false;
    const keys = node.properties.map((part) => (part.type === 'Property' ? keyOf(part.key, part.computed) : ANY_KEY));
    const lastOpen = keys.lastIndexOf(ANY_KEY);
    const fits = (part: Acorn.Property | Acorn.SpreadElement, i: number) =>
      keys[i] === ANY_KEY ||
      (Object.hasOwn(value as object, keys[i]!) &&
        (i < lastOpen ||
          (part as Acorn.Property).kind !== 'init' ||
          mayMake(script, (part as Acorn.Property).value, Object(value)[keys[i]!], depth + 1)));
    return (
      (lastOpen >= 0 || Object.keys(value as object).every((key) => keys.includes(key))) && node.properties.every(fits)
    );
  });
}

function isCallOf(script: Script, call: Acorn.CallExpression, name: string): boolean {
  const variable = script.variables()!.of(bare(call.callee));
  const originals = [variable?.imports?.path[0], ...(variable?.flows ?? []).map(({ from }) => from.at(-1))];
  return calleeName(call) === name || originals.includes(name);
}

/** The calls of a function, by its name, whose first argument may be this object. */
export function findCalls(
  scripts: readonly Script[],
  name: string,
  value: object,
): { script: Script; call: Acorn.CallExpression }[] {
  const found = scripts
    .filter((script) => script.text().includes(name))
    .flatMap((script) => (script.variables()?.calls ?? []).map((call) => ({ script, call })))
    .filter(
      ({ script, call }) =>
        isCallOf(script, call, name) && call.arguments[0] && mayMake(script, call.arguments[0], value),
    );
  // An argument that is worked out elsewhere may be anything, so it counts only where no literal fits.
  const literal = found.filter(({ script, call }) =>
    definitionsOf(script, call.arguments[0]!).every(({ type }) => type === 'ObjectExpression'),
  );
  return literal.length > 0 ? literal : found;
}

/** For `make(a).call(b)`, the arguments of `make`. */
export function argumentsOfReceiver(script: Script, call: Acorn.CallExpression): Syntax[] {
  const callee = bare(call.callee);
  const receivers =
    callee.type === 'MemberExpression' && !script.variables()!.isModule(callee.object)
      ? definitionsOf(script, callee.object)
      : [];
  return receivers.flatMap((receiver) =>
    receiver.type === 'CallExpression' ? [...receiver.arguments, ...argumentsOfReceiver(script, receiver)] : [],
  );
}
