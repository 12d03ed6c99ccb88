import type { Node } from 'ts-morph';
import { is, unwrap } from '../../../src/code/project/index.js';
import {
  codeIn,
  contains,
  declared,
  type FunctionNode,
  functionName,
  functionOf,
  isAccess,
  isFunction,
  isReference,
  startsAtThis,
} from '../code/nodes.js';
import { usageOfFile } from '../code/usage.js';
import { follow, parametersOf } from '../run/calls.js';
import { handOut } from '../run/escape.js';
import { setAnyState } from '../run/unread.js';
import { Closure } from '../run/values.js';
import type { Subject } from '../shape/subject.js';
import type { Entry, Host } from './host.js';

/** The assignments to the state of a class, in any file that is open, that are not made through `this`. */
function writesFromOutside({ node }: Host, { statePath }: Subject): Node[] {
  const [top] = statePath;
  const isOurs = (target: Node): boolean =>
    isAccess(target) &&
    (target
      .getSymbol()
      ?.getDeclarations()
      .some((one) => top!.declarations.includes(one)) ||
      isOurs(unwrap(target.getExpression())));
  const isOwnThis = (target: Node) =>
    isAccess(target) && startsAtThis(target) && target.getText().split('.').length <= statePath.length + 1;
  return node
    .getProject()
    .getSourceFiles()
    .filter((file) => file.getFullText().includes(top!.name))
    .flatMap((file) => statePath.flatMap(({ key }) => usageOfFile(file).of(key).writes))
    .filter((target) => isOurs(target) && !isOwnThis(target));
}

function entryOf(fn: FunctionNode, write: Node, host: Host): Entry {
  const own = parametersOf(fn).findIndex((one) => one.getType().getSymbol()?.getDeclarations().includes(host.node));
  const isFollowed = own >= 0 && fn.getSourceFile() === host.node.getSourceFile() && !is(fn, 'Constructor');
  return {
    name: functionName(fn) ?? 'constructor',
    node: fn,
    parameters: isFollowed ? parametersOf(fn).toSpliced(own, 1) : [],
    touches: true,
    fire(args, at) {
      if (!isFollowed) setAnyState(write, at);
      else handOut(follow(new Closure(fn), args.toSpliced(own, 0, at.run.world.root), fn, at), at.run);
    },
  };
}

/** Static methods, free functions and other classes that assign the state of a class are ways to call it too. */
export function strayEntries(host: Host, subject: Subject): Entry[] {
  if (host.style !== 'class') return [];
  const found = new Map<FunctionNode, Entry>();
  for (const write of writesFromOutside(host, subject)) {
    const fn = write.getAncestors().findLast(isFunction);
    if (!fn || found.has(fn)) continue;
    const member = is(fn.getParent(), 'PropertyDeclaration') ? fn.getParent()! : fn;
    const isStatic = is(member, 'MethodDeclaration', 'PropertyDeclaration') && member.isStatic();
    const isMember = subject.lineage.some((one) => contains(one, fn)) && !isStatic;
    const callsIt = (node: Node) => isReference(node) && functionOf(declared(node) ?? node) === fn;
    const isHelper = subject.lineage.flatMap(codeIn).some(callsIt);
    if (!isMember && !isHelper) found.set(fn, entryOf(fn, write, host));
  }
  return [...found.values()];
}
