import { expect, test } from 'vitest';
import { verify } from '../../src/index.js';
import { app, DEAD_END, lamp, UNREACHABLE } from './support.js';

const IGNORE = '// kripkit-ignore unreachable-state';
const OTHER = "other: { on: { FLIP: 'off' } },";

test.each([
  [`${IGNORE}: old\n${UNREACHABLE}`, []],
  [`${UNREACHABLE} ${IGNORE}`, []],
  [`${IGNORE} - it's old, and stays\n${UNREACHABLE}`, []],
  [`/* kripkit-ignore unreachable-state: old */\n${UNREACHABLE}`, []],
  [`${IGNORE}\ndimmed: { initial: 'a', states: {\na: {} } },`, []],
  [`${IGNORE}, dead-end: both\n${UNREACHABLE} ${DEAD_END}`, []],
  [`${IGNORE}\n// kripkit-ignore dead-end\n${UNREACHABLE} ${DEAD_END}`, []],
  [`${UNREACHABLE} ${IGNORE}\n${OTHER}`, ['unreachable-state other']],
  [`${IGNORE}\n${UNREACHABLE}\n${OTHER}`, ['unreachable-state other']],
  [`${IGNORE}\n\n${UNREACHABLE}`, ['unreachable-state dimmed', 'unused-ignore unreachable-state']],
  [`${IGNORE}, crash\n${UNREACHABLE}`, ['unused-ignore crash']],
  [`// kripkit-ignore\n${UNREACHABLE}`, ['unreachable-state dimmed', 'unused-ignore ']],
  [`dimmed: { description: '${IGNORE}: no' },`, ['unreachable-state dimmed']],
])('%j leaves %j', async (states, findings) => {
  expect((await app({ 'a.ts': lamp(states) }).check('.')).findings).toEqual(findings);
});

test('a silenced finding moves to suppressed with its reason, and is counted', async () => {
  const { check, run, at } = app({
    'a.js': lamp(`${IGNORE}: see: old saves\n${UNREACHABLE}`).replaceAll('\n', '\r\n'),
  });
  const suppressed = [{ subject: 'dimmed', by: 'comment', reason: 'see: old saves', comment: { line: 7 } }];
  expect(await check('.')).toMatchObject({ code: 0, models: [{ findings: [], suppressed }] });
  expect((await run('.')).stdout).toContain('0 errors, 0 warnings, 1 suppressed.');
  expect(verify(at('a.js'))).toMatchObject({ findings: [], suppressed });
});

test('a misspelt kind gets a suggestion', async () => {
  const { models } = await app({ 'a.ts': lamp(`// kripkit-ignore deadend\n${DEAD_END}`) }).check('.');
  expect(models[0].findings[0]).toMatchObject({
    source: { line: 7 },
    message: expect.stringContaining('Did you mean dead-end?'),
  });
});

test('a comment is unused only if the machines that it may be about were checked to the end', async () => {
  const bulb = lamp(`${IGNORE}\n${UNREACHABLE}`, 'bulb').replace(/^import.*/, '');
  const { check } = app({ 'a.ts': lamp() + bulb, 'kripkit.config.json': {} });
  for (const flags of [[], ['--export', 'lamp'], ['--max-states', '1'], ['--from', 'on']])
    expect((await check(...flags)).findings).toEqual([]);
  const stray = await app({ 'a.ts': `${lamp()}// kripkit-ignore crash\nconst unrelated = 1;${bulb}` }).check('.');
  expect(stray.findings).toEqual(['unused-ignore crash']);
});

test('a comment is used by a machine of another file, and by a kind that is turned off', async () => {
  const shared = `${lamp()}export const extra = {\n${IGNORE}\n${UNREACHABLE}\n};`;
  const user = `import { extra } from './a';\n${lamp('...extra')}`;
  const config = { findings: { 'unreachable-state': 'off' } };
  expect(await app({ 'a.ts': shared, 'b.ts': user, 'kripkit.config.json': config }).check()).toMatchObject({
    findings: [],
    suppressed: ['unreachable-state dimmed'],
  });
});

test('a comment works in YAML', async () => {
  const text =
    'kind: mealy\ninitial: a\nstates:\n  a: { final: true }\n  b: {} # kripkit-ignore unreachable-state: spare\ntransitions: []\n';
  expect(await app({ 'm.yaml': text }).check('m.yaml')).toMatchObject({ code: 0, suppressed: ['unreachable-state b'] });
});
