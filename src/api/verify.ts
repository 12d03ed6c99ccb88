import type { Options } from '../engines/options.js';
import { settingsFor } from '../engines/settings.js';
import { SILENT } from '../explore/budget.js';
import { readLater, readNow } from '../load/reading.js';
import type { ModelReport } from '../report/types.js';
import { checkModel, checkModelAsync } from './check-model.js';
import { callersOf, type EntryFiles, given } from './given.js';

export function verifyFrom(entryFiles: EntryFiles, model: unknown, options: unknown): ModelReport {
  const subject = readNow(given(model, options, entryFiles));
  return checkModel(subject.model, settingsFor(subject), SILENT).report;
}

/**
 * Explores every run of a model, checks the properties and lists the built-in findings. The model is an XState machine
 * or config, a model object, a spec, or a path such as `'src/door.ts#Door'`. A property that fails is a value in
 * the report; only bad input throws, with a `KripkitError`.
 */
export function verify<M extends object | string>(model: M, options: Options<M> = {}): ModelReport {
  return verifyFrom(callersOf(verify), model, options);
}

/** `verify` for what loads WebAssembly: the bounded engine, and DOT files. */
export async function verifyAsync<M extends object | string>(model: M, options: Options<M> = {}): Promise<ModelReport> {
  const subject = await readLater(given(model, options, callersOf(verifyAsync)));
  return (await checkModelAsync(subject.model, settingsFor(subject), SILENT)).report;
}
