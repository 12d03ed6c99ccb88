const LONGEST_NAME = 60;
/** An inline function takes the name of the key that it is written under. */
const KEYS = new Set(['', 'guard', 'cond', 'actions', 'entry', 'exit', 'anonymous']);
/** What a test run with coverage adds to a function. */
const COVERAGE = /\/\* istanbul ignore next \*\/|\bcov_\w+(?:\(\))?\.[bfs](?:\[\d+\])+\+\+[;,]/g;

/** The name of a guard or action that is referred to by one. */
export function referenceName(reference: unknown): string | undefined {
  if (typeof reference === 'string') return reference;
  const type = typeof reference === 'object' ? (reference as { type?: unknown } | null)?.type : undefined;
  return typeof type === 'string' ? type : undefined;
}

/** Undefined for an inline action with no name of its own. */
export function actionName(action: unknown): string | undefined {
  if (typeof action === 'string') return action;
  if (!action || 'resolve' in Object(action)) return undefined;
  return typeof action === 'function' ? (KEYS.has(action.name) ? undefined : action.name) : referenceName(action);
}

export function shortened(text: string): string {
  const line = text.replace(/\s+/g, ' ').trim();
  return line.length > LONGEST_NAME ? `${line.slice(0, LONGEST_NAME - 1)}…` : line;
}

/** An inline guard with no name of its own goes by what it returns. */
export function inlineName(fn: { name: string }): string {
  if (!KEYS.has(fn.name)) return fn.name;
  const body = String(fn)
    .replace(COVERAGE, '')
    .replace(/^[^(]*?=>|^[^(]*\([^)]*\)\s*(=>)?/, '');
  return shortened(body.replace(/^\s*\{\s*(?:return\b)?([\s\S]*?);?\s*\}\s*$/, '$1')) || 'guard';
}

/** A function's text, with `context` and `event` in place of the names that its parameters give them. */
export function plainText(fn: unknown): string {
  const text = String(fn);
  const renamings = text.split(')', 1)[0]!.matchAll(/\b(context|event)\s*:\s*([\w$]+)/g);
  const meanings = new Map(Array.from(renamings, ([, meaning, name]) => [name, meaning]));
  return meanings.size === 0 ? text : text.replace(/(?<![\w$.'"`])[\w$]+/g, (name) => meanings.get(name) ?? name);
}

export function delayInWords(delay: unknown): string {
  return typeof delay === 'number' ? `${delay} ms` : typeof delay === 'string' ? delay : 'some time';
}

/** `name`, or else the first of `name_2`, `name_3`… that is free. */
export function freeName(name: string, isTaken: (name: string) => boolean): string {
  let free = name;
  for (let count = 2; isTaken(free); count++) free = `${name}_${count}`;
  return free;
}

/** The keys in a path such as `a.b`, in which a backslash makes a dot part of a key. */
export function keysInPath(path: string): string[] {
  return path.split(/(?<!\\)\./).map((key) => key.replace(/\\(.)/g, '$1'));
}

export function within(component: string, name: string): string {
  return component && name ? `${component}.${name}` : component || name;
}
