import { existsSync, statSync, watch } from 'node:fs';
import path from 'node:path';

/** Editors write a file in several steps. */
const SETTLING_MS = 100;
/** As `isScript`, whose module would slow the start of the main thread. */
const SOURCE_FILE = /\.([cm]?[jt]sx?|vue|svelte)$/;

/** Resolves once one of the files has changed since the time `since`, or a source file has appeared in one of the folders. */
export function changeIn(paths: readonly string[], since: number): Promise<void> {
  const stats = new Map(paths.map((each) => [each, statSync(each, { throwIfNoEntry: false })]));
  const folders = paths.filter((each) => stats.get(each)?.isDirectory());
  const matters = (file: string) =>
    stats.has(file) || (SOURCE_FILE.test(file) && folders.some((folder) => file.startsWith(folder + path.sep)));

  return new Promise((resolve) => {
    const changed = () => {
      for (const watcher of watchers) watcher.close();
      setTimeout(resolve, SETTLING_MS);
    };
    // Saving often replaces the file, which a watcher on the file itself would not survive.
    const parents = new Set([
      ...folders,
      ...paths.filter((each) => !folders.includes(each)).map((file) => path.dirname(file)),
    ]);
    const watchers = [...parents]
      .filter(existsSync)
      .map((folder) =>
        watch(folder, (_, name) => name && matters(path.join(folder, name)) && changed()).on('error', changed),
      );
    const now = Date.now();
    if ([...stats.values()].some((each) => each?.isFile() && each.mtimeMs > since && each.mtimeMs <= now)) changed();
  });
}
