// What the timers, promises and callbacks of a machine are called.
import type { Site } from '../../../src/code/interpret/index.js';
import type { FunctionCode } from '../../../src/code/ir/ir.js';
import { keyOf, lastName, placeOf, type Syntax } from '../../../src/code/ir/syntax.js';
import { isPause } from './precision.js';

export type Settled = 'resolved' | 'rejected';

/** The name of the nearest function that has one. */
export function ownerName(code: FunctionCode | undefined): string {
  if (!code?.parent && !code?.syntax) return 'module';
  const isConstructor = code.owner && (code.name === 'constructor' || code.name === code.owner.id?.name);
  return isConstructor ? 'constructor' : (code.name?.replace(/^#/, '') ?? ownerName(code.parent));
}

/** The promise that `then`, `catch` or `finally` is called on. */
function chainedTo(node: Syntax): Syntax | undefined {
  if (node.type === 'ChainExpression') return chainedTo(node.expression);
  const callee = node.type === 'CallExpression' ? node.callee : undefined;
  return callee?.type === 'MemberExpression' && /^(then|catch|finally)$/.test(keyOf(callee) ?? '')
    ? callee.object
    : undefined;
}

const operandOf = (node: Syntax) => (node.type === 'AwaitExpression' ? node.argument : chainedTo(node));

/** The call whose promise is waited for. */
export function awaitedNameAt(place: Syntax): string | undefined {
  const inner = operandOf(place);
  if (inner) return awaitedNameAt(inner);
  return /^[\p{L}\d_$]+$/u.test(lastName(place)) ? lastName(place) : undefined;
}

export const awaitedName = (site: Site): string => awaitedNameAt(site.place!) ?? ownerName(site.details.within);

/** The actor that a task waits for, unless it only follows another reaction to the same one. */
export function actorOf(site: Site): string | undefined {
  if (site.details.task !== 'promise' || isPause(site)) return undefined;
  const operand = operandOf(site.place!);
  return operand && chainedTo(operand) ? undefined : awaitedName(site);
}

export function eventOf(site: Site, outcome?: Settled): string {
  const { task, name, within } = site.details;
  if (isPause(site)) return 'effect';
  if (task === 'turn') return 'turn';
  if (task === 'promise') return `${awaitedName(site)}.${outcome}`;
  return task === 'callback' ? name! : `${ownerName(within)}.${name}`;
}

export function labelOf(site: Site, outcome: Settled | undefined, delay: unknown): string | undefined {
  if (outcome)
    return isPause(site) ? 'effects run' : `${awaitedName(site)} ${outcome === 'resolved' ? 'resolves' : 'rejects'}`;
  return typeof delay === 'number' ? `${site.details.task === 'interval' ? 'every' : 'after'} ${delay} ms` : undefined;
}

/** What fairness knows a task by. */
export function waitingName(site: Site): string {
  const { line, column } = placeOf(site.place!) ?? {};
  const what = site.details.task === 'promise' && !isPause(site) ? awaitedName(site) : eventOf(site);
  // The links of a chain all start at one place.
  const link = site.place!.type === 'CallExpression' && chainedTo(site.place!) ? ` ${lastName(site.place!)}` : '';
  return `${what}${link} (${line}:${column})`;
}

/** Taken from the text of a JSX attribute, since which function it holds is told apart only in some searches. */
export function handlerName(element: Syntax | undefined, tag: string, key: string): string {
  const props = element?.type === 'CallExpression' ? element.arguments[1] : undefined;
  const attribute = props?.type === 'ObjectExpression' ? props.properties.find((one) => keyOf(one) === key) : undefined;
  const given: Syntax | undefined = attribute?.type === 'Property' ? attribute.value : undefined;
  const callee = given?.type === 'CallExpression' && lastName(given) === 'bind' ? given.callee : undefined;
  const value = callee?.type === 'MemberExpression' ? callee.object : given;
  if (value?.type === 'Identifier' || value?.type === 'MemberExpression') return lastName(value).replace(/^#/, '');
  return `${tag}.${key}${value ? ` ${placeOf(value)?.line}` : ''}`;
}
