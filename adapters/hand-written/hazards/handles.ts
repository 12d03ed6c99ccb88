// The fields that hold something which has to be ended: a timer, a socket, a worker, a subscription.
import {
  kindsOf,
  optionsOf,
  REFERENCE,
  Ref,
  type Slot,
  Unknown,
  type Value,
} from '../../../src/code/interpret/index.js';
import { isFunction, keyOf, lastName, type Syntax, walk } from '../../../src/code/ir/syntax.js';
import { displayName, type Field, pathOf, withDescendants } from '../shape/fields.js';
import type { Machine } from '../shape/find.js';
import { namesCalledIn } from '../steps/scope.js';

/** The names of calls that end something. */
export const ENDING =
  /^_*(abort|cancel|clean[uU]p|close|destroy|disconnect|dispose|end|kill|off|release|shut[dD]own|stop|tear[dD]own|terminate|un(subscribe|listen|observe|watch))([A-Z]\w*)?$/;
const RESOURCES =
  /^(\w*WebSocket|EventSource|(Shared)?Worker|BroadcastChannel|RTCPeerConnection|(Mutation|Resize|Intersection)Observer)$/;

export interface Handle {
  readonly field: Field;
  readonly name: string;
  readonly holds: 'timer' | 'resource';
  /** The slots on the way to it. */
  readonly slots: readonly Slot[];
  /** The calls that end it. */
  readonly enders: ReadonlySet<string>;
  /** Whether a value is one that the machine has opened, and not one that it was given. */
  isOpened(value: Value): boolean;
}

/** `a`, `b` and `c` for `a.b?.c`. */
function namesAlong(node: Syntax): string[] {
  if (node.type === 'ChainExpression') return namesAlong(node.expression);
  if (node.type === 'MemberExpression') return [...namesAlong(node.object), keyOf(node)?.replace(/^#/, '') ?? ''];
  return node.type === 'Identifier' ? [node.name] : [];
}

const isNothing = (node: Syntax) =>
  (node.type === 'Literal' && node.value === null) || (node.type === 'Identifier' && node.name === 'undefined');

/** The calls on a field that sound like an ending, and those with no arguments right before it is emptied. */
function endersOf(name: string, code: readonly Syntax[]): Set<string> {
  const enders = new Set<string>();
  let last: Syntax | undefined;
  for (const root of code) {
    walk(root, (node, parent) => {
      if (isFunction(node)) last = undefined;
      if (node.type === 'CallExpression') {
        const isOnField = namesAlong(node.callee).includes(name);
        if (isOnField && ENDING.test(lastName(node))) enders.add(lastName(node));
        const isStatement = parent?.type === 'ExpressionStatement' || parent?.type === 'ChainExpression';
        last =
          isOnField &&
          isStatement &&
          node.arguments.length === 0 &&
          !/^(resolve|reject|on[A-Z]|callback)/.test(lastName(node)) &&
          lastName(node) !== name
            ? node
            : undefined;
      }
      if (last && node.type === 'AssignmentExpression' && namesAlong(node.left).includes(name) && isNothing(node.right))
        enders.add(lastName(last));
    });
  }
  return enders;
}

export function handlesOf({ roots, survey }: Machine, code: readonly Syntax[]): Handle[] {
  const called = new Set(code.flatMap((node) => [...namesCalledIn(node)]));
  const all = roots
    .filter((root) => survey.subject.holds(root.node))
    .flatMap(withDescendants)
    .sort((a, b) => a.keys.length - b.keys.length);
  const fields = all.filter((field, i) => all.findIndex(({ slots }) => slots.join() === field.slots.join()) === i);
  return fields.flatMap((field): Handle | [] => {
    if (!field.changes || !field.name || !(kindsOf(field.value) & REFERENCE)) return [];
    const refs = optionsOf(field.value).filter((atom) => atom instanceof Ref);
    const common = { field, name: displayName(field), slots: pathOf(field).flatMap(({ slots }) => slots) };
    if (refs.some(({ kind }) => kind === 'task'))
      return {
        ...common,
        holds: 'timer',
        enders: new Set(),
        isOpened: (value) => value instanceof Ref && value.kind === 'task',
      };
    const enders = endersOf(field.name, code);
    if (
      enders.size === 0 &&
      !refs.some(({ kind, site }) => kind === 'foreign' && RESOURCES.test(site.details.name ?? ''))
    )
      return [];
    // It may also be ended under another name.
    for (const name of enders.size === 0 ? called : []) if (ENDING.test(name)) enders.add(name);
    const isOpened = (value: Value) =>
      optionsOf(value).some((atom) => atom instanceof Ref && atom.role === 'fresh') ||
      (value instanceof Unknown && !!(value.open & REFERENCE) && called.has(value.name ?? ''));
    return { ...common, holds: 'resource', enders, isOpened };
  });
}
