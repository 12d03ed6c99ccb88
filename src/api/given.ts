import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { once } from '../automaton/lazy.js';
import { validOptions } from '../engines/options.js';
import type { Subject } from '../engines/settings.js';
import type { Loading } from '../load/reading.js';
import { subjectOfValue } from '../load/subjects.js';

export type EntryFiles = () => readonly string[];

/** The user's files on the stack above a library function. A machine's source is found through their imports. */
export function callersOf(entry: (...args: never[]) => unknown): EntryFiles {
  const holder: { stack?: string } = {};
  Error.captureStackTrace(holder, entry);
  return once(() => {
    const places = [...(holder.stack ?? '').matchAll(/^\s+at (?:async )?(?:.*? \()?(.+?)(?:\?.*)?:\d+:\d+\)?$/gm)].map(
      (match) => match[1]!,
    );
    const files = places.map((place) => (place.startsWith('file:') ? fileURLToPath(place) : place));
    return [...new Set(files)].filter((file) => path.isAbsolute(file) && !file.includes('node_modules'));
  });
}

/** What a library function was given: a machine, model object, spec or path from the working directory, with options. */
export function* given(model: unknown, options: unknown, entryFiles: EntryFiles): Loading<Subject> {
  const own = validOptions(options);
  const subject = yield* subjectOfValue(model, { entryFiles }, { state: own.state });
  return { model: subject.model, options: { ...subject.options, ...own } };
}
