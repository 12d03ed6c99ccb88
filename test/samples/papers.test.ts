import { expect, test } from 'vitest';
import counter from '../../samples/counter.js';
import { verify } from '../../src/index.js';
import { readPropertyList } from '../../src/load/property-list.js';

import { report } from '../support/data-models.js';

const listed = (file) => readPropertyList(file).map(({ text }) => text);
const verdicts = ({ properties }) => properties.map(({ verdict }) => verdict);

test("the counter's third formula holds over metastates, and fails over control states", () => {
  const { model, properties } = counter;
  expect(report(model, {}).states).toBe(14);
  expect(verdicts(report(model, { properties }))).toEqual(['holds', 'holds', 'holds']);
  expect(verdicts(report(model, { properties, scheme: 'control' }))).toEqual(['holds', 'holds', 'fails']);
});

test('the remote control has both properties, and loses the first from the state that skips the message', () => {
  const options = { scheme: 'reduced', properties: listed('samples/remote.properties') };
  expect(verdicts(verify('samples/remote.yaml', options))).toEqual(['holds', 'holds']);
  expect(verdicts(verify('samples/remote.yaml', { ...options, from: 'working' }))[0]).toBe('fails');
});

test('ABRO emits once for each pair of signals', () => {
  const abro = verify('samples/abro.yaml', { properties: listed('samples/abro.properties') });
  expect([abro.states, ...verdicts(abro)]).toEqual([4, 'holds', 'holds', 'holds', 'holds']);
});

test('the door has the sizes that the docs give', () => {
  const sizes = ['ssvv', 'full', 'reduced', 'control'].map(
    (scheme) => verify('samples/door.yaml', { scheme }).kripkeStates,
  );
  expect(sizes).toEqual([7, 15, 7, 2]);
});
