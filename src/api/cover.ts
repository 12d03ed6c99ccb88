import type { Options } from '../engines/options.js';
import { SILENT } from '../explore/budget.js';
import { readNow } from '../load/reading.js';
import { type Cover, coverModel } from '../tools/cover/cover-model.js';
import { callersOf, given } from './given.js';

/** Few and short scenarios that between them fire every transition that can fire, and the transitions that cannot. */
export function cover<M extends object | string>(model: M, options: Options<M> = {}): Cover {
  return coverModel(readNow(given(model, options, callersOf(cover))), SILENT);
}
