import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { project, ROOT, startNode } from './support/project.js';

/** A folder of `src` imports only from itself and from earlier rows. */
const LAYERS = [
  ['automaton'],
  ['logic'],
  ['explore'],
  ['convert'],
  ['check'],
  ['trace'],
  ['repair'],
  ['learn'],
  ['explain'],
  ['report'],
  ['api'],
  ['index.ts', 'cli', 'vitest'],
];
const rank = (folder) => LAYERS.findIndex((row) => row.includes(folder));

function isAllowed(from, to) {
  const [[fromRoot, fromFolder], [toRoot, toFolder]] = [from.split('/'), to.split('/')];
  if (fromRoot === 'adapters') return toRoot === 'adapters' || rank(toFolder) <= rank('logic');
  if (toRoot === 'adapters') return rank(fromFolder) >= rank('api');
  return rank(toFolder) >= 0 && (toFolder === fromFolder || rank(toFolder) < rank(fromFolder));
}

it('imports flow one way', () => {
  const files = ['src', 'adapters']
    .flatMap((root) => readdirSync(path.join(ROOT, root), { recursive: true }).map((file) => `${root}/${file}`))
    .filter((file) => file.endsWith('.ts'));
  const imports = files.flatMap((file) =>
    [...readFileSync(path.join(ROOT, file), 'utf8').matchAll(/(?:from |import\()'(\.[^']*)\.js'/g)].map(([, to]) => [
      file,
      `${path.posix.join(file, '..', to)}.ts`,
    ]),
  );
  expect(imports.length).toBeGreaterThan(files.length);
  expect(imports.filter(([from, to]) => !isAllowed(from, to))).toEqual([]);
});

it('importing the package and verifying a machine load neither ts-morph nor WebAssembly', async () => {
  const { folder } = project({
    'hooks.js':
      'export function resolve(name, context, next) { if (/ts-morph|viz|cadical/.test(name)) throw new Error(name); return next(name, context); }',
    'main.js': `import { createRequire, register } from 'node:module';
      register('./hooks.js', import.meta.url);
      const [{ verify }, { createMachine }] = [await import('kripkit'), await import('xstate')];
      const machine = createMachine({ initial: 'a', states: { a: { on: { GO: 'a' } } } });
      const loaded = () => Object.keys(createRequire(import.meta.url).cache).some((file) => /ts-morph|viz|cadical/.test(file));
      console.log(verify(machine, { properties: ['AG a'] }).properties[0].verdict, loaded());
      console.log(verify(machine, { properties: ['AX !a'] }).properties[0].verdict, loaded());`,
  });
  expect(await startNode(['main.js'], folder).result).toEqual({
    code: 0,
    stdout: 'holds false\nfails true\n',
    stderr: '',
  });
});
