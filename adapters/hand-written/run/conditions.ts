import type { Node } from 'ts-morph';
import { lastName } from '../code/nodes.js';
import type { Primitive } from '../code/types.js';
import type { Run } from './run.js';
import { Closure, FALSY, isThing, Known, Namespace, NULLISH, Opaque, Thing, type Value } from './values.js';

/** The input that a condition becomes if it cannot be evaluated. */
export interface Question {
  name: string;
  node: Node;
  /** Set where the input is true when the answer is no. */
  negated?: boolean;
}

/** An unknown that the path has narrowed to one value is that value. */
export function settled(run: Run, value: Value): Value {
  const among = value instanceof Opaque ? run.knowledge(value).among : undefined;
  return among?.length === 1 ? new Known(among[0]) : value;
}

function answer(run: Run, { name, node, negated = false }: Question): boolean {
  return run.ask(name, node) !== negated;
}

/** Every test of a single value comes down to this, so the answers on a path agree with each other. */
export function isAmong(run: Run, value: Value, set: readonly Primitive[], question: Question): boolean {
  if (!(value instanceof Opaque)) return value instanceof Known && set.includes(value.value);
  const { among, not } = run.knowledge(value);
  const inside = (among ?? set).filter((one) => set.includes(one) && !not.includes(one));
  if (inside.length === 0 || inside.length === among?.length) return inside.length > 0;
  const remembers = !run.isCoarse;
  const yes = answer(run, question);
  const outside = among ? { among: among.filter((one) => !set.includes(one)), not } : { not: [...not, ...inside] };
  if (remembers) run.learn(value, yes ? { among: inside, not } : outside);
  return yes;
}

function presence(value: Value, node: Node): Question {
  return { name: value instanceof Opaque ? value.name : lastName(node), node, negated: true };
}

export function isTruthy(run: Run, value: Value, node: Node): boolean {
  return value instanceof Known ? Boolean(value.value) : !isAmong(run, value, FALSY, presence(value, node));
}

export function isNullish(run: Run, value: Value, node: Node): boolean {
  return isAmong(run, value, NULLISH, presence(value, node));
}

/** A relation that nothing is known of, but that it comes out the same when it is asked again. */
export function holds(run: Run, relation: string, operands: readonly Value[], question: Question): boolean {
  const result = remembered(run, relation, operands, () => run.unknown(question.name, { among: [true, false] }));
  return isAmong(run, result, [true], question);
}

/** The unknown that the same operation on the same operands gave, if nothing has happened since. */
export function remembered(run: Run, operation: string, operands: readonly Value[], make: () => Opaque): Opaque {
  const parts = operands.map((operand) => {
    if (operand instanceof Known) return `${typeof operand.value} ${operand.value}`;
    if (operand instanceof Closure)
      return operand.scope ? undefined : `${operand.node.getPos()} ${lastName(operand.node)}`;
    const mayChange = operand instanceof Thing && !operand.frozen && !operand.field;
    return operand instanceof Namespace || mayChange ? undefined : operand.serial;
  });
  if (parts.includes(undefined)) return make();
  const key = JSON.stringify([operation, parts]);
  const result = run.answers.get(key) ?? make();
  run.answers.set(key, result);
  return result;
}

/** Whether two values are the same object, or undefined where copying between steps has lost that. */
function sameObject(a: Value, b: Value): boolean | undefined {
  // Every timer that is over has the same handle.
  if (a === b) return isThing(a, 'timer') && a.open ? undefined : true;
  if (a instanceof Closure && b instanceof Closure) {
    if (a.node !== b.node) return false;
    return a.scope || b.scope || a.boundArguments || b.boundArguments ? undefined : true;
  }
  if (a instanceof Namespace && b instanceof Namespace) return a.node === b.node;
  if (!(a instanceof Thing && b instanceof Thing) || a.kind !== b.kind) return false;
  const isCopy = (thing: Thing) => thing.field?.changes || (thing.serial < 0 && thing.label === undefined);
  return (isCopy(a) && b.serial < 0) || (isCopy(b) && a.serial < 0) ? undefined : false;
}

/** `===`. */
export function areEqual(run: Run, left: Value, right: Value, question: Question): boolean {
  const [a, b] = [settled(run, left), settled(run, right)];
  if (a instanceof Known && b instanceof Known) return a.value === b.value;
  if (a instanceof Known) return !Number.isNaN(a.value) && isAmong(run, b, [a.value], question);
  if (b instanceof Known) return areEqual(run, b, a, question);
  if (a instanceof Opaque && a === b && run.knowledge(a).among) return true;
  const isVague = a instanceof Opaque || b instanceof Opaque || (run.isPooled && isThing(a, 'timer'));
  const same = isVague ? undefined : sameObject(a, b);
  return same ?? holds(run, '===', [a, b], question);
}

/** Tries each of the values that an unknown may have. It stays unknown if it may be none of them and is `open`. */
export function split(run: Run, value: Opaque, values: readonly Primitive[], node: Node, open = false): Value {
  const { among, not } = run.knowledge(value);
  const possible = values.filter((one) => (among ? among.includes(one) : !not.includes(one)));
  const mayBeOther = among ? among.length > possible.length : open;
  for (const [index, one] of possible.entries()) {
    if (index === possible.length - 1 && !mayBeOther) {
      run.learn(value, { among: [one], not });
      return new Known(one);
    }
    const isFlag = typeof one === 'boolean' && possible.length === 2;
    const name = isFlag ? value.name : `${value.name} === ${typeof one === 'string' ? `'${one}'` : one}`;
    if (isAmong(run, value, [one], { name, node, negated: isFlag && !one })) return new Known(one);
  }
  return value;
}
