import { readDataFile } from '../../adapters/data/index.js';
import { KripkitError } from '../automaton/errors.js';
import { displayPath } from '../automaton/source.js';
import { readText } from '../automaton/text-file.js';
import type { Subject } from '../engines/settings.js';
import type { SampleSet } from '../tools/learn/lesson.js';
import { holdsScenarios, readScenarios, type SavedScenario } from '../tools/learn/saved-scenarios.js';
import { parseTraceFile } from '../tools/learn/trace-file.js';

/** A sample's side is undefined where its file says which of its runs are good. */
export type GivenSample = { sample: unknown; isGood: boolean | undefined };

class SampleReader implements SampleSet {
  readonly runs: SampleSet['runs'] = [];
  readonly models: SampleSet['models'] = [];
  readonly notes = new Set<string>();
  operators: string[] | undefined;

  async add({ sample, isGood }: GivenSample, name: string, load: (sample: unknown) => Promise<Subject>): Promise<void> {
    const file = typeof sample === 'string' ? sample : '';
    const data = /\.json$/i.test(file) ? readDataFile(file) : undefined;
    const value = data ? data.value : sample;
    if (/\.trace$/i.test(file) && isGood === undefined) {
      const { good, bad, operators } = parseTraceFile(readText(file), file);
      this.runs.push({ recorded: good, isGood: true }, { recorded: bad, isGood: false });
      this.operators ??= operators;
    } else if (/\.trace$/i.test(file)) {
      throw new KripkitError('bad-option', `${name} lists both good and bad runs.`, {
        hint: 'Give it by itself, as neither good nor bad.',
      });
    } else if (holdsScenarios(value)) {
      this.addScenarios(
        readScenarios(value, name, (path) => data?.locator(value as object, path)),
        isGood,
      );
    } else if (isGood !== undefined) this.models.push({ subject: await load(sample), name, isGood });
    else {
      if (file) readText(file);
      throw new KripkitError(
        'bad-option',
        `${name} is neither a .trace file nor a report, so it must be given as good or as bad.`,
        {
          hint: 'As in: kripkit learn --good before.ts --bad after.ts',
        },
      );
    }
  }

  private addScenarios(scenarios: readonly SavedScenario[], side: boolean | undefined): void {
    for (const isGood of [true, false]) {
      const runs = scenarios.filter(({ kind }) => (side ?? kind === 'witness') === isGood);
      if (runs.length) this.runs.push({ recorded: { records: 'scenarios', runs, propositions: [] }, isGood });
    }
    if (scenarios.some(({ wasFinite }) => wasFinite))
      this.notes.add('A scenario that ends was taken to stay in its last state for ever.');
  }
}

/** `load` reads a model, with whatever options apply to all of them. */
export async function readSamples(
  samples: readonly GivenSample[],
  load: (sample: unknown) => Promise<Subject>,
): Promise<SampleSet> {
  const set = new SampleReader();
  for (const [index, each] of samples.entries()) {
    await set.add(each, typeof each.sample === 'string' ? displayPath(each.sample) : `sample ${index + 1}`, load);
  }
  return set;
}
