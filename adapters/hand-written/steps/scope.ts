// Which code is the machine's own, and which calls are followed.
import {
  type Call,
  Constant,
  isStatic,
  openKindsOf,
  optionsOf,
  Ref,
  type Value,
} from '../../../src/code/interpret/index.js';
import type { FunctionCode } from '../../../src/code/ir/ir.js';
import { targetOf, usesIn } from '../../../src/code/ir/names.js';
import {
  isFunction,
  isInLibrary,
  keyOf,
  lastName,
  perNode,
  type Syntax,
  sourceTextOf,
  textOf,
  walk,
} from '../../../src/code/ir/syntax.js';

/** Helpers of other files are followed through this many files. */
const FURTHEST_HELPER = 3;

const ASSIGNS_A_STATE = /(?<!\bthis)\.#?_?(state|status) ?=[^=]/;

export const fileOf = (node: Syntax): string | undefined => sourceTextOf(node).file;

export const contains = (outer: Syntax, inner: Syntax): boolean =>
  sourceTextOf(outer) === sourceTextOf(inner) && outer.start <= inner.start && inner.end <= outer.end;

/** The names of the functions that some code calls. */
export const namesCalledIn = perNode((root: Syntax) => {
  const names = new Set<string>();
  walk(root, (node) => {
    const isCall = node.type === 'CallExpression' || node.type === 'NewExpression';
    if (isCall && node.callee.type !== 'Super') names.add(lastName(node));
  });
  return names;
});

const throwsItself = perNode((root: Syntax) => {
  let has = false;
  walk(root, (node) => {
    has ||= node.type === 'ThrowStatement';
  });
  return has;
});

/** A helper that throws is a check, and one that assigns its caller's variable is a part of the caller. */
export const mayBeAction = ({ node, captures }: FunctionCode): boolean =>
  !throwsItself(node) && !captures.some(({ name }) => usesIn(node).assigned.has(name));

/** Whether a class is a state, holds states, or assigns the state of another object. Any other is a collaborator. */
export function isAboutState({ owner, node, name = '' }: FunctionCode): boolean {
  const text = textOf(owner ?? node, Number.POSITIVE_INFINITY);
  const heading = owner ? text.slice(0, text.indexOf('{')) : name;
  return (/State|FSM|Fsm/.test(heading) && !/Error|Exception/.test(heading)) || ASSIGNS_A_STATE.test(text);
}

/** Whether a value is a function, or an object that the machine's code has made or keeps. */
function isOurs({ path }: Call, value: Value): boolean {
  return optionsOf(path.view(value)).some(
    (atom) => atom instanceof Ref && atom.kind !== 'foreign' && (atom.kind === 'function' || !isStatic(atom)),
  );
}

/** Whether a value may be a state: a string or a named constant. */
const isState = ({ path }: Call, value: Value) =>
  !openKindsOf(path.view(value)) &&
  optionsOf(path.view(value)).some(
    (atom) => atom instanceof Constant && (typeof atom.value === 'string' || !!atom.name),
  );

/** The method that `this.name` is in a class. */
function methodIn({ owner }: Pick<FunctionCode, 'owner'>, name: string | undefined): Syntax | undefined {
  const member = owner?.body.body.find(
    (one) => one.type === 'MethodDefinition' && one.kind === 'method' && keyOf(one) === name,
  );
  return member?.type === 'MethodDefinition' ? member.value : undefined;
}

const ITERATES = /^(map|flatMap|reduce|forEach|filter|some|every|find|findIndex|sort|replace)$/;
/** What is made or started by these lasts. */
const LASTS = /^(use[A-Z]|set(Timeout|Interval)$|then$|(shallowR|r)ef$|reactive$)/;

const computesOnly = new WeakMap<FunctionCode, boolean>();

/** Whether a function that it makes is used other than by being called. */
function returnsCode(body: Syntax): boolean {
  const [functions, values] = [new Set<string>(), new Set<string>()];
  walk(body, (node, parent) => {
    if (node.type === 'VariableDeclarator' && isFunction(node.init) && node.id.type === 'Identifier')
      functions.add(node.id.name);
    const isOwn =
      parent?.type === 'VariableDeclarator'
        ? parent.id === node
        : parent?.type === 'CallExpression' && parent.callee === node;
    if (node.type === 'Identifier' && !isOwn) values.add(node.name);
  });
  return [...functions].some((name) => values.has(name));
}

