// Installs the package into fresh projects, as users do, and follows the manual there. It needs the npm registry.
// Names of projects, as arguments, try only those.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';

const root = path.resolve(import.meta.dirname, '..');
const scratch = mkdtempSync(path.join(tmpdir(), 'kripkit-install-'));
const read = (name) => readFileSync(path.join(root, name), 'utf8');
const { devDependencies } = JSON.parse(read('package.json'));
const asHere = (...names) => names.map((name) => `${name}@${devDependencies[name]}`);
const RULE = 'G (shipping -> O action(charge))';
const SCENARIO = /CONTINUE +→ shipping +src\/checkout\.ts:22/;
const ISLAND = "createMachine({ initial: 'a', states: { a: { type: 'final' }, island: {} } })";

/** The first block of code on a page that holds `words`. */
const blockWith = (page, words) =>
  [...read(page).matchAll(/^```\w+\n(.*?)^```/gms)].find(([, code]) => code.includes(words))[1];

function run(cwd, expectedCode, command, ...args) {
  const env = { ...process.env, NO_COLOR: '1', FORCE_COLOR: undefined };
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, encoding: 'utf8', env });
  assert.ok([expectedCode].flat().includes(status), `${command} ${args.join(' ')}: ${status}\n${stdout}${stderr}`);
  return stdout + stderr;
}

function project(type, ...packages) {
  const folder = mkdtempSync(path.join(scratch, 'app-'));
  const write = (name, text) => writeFileSync(path.join(folder, name), text);
  mkdirSync(path.join(folder, 'src'));
  write('package.json', JSON.stringify({ name: 'app', private: true, type }));
  write('src/checkout.ts', read('samples/checkout.ts'));
  write('door.yaml', read('samples/door.yaml'));
  const install = (...names) =>
    run(folder, 0, 'npm', 'install', '--prefer-offline', '--no-audit', '--save-dev', ...names);
  install(...packages);
  const npx = (code, ...args) => run(folder, code, 'npx', '--no', '--', ...args);
  const node = (code, ...args) => run(folder, code, process.execPath, ...args);
  const typecheck = (file) => npx(0, 'tsc', '--noEmit', '--strict', '--skipLibCheck', '--module', 'preserve', file);
  return { write, install, npx, node, typecheck };
}

function tryVitest({ write, npx, typecheck }) {
  write('src/checkout.test.ts', blockWith('README.md', "import 'kripkit/vitest';"));
  write(
    'src/island.test.ts',
    `import 'kripkit/vitest'; import { expect, test } from 'vitest'; import { createMachine } from 'xstate';
    test('holds', () => { expect(${ISLAND}).toVerify('a'); });`,
  );
  const output = npx(1, 'vitest', 'run');
  for (const expected of [SCENARIO, /1 failed \| 1 passed/, /No run ever reaches island/])
    assert.match(output, expected);
  typecheck('src/checkout.test.ts');
}

function followReadme(type, origin, xstate) {
  const app = project(type, origin, xstate, ...asHere('vitest', 'typescript', '@types/node'));
  const kripkit = (code, ...args) => app.npx(code, 'kripkit', ...args);
  assert.match(kripkit(0, 'check', 'src', '--exclude', '*.test.ts'), /1 machine checked/);
  assert.match(kripkit(1, 'check', 'src/checkout.ts', '-p', RULE, '--html', 'report.html'), SCENARIO);
  assert.match(kripkit(1, 'check', 'door.yaml', '-p', 'G closed', '--engine', 'bounded'), /✘ G closed/);
  tryVitest(app);

  const load = (names, from) =>
    type === 'module' ? `import { ${names} } from '${from}';` : `const { ${names} } = require('${from}');`;
  app.write(
    'main.test.js',
    `${load('test', 'node:test')} ${load('assertVerified', 'kripkit')} ${load('createMachine', 'xstate')}
    const machine = createMachine({ on: { GO: { actions: 'go' } } });
    test('holds', () => assertVerified(machine, 'AG EX action(go)'));
    test('fails', () => assertVerified(machine, 'AG !action(go)'));`,
  );
  assert.match(app.node(1, '--test', 'main.test.js'), /1 {2}GO .*main\.test\.js:2.*pass 1\n.*fail 1/s);
}

