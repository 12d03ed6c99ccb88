import { createRequire } from 'node:module';

/** Under jest, `node:module` is jest's own, and with jsdom it would pick a package's build for browsers. */
const resolveAsNode = (name: string) =>
  process
    .getBuiltinModule('module')
    .createRequire(import.meta.url)
    .resolve(name);

/** A package that is loaded on first use, synchronously, because `verify` is synchronous and start-up must be quick. */
export function lazyPackage<Exports>(name: string): () => Exports {
  let loaded: Exports | undefined;
  return () => {
    loaded ??= createRequire(import.meta.url)(resolveAsNode(name)) as Exports;
    return loaded;
  };
}

export function once<T>(compute: () => T): () => T {
  let memo: { value: T } | undefined;
  return () => {
    memo ??= { value: compute() };
    return memo.value;
  };
}

/** The entry for `key`, made on first use. */
export function cached<K, V>(cache: Map<K, V>, key: K, make: () => V): V {
  if (!cache.has(key)) cache.set(key, make());
  return cache.get(key) as V;
}
