import { linkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { collectList } from '../../src/cli/tool-flags.js';
import { project, sample } from '../support/project.js';

const locks = () =>
  project({ 'before.yaml': sample('tools/lock-before.yaml'), 'after.yaml': sample('tools/lock-after.yaml') });
const BOLTS_SAFELY = ['-p', 'G (action(bolt) -> locked)', '-p', 'EF locked'];

test('repair writes a model that passes, and nothing where there is no repair', async () => {
  const { json, run } = locks();
  expect(await json('repair', 'after.yaml', ...BOLTS_SAFELY, '--count', '2', '--out', 'fixed.yaml')).toMatchObject({
    code: 0,
    repairs: [{ changes: [{ from: 'open', event: 'LOCK', to: 'open', source: { file: 'after.yaml', line: 10 } }] }, {}],
  });
  expect((await run('check', 'fixed.yaml', ...BOLTS_SAFELY)).code).toBe(0);
  expect(await run('repair', 'before.yaml', '-p', 'open & EX EX open', '--out', 'none.json')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('There is no repair'),
    stderr: 'none.json was not written.\n',
  });
});

test('repair never writes over its input, under any name, nor over another file unasked', async () => {
  const { run, at, read } = locks();
  linkSync(at('after.yaml'), at('alias.yaml'));
  const outcomes = await Promise.all(
    [['alias.yaml', '--force'], ['before.yaml']].map((out) =>
      run('repair', 'after.yaml', ...BOLTS_SAFELY, '--out', ...out),
    ),
  );
  expect(outcomes).toMatchObject([
    { code: 2, stderr: expect.stringContaining('is an input') },
    { code: 2, stderr: expect.stringContaining('already exists') },
  ]);
  expect([read('after.yaml'), read('before.yaml')]).toEqual([
    sample('tools/lock-after.yaml'),
    sample('tools/lock-before.yaml'),
  ]);
});

test('learn names the samples that it cannot separate, and exits 1', async () => {
  expect(await locks().run('learn', '--good', 'after.yaml', '--bad', 'before.yaml')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('before.yaml (bad) satisfies every formula that holds in after.yaml (good).'),
  });
});

test('explain exits 3 at a limit', async () => {
  expect(
    await locks().json('explain', 'before.yaml', '-p', 'EX open', '--over', 'locked', '--max-states', '1'),
  ).toMatchObject({ code: 3, complete: false });
});

test('only a comma outside brackets, quotes and regexes parts a list', () => {
  expect(collectList('a, action(ACK(V,0)),event("x,)"),state(/a{1,2}\\)/),', ['first'])).toEqual([
    'first',
    'a',
    'action(ACK(V,0))',
    'event("x,)")',
    'state(/a{1,2}\\)/)',
  ]);
});
