export { mayHoldCharts } from './find-charts.js';
export { sourceLocator } from './locator.js';
export { payloadSamples } from './payloads.js';
export { readCharts } from './read-charts.js';
