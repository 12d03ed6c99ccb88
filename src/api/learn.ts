import { KripkitError } from '../automaton/errors.js';
import { optionsObject, validOptions } from '../engines/options.js';
import { SILENT } from '../explore/budget.js';
import { readLater } from '../load/reading.js';
import { type GivenSample, readSamples } from '../load/samples.js';
import { type LearnOptions, type Lesson, learnFrom } from '../tools/learn/lesson.js';
import { callersOf, given } from './given.js';

/** Models in any form that `verify` takes, scenarios, reports, or the paths of files that hold one of those. */
export type GoodAndBad = { good: readonly unknown[]; bad: readonly unknown[] };

/**
 * The smallest formula that holds in every good sample and fails in every bad one. A path alone names a `.trace` file,
 * or a JSON report, in which witnesses are good and counterexamples are bad.
 */
export async function learn(samples: GoodAndBad | string, options: LearnOptions = {}): Promise<Lesson> {
  const entryFiles = callersOf(learn);
  const { logic, over, operators, count, maxSize, ...rest } = optionsObject(options, "{ logic: 'ctl' }");
  const forModels = validOptions(rest);
  const side = (isGood: boolean): GivenSample[] => {
    const list = (samples as Partial<GoodAndBad> | undefined)?.[isGood ? 'good' : 'bad'];
    if (Array.isArray(list)) return list.map((sample) => ({ sample, isGood }));
    throw new KripkitError(
      'bad-option',
      'The samples must be a path, or lists as in { good: [before], bad: [after] }.',
    );
  };
  const all = typeof samples === 'string' ? [{ sample: samples, isGood: undefined }] : [...side(true), ...side(false)];
  return learnFrom(
    () => readSamples(all, (sample) => readLater(given(sample, forModels, entryFiles))),
    options,
    SILENT,
  );
}
