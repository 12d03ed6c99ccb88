// A function's text does not say what its free variables hold, but V8 tells a debugger. The session below is a set
// of synchronous calls within this thread: it opens no port and pauses nothing.
import type * as Inspector from 'node:inspector';
import type * as Vm from 'node:vm';
import { lazyPackage, once } from '../../../automaton/lazy.js';
import type { Fields } from '../containers.js';

interface Reply {
  result: { objectId: string };
  internalProperties?: { name: string; value: { objectId: string } }[];
}

/** Values cross to and from the debugger through this object. */
const tray: { fn?: object | undefined; scopes?: ArrayLike<{ object: Fields }> | undefined } = {};

const connection = once(() => {
  const session = new (lazyPackage<typeof Inspector>('node:inspector')().Session)();
  session.connect();
  const post = (method: string, params: object): Reply => {
    let reply: unknown;
    session.post(method, params, (_error, result) => {
      reply = result;
    });
    return reply as Reply;
  };
  // Under some test runners our global object is not the one that the debugger evaluates in.
  const mainGlobal = lazyPackage<typeof Vm>('node:vm')().runInThisContext('globalThis') as Fields;
  mainGlobal.__kripkitTray = tray;
  try {
    return { post, trayId: post('Runtime.evaluate', { expression: '__kripkitTray' }).result.objectId };
  } finally {
    delete mainGlobal.__kripkitTray;
  }
});

function readScopes(fn: object): Fields[] {
  const { post, trayId } = connection();
  const objectGroup = 'kripkit';
  const onTray = (functionDeclaration: string, args: object[] = []) =>
    post('Runtime.callFunctionOn', { objectId: trayId, functionDeclaration, arguments: args, objectGroup });
  try {
    tray.fn = fn;
    const { objectId } = onTray('function () { return this.fn; }').result;
    const { internalProperties } = post('Runtime.getProperties', { objectId, ownProperties: true });
    const list = internalProperties!.find(({ name }) => name === '[[Scopes]]')!.value;
    onTray('function (scopes) { this.scopes = scopes; }', [{ objectId: list.objectId }]);
    return Array.from(tray.scopes!, (scope) => scope.object);
  } finally {
    tray.fn = tray.scopes = undefined;
    post('Runtime.releaseObjectGroup', { objectGroup });
  }
}

let known = new WeakMap<object, Fields[] | undefined>();

/** The scopes around a function, from the innermost to the global one. Undefined where the runtime will not tell. */
export function scopesOf(fn: object): readonly Fields[] | undefined {
  if (!known.has(fn)) {
    try {
      known.set(fn, readScopes(fn));
    } catch {
      known.set(fn, undefined);
    }
  }
  return known.get(fn);
}

/** Free variables are read once and remembered. Call this before each exploration, since they may have changed. */
export function forgetFreeVariables(): void {
  known = new WeakMap();
}
