import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scratchFiles } from '../support/data-models.js';
import { kripkitIn } from '../support/in-process.js';
import { CLI } from '../support/project.js';

const write = scratchFiles();

const kripkit = (...args) => kripkitIn('.', ...args);

test('draw says when Mermaid will refuse a drawing', async () => {
  const draw = (count) => {
    const states = Object.fromEntries(Array.from({ length: count }, (_, i) => [`s${i}`, {}]));
    const transitions = Object.keys(states).map((from) => ({ from, event: 'e', to: 's0' }));
    const file = write('many.json', JSON.stringify({ kind: 'mealy', initial: 's0', states, transitions }));
    return kripkit('draw', file, '--format', 'mermaid');
  };
  // The arrow from the start is an edge too.
  expect((await draw(499)).stderr).toBe('');
  expect(await draw(500)).toMatchObject({ code: 0, stderr: expect.stringMatching(/^Mermaid .* 500 edges[^\n]*\n$/) });
  expect((await draw(2000)).stderr).toMatch(/50,000 characters/);
});

test.runIf(process.platform === 'linux')('with virtual memory limited, DOT is refused with advice that works', () => {
  const file = write('limited.dot', 'digraph { __start0 -> a; a -> a [label="i/o"] }');
  const command = ['-c', 'ulimit -v 2000000; exec "$@"', 'sh', process.execPath, CLI, 'check', file];
  const { status, stderr } = spawnSync('sh', command, { encoding: 'utf8', env: { PATH: process.env.PATH } });
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^error \[unsupported\] Graphviz.*\n.*ulimit -v.*\n$/)]);
  const [, NODE_OPTIONS] = /NODE_OPTIONS=([\w-]+)/.exec(stderr);
  expect(spawnSync('sh', command, { env: { PATH: process.env.PATH, NODE_OPTIONS } }).status).toBe(0);
});

test.each([
  ['door.svg', '<svg xmlns='],
  ['new folder/door.dot', 'digraph'],
  ['door.mmd', 'flowchart'],
])('draw takes its format from the name %s', async (name, start) => {
  expect(await kripkit('draw', 'samples/door.yaml', '--out', write(name))).toEqual({ stdout: '', stderr: '', code: 0 });
  expect(readFileSync(write(name), 'utf8').startsWith(start)).toBe(true);
});

test('draw does not write SVG into a .png', async () => {
  expect(await kripkit('draw', 'samples/door.yaml', '-o', write('door.png'))).toMatchObject({ code: 2 });
});

test.each([[['draw', '--format', 'dot']], [['convert', '--to', 'dot']]])(
  '%j overwrites only with --force',
  async (args) => {
    const file = write('kept.dot', 'mine');
    const refused = await kripkit(...args, 'samples/door.yaml', '--out', file);
    expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining('--force') });
    expect(readFileSync(file, 'utf8')).toBe('mine');
    await kripkit(...args, 'samples/door.yaml', '--out', file, '--force');
    expect(readFileSync(file, 'utf8')).toContain('digraph');
  },
);

test('convert keeps stdout for the model, and says on stderr what is lost', async () => {
  const { stdout, stderr } = await kripkit('convert', 'samples/abro.yaml', '--to', 'dot');
  expect(stderr).toContain('active together');
  expect(await kripkit('check', write('abro.dot', stdout), '-p', 'AG EF action(O)')).toMatchObject({ code: 0 });
});

test.each(['ssvv', 'full', 'reduced', 'control'])('the picture of %s in the docs is current', async (scheme) => {
  const { stdout } = await kripkit('draw', 'samples/door.yaml', '--scheme', scheme);
  const labels = (svg) => svg.match(/>[^<>]+<\/text>|class="[^"]*"/g).sort();
  expect(labels(readFileSync(`docs/pictures/door-${scheme}.svg`, 'utf8'))).toEqual(labels(stdout));
});