function tryJest(tarball, version) {
  const tools = [
    `jest@${version}`,
    `jest-environment-jsdom@${version}`,
    '@babel/preset-env@7',
    '@babel/preset-typescript@7',
  ];
  const { write, npx } = project('commonjs', tarball, 'xstate@5', ...tools);
  write(
    'babel.config.json',
    '{ "presets": [["@babel/preset-env", { "targets": { "node": "current" } }], "@babel/preset-typescript"] }',
  );
  write(
    'src/checkout.test.js',
    `${blockWith('docs/recipes.md', "require('kripkit')")}
    test('holds', () => assertVerified(checkout, 'AG context.tries <= 3'));
    test('reads a file', () => assertVerified('door.yaml', 'EF open'));
    test('fails', () => assertVerified(checkout, '${RULE}'));`,
  );
  for (const flag of ['--env=node', '--env=jsdom', '--coverage']) {
    const output = npx(1, 'jest', flag);
    for (const expected of [SCENARIO, /1 failed, 3 passed/]) assert.match(output, expected);
  }
}

function tryEslint(tarball, version) {
  const { write, npx } = project('module', tarball, `eslint@${version}`, 'typescript-eslint@8', 'typescript@5');
  write(
    'eslint.config.js',
    `import kripkit from 'kripkit/eslint'; import ts from 'typescript-eslint';
    export default [{ ...ts.configs.base, files: ['**/*.ts'] }, kripkit.configs.recommended];`,
  );
  write(
    'other.config.cjs',
    `const kripkit = require('kripkit/eslint');
    module.exports = [kripkit.configs.recommended, { plugins: { kripkit }, rules: { 'kripkit/check': 'error' } }];`,
  );
  const island = `import { createMachine } from 'xstate';\nexport const machine = ${ISLAND};`;
  write('src/island.ts', `${island} type Name = string;`);
  write('island.js', island);
  assert.match(
    npx(0, 'eslint', 'src'),
    /2:\d+ +warning +unreachable-state: No run ever reaches island.*kripkit\/check.*1 problem/s,
  );
  assert.match(npx(1, 'eslint', '-c', 'other.config.cjs', 'island.js'), /error +unreachable-state/);
}

/** Neither blocks the install. The old XState gives the right verdict, or is refused as such. */
function tryOldPeers(tarball, vitest) {
  const app = project('module', tarball, 'xstate@5.18.2', vitest, ...asHere('typescript', '@types/node'));
  assert.match(app.npx(0, 'kripkit', 'check', 'src'), /1 machine checked/);
  const output = app.npx([1, 2], 'kripkit', 'check', 'src/checkout.ts', '-p', RULE, '-p', 'EF context.tries == 3');
  assert.match(output, /\[unsupported\].*XState|CONTINUE +→ shipping.*✔ EF context/s);
  app.install('xstate@5');
  tryVitest(app);
}

const PROJECTS = {
  commonjs: (tarball) => followReadme('commonjs', tarball, 'xstate@5.19.0'),
  'git-url': () => followReadme('module', `git+file://${root}`, 'xstate@5'),
  'jest-29': (tarball) => tryJest(tarball, 29),
  'jest-30': (tarball) => tryJest(tarball, 30),
  'eslint-9': (tarball) => tryEslint(tarball, 9),
  'eslint-10': (tarball) => tryEslint(tarball, 10),
  'vitest-3': (tarball) => tryOldPeers(tarball, 'vitest@3'),
};

try {
  const tarball = run(root, 0, 'npm', 'pack', '--pack-destination', scratch).match(/^kripkit-.*\.tgz$/m)[0];
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PROJECTS)) {
    PROJECTS[name](path.join(scratch, tarball));
    console.log(`ok: ${name}`);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
