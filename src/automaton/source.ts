import path from 'node:path';

/** A place in a user's file. Lines and columns count from 1. */
export interface Source {
  file: string;
  line: number;
  column: number;
}

/** Finding a place may mean parsing TypeScript, so it waits until a report needs it. */
export type Locate = () => Source | undefined;

/** Keys and indexes from the root of a config or model object, such as `['states', 'cart', 'on', 'PAY', 0]`. */
export type ConfigPath = readonly (string | number)[];

/** Where a part of `config` is written: the deepest part of `path` that can be found. */
export type Locator = (config: object, path: ConfigPath) => Source | undefined;

export const nowhere: Locate = () => undefined;

/** A file as reports name it: from the working directory, with forward slashes. */
export function displayPath(file: string): string {
  return (path.relative(process.cwd(), path.resolve(file)) || '.').split(path.sep).join('/');
}

export function sourceAtOffset(file: string, text: string, offset: number): Source {
  const before = text.slice(0, offset);
  return { file: displayPath(file), line: before.split('\n').length, column: offset - before.lastIndexOf('\n') };
}
