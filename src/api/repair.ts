import { optionsObject } from '../engines/options.js';
import { settingsFor } from '../engines/settings.js';
import { SILENT } from '../explore/budget.js';
import { readLater } from '../load/reading.js';
import { type RepairOptions, type RepairReport, repairModel } from '../tools/repair/repair-model.js';
import { callersOf, given } from './given.js';

/** The smallest changes after which every property holds and the machine has no new dead end. Nothing is edited. */
export async function repair<M extends object | string>(
  model: M,
  options: RepairOptions<M> = {},
): Promise<RepairReport> {
  const { allow, count, ...rest } = optionsObject(options);
  const subject = await readLater(given(model, rest, callersOf(repair)));
  return (await repairModel(subject.model, settingsFor(subject), options, SILENT)).report;
}
