import { createRequire } from 'node:module';
import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { app, DEAD_END, lamp, UNREACHABLE } from '../run/support.js';

const require = createRequire(import.meta.url);
const ajv = new Ajv({ schemaId: 'auto', format: 'full' }).addMetaSchema(
  require('ajv/lib/refs/json-schema-draft-04.json'),
);
const validate = ajv.compile(require('@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json'));

async function sarifOf(files, ...args) {
  const { code, stdout } = await app({ '.git/none': '', ...files }).runIn('web', ...args, '--format', 'sarif');
  const log = JSON.parse(stdout);
  validate(log);
  expect(validate.errors).toBeNull();
  return { code, ...log.runs[0] };
}

const placeOf = ({ physicalLocation: { artifactLocation, region } }) => `${artifactLocation.uri}:${region.startLine}`;

test('results stand on lines from the root of the repository, and a scenario is a code flow', async () => {
  const files = { 'web/my #app/a.ts': lamp(`${UNREACHABLE}\n${DEAD_END}`) };
  const { code, results, tool } = await sarifOf(files, '.', '-p', 'on', '-p', 'AG !blown', '-p', 'EF on');
  expect(code).toBe(1);
  expect(results.map(({ ruleId, level, locations }) => `${level} ${ruleId} ${placeOf(locations[0])}`)).toEqual([
    'error property-fails web/my%20%23app/a.ts:1',
    'error property-fails web/my%20%23app/a.ts:6',
    'error unreachable-state web/my%20%23app/a.ts:7',
    'warning dead-end web/my%20%23app/a.ts:8',
  ]);
  for (const { ruleId, ruleIndex } of results) expect(tool.driver.rules[ruleIndex].id).toBe(ruleId);
  const steps = results[3].codeFlows[0].threadFlows[0].locations.map(({ location }) => location);
  expect(steps.map((step) => `${step.message.text} ${placeOf(step).at(-1)}`)).toEqual([
    'FLIP → on 5',
    'SURGE → blown 6',
  ]);
});

test('a fingerprint outlives a move to another line', async () => {
  const printOf = async (text) =>
    (await sarifOf({ 'web/a.ts': text }, '.')).results.map((each) => each.partialFingerprints);
  const prints = await printOf(lamp(UNREACHABLE + DEAD_END));
  expect(await printOf(`\n${lamp(UNREACHABLE + DEAD_END)}`)).toEqual(prints);
  expect(prints[0]).not.toEqual(prints[1]);
});

test('a name is neither a link nor a placeholder', async () => {
  const { results } = await sarifOf({ 'web/a.ts': lamp(String.raw`'[x](y) {0} <b>\u001b': {},`) }, '.');
  expect(results[0].message).toEqual({ text: String.raw`lamp: No run ever reaches \[x\](y) {{0}} <b>\u001b.` });
});

test('what was not read or not explored is no clean log', async () => {
  const files = { 'web/a.ts': lamp(), 'web/b.ts': `${lamp()} (` };
  const { results, invocations } = await sarifOf(files, '.', '--max-states', '1');
  expect(results).toMatchObject([{ ruleId: 'not-fully-explored' }]);
  expect(invocations).toMatchObject([{ executionSuccessful: false, toolExecutionNotifications: [{ level: 'error' }] }]);
  expect(await sarifOf(files, 'missing.ts')).toMatchObject({ code: 2, invocations: [{ executionSuccessful: false }] });
});
