import { existsSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { app, DEAD_END, lamp, UNREACHABLE } from './support.js';

const withBaseline = (files) => {
  const made = app({ 'kripkit.config.json': { baseline: 'ci/known.json', failOn: 'warning' }, ...files });
  const known = () => JSON.parse(made.read('ci/known.json')).findings.map((entry) => Object.values(entry).join(' '));
  return { ...made, known };
};

test('only new findings count, wherever the known ones have moved and from whichever folder', async () => {
  const { check, checkIn, write, known } = withBaseline({ 'src/a.ts': lamp(UNREACHABLE) });
  expect(await check()).toMatchObject({ code: 2, stderr: expect.stringContaining('--write-baseline') });
  expect(await check('--write-baseline')).toMatchObject({
    code: 0,
    stderr: 'Wrote 1 known finding to ci/known.json.\n',
  });
  expect(known()).toEqual(['../src/a.ts lamp unreachable-state dimmed']);

  write('src/a.ts', `\n\n${lamp(UNREACHABLE)}`);
  expect(await checkIn('src')).toMatchObject({
    code: 0,
    stderr: '',
    models: [{ findings: [], suppressed: [{ by: 'baseline' }] }],
  });
  expect((await check('--no-baseline')).code).toBe(1);
  write('src/a.ts', lamp(UNREACHABLE + DEAD_END));
  write('src/b.ts', lamp(UNREACHABLE));
  expect(await check()).toMatchObject({ code: 1, findings: ['dead-end blown', 'unreachable-state dimmed'] });
});

test('a second finding with the same subject is new', async () => {
  const shadowed = (count) => lamp().replace("FLIP: 'on'", `FLIP: ['on'${",\n'off'".repeat(count)}]`);
  const { check, write } = withBaseline({ 'a.ts': shadowed(1) });
  await check('--write-baseline');
  write('a.ts', shadowed(2));
  expect(await check()).toMatchObject({
    findings: ['dead-transition off:FLIP'],
    suppressed: ['dead-transition off:FLIP'],
  });
});

test('writing keeps what the run did not look at, and drops what is gone', async () => {
  const files = { 'a/a.ts': lamp(UNREACHABLE), 'b/b.ts': lamp(UNREACHABLE), 'c/c.ts': lamp(DEAD_END) };
  const { check, write, known, at } = withBaseline(files);
  await check('--write-baseline');
  const all = known();
  for (const args of [['a'], ['--max-states', '1'], ['--from', 'on']]) {
    await check(...args, '--write-baseline');
    expect(known()).toEqual(all);
    expect((await check(...args)).stderr).toBe('');
  }

  write('a/a.ts', lamp());
  write('b/b.ts', `${lamp(UNREACHABLE)} (`);
  rmSync(at('c/c.ts'));
  expect((await check()).stderr).toContain('2 findings that are gone');
  expect((await check('--write-baseline')).code).toBe(2);
  expect(known()).toEqual([all[1]]);
});

test('a property that fails is never known, nor what is undecided', async () => {
  const { check, at } = app({ 'a.ts': lamp() });
  expect(await check('.', '-p', 'AG off', '--write-baseline')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('To use it'),
  });
  const cut = await check('.', '--max-states', '1', '--write-baseline');
  expect(cut).toMatchObject({ code: 3, stderr: expect.stringContaining('never taken as known: a.ts') });
  expect(existsSync(at('kripkit-baseline.json'))).toBe(true);
});

test.each([
  ['{"name": "app"}', /not a kripkit baseline/],
  ['{"findings": []}', /not a kripkit baseline/],
  ['', /is empty/],
  ['<<<<<<< HEAD\n', /not valid JSON/],
  ['{"kripkitBaseline": 2, "findings": []}', /only baselines of version 1/],
  ['{"kripkitBaseline": 1}', /"findings" must be a list/],
  ['{"kripkitBaseline": 1, "findings": [{"file": "a.ts"}]}', /"machine" must be a string/],
])('%j is neither read as a baseline nor replaced', async (text, message) => {
  const { check, read } = app({ 'a.ts': lamp(UNREACHABLE), 'known.json': text });
  for (const flags of [[], ['--write-baseline']])
    expect(await check('.', '--baseline', 'known.json', ...flags)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(message),
    });
  expect(read('known.json')).toBe(text);
});
