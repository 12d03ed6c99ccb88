import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { onTestFinished } from 'vitest';

/** Writes files into a folder that lasts for one test, and returns a function from their names to their paths. */
export function project(files: Record<string, string | Uint8Array>) {
  const root = realpathSync(mkdtempSync(path.join(tmpdir(), 'kripkit source ')));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    writeFileSync(path.join(root, name), text);
  }
  return (name: string) => path.join(root, name);
}
