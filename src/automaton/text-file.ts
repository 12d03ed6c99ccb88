import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
// The global one is missing under jest's jsdom.
import { TextDecoder } from 'node:util';
import { KripkitError, messageOf } from './errors.js';
import { displayPath, sourceAtOffset } from './source.js';

const MAX_FILE_BYTES = 32 * 1024 * 1024;

function encodingOf(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  // Without a mark, UTF-16 shows by the zero half of its first ASCII character.
  if (first && second === 0) return 'utf-16le';
  if (first === 0 && second) return 'utf-16be';
  return 'utf-8';
}

export function readBytes(file: string): Buffer {
  const name = displayPath(file);
  try {
    const stats = statSync(file);
    if (stats.isDirectory()) throw new KripkitError('bad-file', `${name} is a folder, and a file is needed here.`);
    if (stats.size > MAX_FILE_BYTES) {
      throw new KripkitError('too-large', `${name} is larger than the limit of ${MAX_FILE_BYTES >> 20} MB.`);
    }
    return readFileSync(file);
  } catch (error) {
    if (error instanceof KripkitError) throw error;
    const missing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    throw new KripkitError('bad-file', `Cannot read ${name}: ${missing ? 'no such file' : messageOf(error)}.`);
  }
}

const plain = (text: string) =>
  text.replace(/^\uFEFF+/, '').replace(/\r+\n?/g, (end) => (end.endsWith('\n') ? '\n' : '\n'.repeat(end.length)));

const unsaved = new Map<string, string>();

/** While `work` runs, `file` reads as `text`: what an editor holds and has not saved. */
export function withText<T>(file: string, text: string, work: () => T): T {
  unsaved.set(path.resolve(file), plain(text));
  try {
    return work();
  } finally {
    unsaved.delete(path.resolve(file));
  }
}

/** The one way to read a user's file: any byte-order mark, UTF-16 and CRLF give the same text. */
export function readText(file: string): string {
  const held = unsaved.get(path.resolve(file));
  if (held !== undefined) return held;
  const bytes = readBytes(file);
  const encoding = encodingOf(bytes);
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return plain(text);
  } catch {
    const lossy = new TextDecoder(encoding).decode(bytes);
    throw new KripkitError('bad-file', `${displayPath(file)} is not valid ${encoding.toUpperCase()} text.`, {
      source: sourceAtOffset(file, lossy, Math.max(0, lossy.indexOf('\uFFFD'))),
      hint: 'Save it as UTF-8.',
    });
  }
}

/** For a glance at a file whose errors are reported elsewhere. */
export function textIfReadable(file: string): string {
  try {
    return readText(file);
  } catch (error) {
    if (error instanceof KripkitError) return '';
    throw error;
  }
}
