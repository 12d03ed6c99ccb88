import { KripkitError } from '../../src/automaton/errors.js';
import type { Model } from '../../src/automaton/model.js';
import { displayPath } from '../../src/automaton/source.js';

/** Every hand-written machine in a file, or the one that `export` names. */
export function readHandWritten(
  file: string,
  _options: { export?: string | undefined; state?: string | undefined },
): Model[] {
  throw new KripkitError('no-machine', `Hand-written machines cannot be read yet: ${displayPath(file)}.`);
}