/** Whether a function only works on its arguments in a loop: it has no variable of others, no field, and no `throw`. */
function onlyComputes(code: FunctionCode): boolean {
  if (!computesOnly.has(code)) {
    let [loops, isPure] = [
      false,
      !code.isAsync &&
        !code.isGenerator &&
        code.captures.every(({ name }) => name[0] === '%' || name === code.owner?.id?.name),
    ];
    const [bodies, asCallee] = [new Set([code.node]), new Set<Syntax>()];
    for (const body of bodies) {
      walk(body, (node, parent) => {
        const isIterated = parent?.type === 'CallExpression' && ITERATES.test(lastName(parent));
        isPure &&= node === body || !isFunction(node) || isIterated || parent?.type === 'VariableDeclarator';
        const callee = node.type === 'CallExpression' ? node.callee : undefined;
        const method =
          callee?.type === 'MemberExpression' && callee.object.type === 'ThisExpression'
            ? methodIn(code, keyOf(callee))
            : undefined;
        loops ||= /^(For|While|DoWhile)/.test(node.type) || (!!callee && ITERATES.test(lastName(callee)));
        isPure &&=
          !/^(ThrowStatement|Super|AwaitExpression)$/.test(node.type) &&
          (node.type !== 'ThisExpression' || asCallee.has(node));
        if (method && callee?.type === 'MemberExpression') asCallee.add(callee.object);
        if (method) bodies.add(method);
      });
    }
    computesOnly.set(
      code,
      loops &&
        isPure &&
        ![...bodies].some((body) => returnsCode(body) || [...namesCalledIn(body)].some((name) => LASTS.test(name))),
    );
  }
  return computesOnly.get(code)!;
}

export interface Scope {
  /** The machine's file, and those of its base classes. */
  readonly files: ReadonlySet<string | undefined>;
  /** Whether the variables of the machine's file are its own, so that any function there may reach them. */
  readonly ownsModule?: boolean | undefined;
  /** Whether a function has to do with what changes in the machine. Undefined until that is known. */
  readonly touches?: ((code: FunctionCode) => boolean) | undefined;
  /** A function and all that it calls. Known when `touches` is. */
  readonly reachedFrom?: ((code: FunctionCode) => FunctionCode[]) | undefined;
}

function distanceOf({ frame }: Call, { files }: Scope): number {
  const passed = new Set<string | undefined>();
  for (let at: Call['frame'] | undefined = frame; at?.code; at = at.call?.frame) {
    if (!isInLibrary(at.code.node) && !files.has(fileOf(at.code.node))) passed.add(fileOf(at.code.node));
  }
  return passed.size;
}

/**
 * The machine's own functions are followed. So is a helper of another file that is given something of the machine's,
 * or whose result is wanted at once. What a helper waits for is one promise to the machine, unless it is given code.
 */
export function isFollowed(
  call: Call,
  code: FunctionCode,
  scope: Scope,
  namesObserved: (code: FunctionCode) => boolean,
): boolean {
  const isGivenCode = call.args.some((arg) =>
    optionsOf(call.path.view(arg)).some((atom) => atom instanceof Ref && atom.kind === 'function'),
  );
  const waits = call.isWritten && (code.isAsync || call.use === 'awaited');
  if (waits && isSleeper(code)) return false;
  // Text and number crunching on unknowns gives an unknown, at great cost.
  const isGivenUnknowns =
    call.args.some((arg) => openKindsOf(call.path.view(arg))) &&
    !call.args.some((arg) => isOurs(call, arg) || isState(call, arg));
  const mayReachModule = scope.ownsModule && scope.files.has(fileOf(code.node));
  if (
    call.isWritten &&
    !call.isNew &&
    !isInLibrary(call.node) &&
    isGivenUnknowns &&
    !mayReachModule &&
    onlyComputes(code) &&
    !ASSIGNS_A_STATE.test(textOf(code.node, Number.POSITIVE_INFINITY)) &&
    !namesObserved(code)
  )
    return false;
  if (scope.files.has(fileOf(code.node)))
    return (
      !waits ||
      isGivenCode ||
      (scope.touches?.(code) ?? true) ||
      scope.reachedFrom!(code).some((one) => throwsItself(one.node) || namesObserved(one))
    );
  if (call.isNew) return isAboutState(code);
  if (!call.isWritten || isInLibrary(call.node) || isOurs(call, call.self) || scope.touches?.(code)) return true;
  const isGivenOurs = call.args.some((arg) => isOurs(call, arg));
  if (waits) return isGivenCode || (isGivenOurs && isAboutState(code));
  return (isGivenOurs || call.use !== 'statement') && distanceOf(call, scope) < FURTHEST_HELPER;
}

/** Whether a function only makes a promise that a timer resolves, as `sleep` does. */
export function isSleeper({ node }: FunctionCode): boolean {
  let doesMore = false;
  walk(node, (part) => {
    const executor = part.type === 'NewExpression' ? part.arguments[0] : undefined;
    doesMore ||=
      part.type === 'ThrowStatement' ||
      !!targetOf(part) ||
      (!!executor && 'params' in executor && executor.params.length > 1);
  });
  return !doesMore && [...namesCalledIn(node)].filter((name) => name !== 'resolve').join() === 'Promise,setTimeout';
}
