import { KripkitError } from '../../../src/automaton/errors.js';
import type { Model } from '../../../src/automaton/model.js';

export { mayHoldCharts } from './find-charts.js';
export { sourceLocator } from './locator.js';
export { payloadSamples } from './payloads.js';

export function readCharts(file: string): Model[] {
  throw new KripkitError('unsupported', `Cannot read the charts of ${file} from source yet.`);
}
