import type { CallExpression, ClassDeclaration, Node, SourceFile } from 'ts-morph';
import { cached } from '../../../src/automaton/lazy.js';
import { is, unwrap } from '../../../src/code/project/index.js';
import {
  codeIn,
  enclosingFunction,
  type FunctionNode,
  functionName,
  isAccess,
  isFunction,
  keyOf,
  lastName,
  perNode,
  wrapped,
} from '../code/nodes.js';
import { isWritten, type Key, keyIn, operatorOf, TIMERS, type Usage } from '../code/usage.js';
import { domainOf } from './candidates.js';
import type { Domain } from './domain.js';
import { descendantsOf, displayName, type Field, pathOf, varies } from './fields.js';

/** Whether a call is made for its effect alone. */
export const isStatement = perNode((call: Node): boolean => {
  const outer = wrapped(call);
  const parent = outer.getParent()!;
  if (is(parent, 'ExpressionStatement', 'VoidExpression')) return true;
  if (is(parent, 'AwaitExpression')) return isStatement(parent);
  if (is(parent, 'ConditionalExpression')) return parent.getCondition() !== outer && isStatement(parent);
  if (is(parent, 'BinaryExpression') && ['&&', '||', '??', ','].includes(operatorOf(parent)!)) {
    return parent.getRight() === outer ? isStatement(parent) : operatorOf(parent) === ',';
  }
  if (!is(parent, 'ArrowFunction', 'ReturnStatement')) return false;
  if (call.getType().isVoid()) return true;
  const receiver = wrapped(parent).getParent();
  const isHandler =
    is(receiver, 'CallExpression') && /^(set[A-Z]|on|then$|catch$|finally$|add|next)/.test(lastName(receiver));
  return isHandler && is(parent, 'ArrowFunction');
});

/** Whether a call starts work that is awaited or chained. */
export const isAwaited = perNode((call: Node): boolean => {
  const parent = wrapped(call).getParent();
  const isChained = is(parent, 'PropertyAccessExpression') && isChaining(parent);
  return isChained || is(parent, 'AwaitExpression');
});

export function isChaining(call: Node): boolean {
  return ['then', 'catch', 'finally'].includes(lastName(call));
}

/** The calls in some code that would be actions if they were not followed. */
export const effectsIn = perNode((code: Node) =>
  codeIn(code)
    .filter((node) => is(node, 'CallExpression'))
    .filter((call) => !is(unwrap(call.getExpression()), 'SuperKeyword') && !isChaining(call))
    .filter((call) => isStatement(call) || isAwaited(call)),
);

export const methodsOf = perNode((declaration: ClassDeclaration) => {
  const methods = new Map<Key, FunctionNode[]>();
  for (const member of declaration.getInstanceMembers()) {
    if (isFunction(member) && member.getBody())
      cached(methods, keyOf(member) ?? member.getName(), () => []).push(member);
  }
  return methods;
});

function isOwnCall(call: CallExpression): boolean {
  const callee = unwrap(call.getExpression());
  return !isAccess(callee) || is(unwrap(callee.getExpression()), 'ThisKeyword', 'SuperKeyword');
}

const FEW_WAITS = 3;
const UNSUBSCRIBES = /^(off|once|remove(All|Event)?Listeners?|unsubscribe)$/;

/** All that is known of a machine before any of it is interpreted. */
export class Subject {
  readonly statePath: readonly Field[];
  readonly fields: readonly Field[];
  readonly files: ReadonlySet<SourceFile>;
  /** The names of the call statements beside the uses of the state. A call of such a name is an action anywhere. */
  readonly actionNames: ReadonlySet<string>;
  /** The properties that are assigned on objects other than the machine's records. */
  readonly aliasedKeys: ReadonlySet<Key>;
  /** How many copies of one timer or promise are counted exactly. */
  readonly countedCopies: number;
  /** Whether the code takes callbacks back, which is not followed. */
  readonly mayUnsubscribe: boolean;

  constructor(
    readonly root: Field,
    readonly state: Field,
    readonly usage: Usage,
    /** A class and its bases, or nothing for a machine of another style. */
    readonly lineage: readonly ClassDeclaration[],
    /** Whether writes in place go to a copy, as in Redux Toolkit. */
    readonly usesDrafts: boolean,
  ) {
    this.statePath = pathOf(state);
    this.fields = descendantsOf(root);
    this.files = new Set(usage.code.map((node) => node.getSourceFile()));
    const keys = new Set(this.fields.filter(varies).map(({ key }) => key));
    const code = usage.code.flatMap(codeIn);
    const users = new Set(
      code.filter((node) => keys.has(keyIn(node) ?? '')).flatMap((node) => enclosingFunction(node) ?? []),
    );
    const paths = new Set(this.fields.map(displayName));
    const isElsewhere = (target: Node) => !paths.has(target.getText().replace(/^this\.|[#!?]/g, ''));
    const targets = code.filter((node) => isAccess(node) && isWritten(node) && isElsewhere(node));
    this.aliasedKeys = new Set(targets.flatMap((target) => keyOf(target) ?? []));
    const calls = code.filter((node) => is(node, 'CallExpression'));
    // Whatever calls a function that is followed is followed too.
    for (const user of users)
      for (const call of calls) {
        const caller = lastName(call) === functionName(user) && isOwnCall(call) ? enclosingFunction(call) : undefined;
        if (caller) users.add(caller);
      }
    const own = new Set(code.filter(isFunction).map(functionName));
    const names = [...users].flatMap(effectsIn).map(lastName);
    const followed = new Set([...users].map(functionName));
    this.actionNames = new Set(names.filter((name) => !(own.has(name) && followed.has(name))));
    const isWait = (node: Node) =>
      is(node, 'AwaitExpression') || (is(node, 'CallExpression') && (isChaining(node) || TIMERS.test(lastName(node))));
    const waits = code.filter(isWait).length;
    this.mayUnsubscribe = code.some((node) => is(node, 'CallExpression') && UNSUBSCRIBES.test(lastName(node)));
    this.countedCopies = waits <= FEW_WAITS ? 2 : 1;
  }

  /** The methods and accessors of a name, in the lowest class from `depth` on that has any. */
  membersNamed(key: Key, depth: number): FunctionNode[] {
    const own = this.lineage[depth];
    return own ? (methodsOf(own).get(key) ?? this.membersNamed(key, depth + 1)) : [];
  }

  newDomain(): Domain {
    return domainOf(this.state, this.usage);
  }
}
