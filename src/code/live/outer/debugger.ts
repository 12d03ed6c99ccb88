// A function's text does not say what its free variables hold or where it is written, but V8 tells a debugger. The
// session below is a set of synchronous calls within this thread: it opens no port and pauses nothing.
import type * as Inspector from 'node:inspector';
import type * as Vm from 'node:vm';
import { lazyPackage, once } from '../../../automaton/lazy.js';

export type ScriptInfo = Inspector.Debugger.ScriptParsedEventDataType;

export interface FunctionInternals {
  /** From the innermost to the global one. */
  readonly scopes: readonly Record<string, unknown>[];
  readonly location: Inspector.Debugger.Location | undefined;
  /** For the result of `bind`. */
  readonly bound: { readonly target: object; readonly self: unknown; readonly args: readonly unknown[] } | undefined;
}

type Remote = Inspector.Runtime.RemoteObject;

/** Values cross to and from the debugger through this object. */
const tray: { value?: unknown } = {};
const objectGroup = 'kripkit';

const connection = once(() => {
  const session = new (lazyPackage<typeof Inspector>('node:inspector')().Session)();
  session.connect();
  const post = <Reply>(method: string, params: object = {}): Reply => {
    let reply: unknown;
    session.post(method, params, (_error, result) => {
      reply = result;
    });
    return reply as Reply;
  };
  // Under some test runners our global object is not the one that the debugger evaluates in.
  const mainGlobal = lazyPackage<typeof Vm>('node:vm')().runInThisContext('globalThis');
  mainGlobal.__kripkitTray = tray;
  try {
    const { objectId } = post<{ result: Remote }>('Runtime.evaluate', { expression: '__kripkitTray' }).result;
    const onTray = (functionDeclaration: string, ...args: object[]) =>
      post<{ result: Remote }>('Runtime.callFunctionOn', {
        objectId,
        functionDeclaration,
        arguments: args,
        objectGroup,
      });
    return { session, post, onTray };
  } finally {
    delete mainGlobal.__kripkitTray;
  }
});

function fetch({ objectId, value }: Remote): unknown {
  if (objectId === undefined) return value;
  connection().onTray('function (value) { this.value = value; }', { objectId });
  return tray.value;
}

/** What V8 shows of an object beside its properties: `[[Scopes]]`, `#count`. Undefined where the runtime will not tell. */
function inspect<T>(object: object, read: (hidden: ReadonlyMap<string, Remote>) => T): T | undefined {
  try {
    const { post, onTray } = connection();
    try {
      tray.value = object;
      const { objectId } = onTray('function () { return this.value; }').result;
      type Hidden = { name: string; value?: Remote }[] | undefined;
      const reply = post<Record<'internalProperties' | 'privateProperties', Hidden>>('Runtime.getProperties', {
        objectId,
        ownProperties: true,
      });
      const all = [...(reply.internalProperties ?? []), ...(reply.privateProperties ?? [])];
      return read(new Map(all.flatMap(({ name, value }) => (value ? [[name, value]] : []))));
    } finally {
      tray.value = undefined;
      post('Runtime.releaseObjectGroup', { objectGroup });
    }
  } catch {
    return undefined;
  }
}

export function internalsOf(fn: object): FunctionInternals | undefined {
  return inspect(fn, (hidden) => {
    const part = (name: string) => (hidden.has(name) ? fetch(hidden.get(name)!) : undefined);
    const target = part('[[TargetFunction]]') as object | undefined;
    return {
      scopes: Array.from((part('[[Scopes]]') ?? []) as { object: Record<string, unknown> }[], ({ object }) => object),
      location: part('[[FunctionLocation]]') as FunctionInternals['location'],
      bound: target && { target, self: part('[[BoundThis]]'), args: Array.from(part('[[BoundArgs]]') as unknown[]) },
    };
  });
}

export function privateFieldsOf(object: object): Map<string, unknown> | undefined {
  return inspect(
    object,
    (hidden) =>
      new Map([...hidden].flatMap(([name, each]) => (name.startsWith('#') ? [[name, fetch(each)] as const] : []))),
  );
}

/** The scripts of this thread, by id. It takes some 40 ms, and stays on: turning it off would reset a test's coverage. */
export const loadedScripts = once((): ReadonlyMap<string, ScriptInfo> => {
  const scripts = new Map<string, ScriptInfo>();
  try {
    const { session, post } = connection();
    session.on('Debugger.scriptParsed', ({ params }) => scripts.set(params.scriptId, params));
    post('Debugger.enable');
    post('Debugger.setSkipAllPauses', { skip: true });
  } catch {
    // With no scripts to go by, every variable around a function is unknown.
  }
  return scripts;
});

export function textOfScript({ scriptId }: ScriptInfo): string | undefined {
  return connection().post<{ scriptSource: string } | undefined>('Debugger.getScriptSource', { scriptId })
    ?.scriptSource;
}
