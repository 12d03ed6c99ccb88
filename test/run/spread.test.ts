import { expect, test } from 'vitest';
import { kripkitIn } from '../support/in-process.js';
import { project } from '../support/project.js';
import { LONG } from '../support/runs.js';

const chart = (name, lost = 'lost: {}') => `import { createMachine } from 'xstate';
export const ${name} = createMachine({ initial: 'a', states: { a: { on: { GO: 'a' } }, ${lost} } });`;

const charts = (count) => Object.fromEntries([...Array(count).keys()].map((i) => [`src/m${i}.ts`, chart(`m${i}`)]));

async function namesIn(folder, ...args) {
  const { stdout, code } = await kripkitIn(folder, 'check', ...args, '--format', 'json');
  return { names: JSON.parse(stdout).models.map(({ name }) => name), code };
}

test('the shares of a run are even, and have every machine once', async () => {
  const { folder } = project({ ...charts(5), 'src/a.ts': 'export {};', 'src/m1a.ts': 'export {};' });
  const shares = [];
  for (const share of ['1/3', '2/3', '3/3']) shares.push((await namesIn(folder, 'src', '--shard', share)).names);
  expect(shares).toEqual([['m0', 'm3'], ['m1', 'm4'], ['m2']]);
  expect(await namesIn(folder, 'src', '--shard', '9/9')).toEqual({ names: [], code: 0 });
});

test('a spec is in the same share as its machine', async () => {
  const { folder } = project({
    ...charts(2),
    'src/z.verify.json': JSON.stringify({ model: './m1.ts', properties: ['AG a'] }),
    'kripkit.config.json': JSON.stringify({ specs: ['**/*.verify.json'] }),
  });
  expect((await namesIn(folder, '--shard', '1/2')).names).toEqual(['m0']);
  expect((await namesIn(folder, '--shard', '2/2')).names).toEqual(['m1']);
});

test('a share that does not exist, or a folder with no machine in any share, is refused', async () => {
  const { folder } = project({ 'src/a.ts': 'export {};' });
  for (const share of ['0/2', '3/2', '2', '1/0', 'a/b', ''])
    expect(await kripkitIn(folder, 'check', 'src', '--shard', share)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('such as 2/4'),
    });
  expect(await kripkitIn(folder, 'check', 'src', '--shard', '1/2')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('There is no'),
  });
  expect((await kripkitIn(folder, 'check', 'src', '--threads', '0')).stderr).toContain('--threads must be');
});

test.runIf(LONG)(
  'several threads give what one does, errors included',
  async () => {
    const { run } = project({
      ...charts(40),
      'src/m8.ts': chart('m8', "b: { on: { X: 'none' } }"),
      'src/z.ts': chart('z', '{'),
    });
    for (const more of [[], ['-p', 'AG a &']]) {
      const [one, three] = [
        await run('check', 'src', '--threads', '1', ...more),
        await run('check', 'src', '--threads', '3', ...more),
      ];
      expect(three).toEqual(one);
      expect(one.code).toBe(more.length ? 2 : 1);
    }
  },
  120_000,
);
