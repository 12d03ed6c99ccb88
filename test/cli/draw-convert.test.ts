import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scratchFiles } from '../support/data-models.js';
import { kripkitIn } from '../support/in-process.js';

const write = scratchFiles();

const kripkit = (...args) => kripkitIn('.', ...args);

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
