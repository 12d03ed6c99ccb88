export { mayHoldCharts } from './find-charts.js';
export { sourceLocator } from './locator.js';
export { declaredEvents, payloadSamples } from './payloads.js';
export { readCharts } from './read-charts.js';
export { readVersion4Data } from './read-data.js';
