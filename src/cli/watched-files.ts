import { existsSync } from 'node:fs';
import path from 'node:path';
import { KripkitError } from '../automaton/errors.js';
import { isScript, Workspace } from '../code/project/index.js';
import { isSourceFile } from '../load/folder.js';
import { filesIn, isFolder } from '../load/project-files.js';

/** The targets, and every file of the project that they import. */
export function watchedFiles(targets: readonly string[]): string[] {
  const workspace = new Workspace();
  const files = new Set(
    targets
      .flatMap((target) => [target, ...(isFolder(target) ? filesIn(target).filter(isSourceFile) : [])])
      .map((file) => path.resolve(file)),
  );
  for (const file of files) {
    try {
      if (isScript(file) && existsSync(file)) for (const imported of workspace.importsOf(file)) files.add(imported);
    } catch (error) {
      // A file that cannot be read has been reported, and is still watched.
      if (!(error instanceof KripkitError)) throw error;
    }
  }
  return [...files];
}
