import { existsSync } from 'node:fs';
import path from 'node:path';
import { lazyPackage } from '../automaton/lazy.js';
import { slashed } from '../load/project-files.js';

const picomatch = lazyPackage<(glob: string, options: object) => (file: string) => boolean>('picomatch');

export const isGlob = (text: string): boolean => /[*?{[]|^!/.test(text);

/** A path or glob as typed on Windows reads the same. Only brackets are ever escaped. */
export const withSlashes = (text: string): string => text.replace(/\\(?![[\]()])/g, '/');

/** An accent may be one character or two, and the disk may spell it the other way. */
export function resolvedFrom(base: string, text: string): string {
  const spellings = [text, text.normalize('NFC'), text.normalize('NFD')].map((each) =>
    path.resolve(base, withSlashes(each)),
  );
  return spellings.find(existsSync) ?? spellings[0]!;
}

/**
 * Whether a file, or a folder that holds it, matches a glob that is relative to `base`.
 * A glob with no slash matches a name at any depth.
 */
export function globTest(written: string, base: string): (file: string) => boolean {
  const text = withSlashes(written.normalize()).replace(/\/+$/, '');
  const glob = text.includes('/') || text === '.' ? slashed(base, path.resolve(base, text)) || '**' : `**/${text}`;
  // A folder may really be called `(auth)` or `[id]`.
  const literal = glob.replace(/(?<!\\)[[\]()]/g, '\\$&');
  const tests = [glob, literal].map((each) => picomatch()(each, { dot: true, nonegate: true }));
  return (file) => {
    const relative = slashed(base, file).normalize();
    // Stars never match `..`, but one that starts with two of them is meant for any place.
    const parts = (glob.startsWith('**/') ? relative.replace(/^(\.\.\/)+/, '') : relative).split('/');
    return parts.some((_, end) => tests.some((test) => test(parts.slice(0, end + 1).join('/'))));
  };
}

/** The last glob that matches decides, and one that starts with `!` takes files out again. */
export function globsTest(globs: readonly string[], base: string): (file: string) => boolean {
  const tests = globs.map((glob) => ({ adds: !glob.startsWith('!'), test: globTest(glob.replace(/^!/, ''), base) }));
  return (file) => tests.findLast(({ test }) => test(file))?.adds ?? false;
}
