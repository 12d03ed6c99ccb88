import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { FINDING_KINDS } from '../src/findings/kinds/index.js';
import { project, ROOT, startNode } from './support/project.js';

/** A folder of `src` imports only from itself and from earlier rows. */
const LAYERS = [
  ['automaton'],
  ['logic'],
  ['code'],
  ['time'],
  ['explore'],
  ['convert'],
  ['check'],
  ['trace'],
  ['engines'],
  ['findings'],
  ['tools'],
  ['report'],
  ['load'],
  ['api'],
  ['run'],
  ['index.ts', 'cli', 'vitest', 'eslint'],
];

/** The other adapters that an adapter may import. */
const ADAPTERS_USED = {
  data: ['x-machine'],
  'x-machine': ['data'],
  'hand-written': ['data'],
  dot: ['data'],
  graphlib: ['data', 'dot'],
  kiss2: ['data'],
  aiger: ['data'],
};

const read = (file) => readFileSync(path.join(ROOT, file), 'utf8');
const files = ['src', 'adapters']
  .flatMap((root) => readdirSync(path.join(ROOT, root), { recursive: true }).map((file) => `${root}/${file}`))
  .map((file) => file.split(path.sep).join('/'))
  .filter((file) => file.endsWith('.ts'));

/** Imports of types count too. */
const importsOf = new Map(
  files.map((file) => [
    file,
    Array.from(
      read(file).matchAll(/(?:from |import\(|import )'(\.[^']*)\.js'/g),
      ([, to]) => `${path.posix.join(file, '..', to)}.ts`,
    ),
  ]),
);

const rank = (folder) => LAYERS.findIndex((row) => row.includes(folder));

function isAllowed(from, to) {
  const [[fromRoot, fromFolder], [toRoot, toFolder]] = [from.split('/'), to.split('/')];
  if (fromRoot === toRoot && fromFolder === toFolder) return true;
  if (toRoot === 'adapters')
    return fromRoot === 'adapters' ? !!ADAPTERS_USED[fromFolder]?.includes(toFolder) : rank(fromFolder) >= rank('load');
  return rank(toFolder) >= 0 && rank(toFolder) < (fromRoot === 'adapters' ? rank('explore') : rank(fromFolder));
}

/** One cycle for each import that closes one. */
function cyclesIn(graph) {
  const [cycles, done] = [[], new Set()];
  const visit = (file, above) => {
    if (above.includes(file)) cycles.push([...above.slice(above.indexOf(file)), file].join(' → '));
    else if (!done.has(file)) {
      for (const next of new Set(graph.get(file))) visit(next, [...above, file]);
      done.add(file);
    }
  };
  for (const file of graph.keys()) visit(file, []);
  return cycles;
}

it('imports flow one way', () => {
  const imports = [...importsOf].flatMap(([from, all]) => all.map((to) => [from, to]));
  expect(imports.length).toBeGreaterThan(files.length);
  expect(imports.filter(([from, to]) => !isAllowed(from, to))).toEqual([]);
});

it('no file imports itself by way of others', () => {
  expect(cyclesIn(new Map(Object.entries({ a: ['b'], b: ['c', 'a'] })))).toEqual(['a → b → a']);
  expect(cyclesIn(importsOf)).toEqual([]);
});

it('the manual gives the job of every folder, and lists every kind of finding with its level', () => {
  const folders = new Set(files.map((file) => file.split('/').slice(0, 2).join('/')));
  expect([...folders].filter((folder) => !read('docs/architecture.md').includes(`\`${folder}\``))).toEqual([]);
  const rows = FINDING_KINDS.map(({ name, level }) => `| \`${name}\` | ${level} |`);
  expect(rows.filter((row) => !read('docs/reference.md').includes(row))).toEqual([]);
  const named = FINDING_KINDS.map(({ name }) => `${name}.ts`);
  expect(readdirSync(path.join(ROOT, 'src/findings/kinds')).sort()).toEqual([...named, 'index.ts'].sort());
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
