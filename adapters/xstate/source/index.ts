import { KripkitError } from '../../../src/automaton/errors.js';
import type { Model } from '../../../src/automaton/model.js';
import type { Locator } from '../../../src/automaton/source.js';

export function sourceLocator(_entryFiles: () => readonly string[]): Locator {
  return () => undefined;
}

export function payloadSamples(
  _entryFiles: () => readonly string[],
): (config: object, eventType: string) => readonly object[] | undefined {
  return () => undefined;
}

export function readCharts(file: string): Model[] {
  throw new KripkitError('unsupported', `Cannot read the charts of ${file} from source yet.`);
}

/** A quick test that spares parsing most files of a folder. */
export function mayHoldCharts(text: string): boolean {
  return /\b(createMachine|Machine)\b/.test(text);
}
