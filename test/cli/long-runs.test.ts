import { describe, expect, it } from 'vitest';
import { lamp, UNREACHABLE } from '../run/support.js';
import { CLI, project, startNode } from '../support/project.js';
import { LONG } from '../support/runs.js';

const WAIT = { timeout: 60_000 };
const machine = (step) => `import { assign, createMachine } from 'xstate';
export default {
  exact: ['n', 'load'],
  properties: ['AG context.n >= 0', 'AG context.n < 2'],
  model: createMachine({ context: { n: 0, load: [] }, on: { UP: { actions: assign(({ context: { n } }) => { ${step} }) } } }),
};`;
const verdicts = ({ stdout }) => JSON.parse(stdout).models[0].properties.map(({ verdict }) => verdict);

describe('a search that does not end', () => {
  it('reports what it has found on Ctrl-C', async () => {
    const { child, output, result } = project({
      'm.js': machine("if (n === 50) console.log('under way'); return { n: n + 1 };"),
    }).start('check', 'm.js', '--format', 'json');
    await expect.poll(() => output.stderr, WAIT).toContain('under way');
    child.kill('SIGINT');
    expect(verdicts(await result)).toEqual(['undecided', 'fails']);
    expect(output.stdout).toContain('it was interrupted');
  });

  it.runIf(LONG)('stops before the heap is full', async () => {
    const { folder } = project({
      'm.js': machine("return { n: n + 1, load: (n + 'x').repeat(30_000).toUpperCase() };"),
    });
    const result = await startNode(
      ['--max-old-space-size=400', CLI, 'check', 'm.js', '--format', 'json', '-p', 'AG context.n >= 0'],
      folder,
    ).result;
    expect([result.code, verdicts(result)]).toEqual([3, ['undecided']]);
    expect(result.stdout).toContain('memory ran low');
  });

  it.runIf(LONG)('is undecided when an assign never returns', async () => {
    const result = await project({ 'm.js': machine('for (;;);') }).run('check', 'm.js', '--timeout', '1');
    expect(result).toMatchObject({ code: 3, stderr: expect.stringContaining('may never return') });
  });
});

it('--watch checks again when an imported file changes, and outlives an error', async () => {
  const { start, write } = project({
    'limit.ts': 'export const limit = 1;',
    'm.ts':
      "import { createMachine } from 'xstate';\nimport { limit } from './limit';\nexport const m = createMachine({ context: { limit } });",
  });
  const { output } = start('check', 'm.ts', '-p', 'context.limit == 1', '--watch');
  const rounds = () => output.stderr.split('Watching').length - 1;
  for (const [round, text] of ['export const limit = ;', 'export const limit = 2;'].entries()) {
    await expect.poll(rounds, WAIT).toBeGreaterThan(round);
    write('limit.ts', text);
  }
  await expect.poll(() => output.stdout, WAIT).toMatch(/✔ context.limit == 1.*✘ context.limit == 1/s);
});

it.runIf(LONG)('--watch follows the config, and outlives a broken one', async () => {
  const { start, write } = project({ 'kripkit.config.json': '{ "include": ', 'src/a.ts': lamp(UNREACHABLE) });
  const { output } = start('check', '--watch');
  const rounds = () => output.stderr.split('Watching').length - 1;
  const edits = [
    ['kripkit.config.json', '{ "include": ["src"] }'],
    ['src/a.ts', lamp()],
  ];
  for (const [round, [name, text]] of edits.entries()) {
    await expect.poll(rounds, WAIT).toBeGreaterThan(round);
    write(name, text);
  }
  await expect.poll(() => output.stdout, WAIT).toMatch(/1 error.*0 errors/s);
});
