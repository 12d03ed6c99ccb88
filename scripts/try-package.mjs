// Installs the package into fresh projects, as users do, and follows the README there. It needs the npm registry.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';

const root = path.resolve(import.meta.dirname, '..');
const scratch = mkdtempSync(path.join(tmpdir(), 'kripkit-install-'));
const { devDependencies } = JSON.parse(readFileSync(path.join(root, 'package.json'), 'utf8'));
const RULE = 'G (shipping -> O action(charge))';
const SCENARIO = /CONTINUE +→ shipping +src\/checkout\.ts:22/;

function run(cwd, expectedCode, command, ...args) {
  const { status, stdout, stderr } = spawnSync(command, args, {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, NO_COLOR: '1' },
  });
  assert.equal(status, expectedCode, `${command} ${args.join(' ')}\n${stdout}${stderr}`);
  return stdout + stderr;
}

function tryIn(type, origin, xstate) {
  const app = path.join(scratch, type);
  const write = (name, text) => writeFileSync(path.join(app, name), text);
  mkdirSync(path.join(app, 'src'), { recursive: true });
  write('package.json', JSON.stringify({ name: 'app', private: true, type }));
  cpSync(path.join(root, 'samples/checkout.ts'), path.join(app, 'src/checkout.ts'));
  cpSync(path.join(root, 'samples/door.yaml'), path.join(app, 'door.yaml'));
  const tools = ['vitest', 'typescript', '@types/node'].map((name) => `${name}@${devDependencies[name]}`);
  run(app, 0, 'npm', 'install', '--prefer-offline', '--save-dev', origin, xstate, ...tools);

  const kripkit = (code, ...args) => run(app, code, 'npx', '--no', 'kripkit', ...args);
  assert.match(kripkit(0, 'check', 'src'), /1 machine checked/);
  assert.match(kripkit(1, 'check', 'src/checkout.ts', '-p', RULE, '--html', 'report.html'), SCENARIO);
  assert.match(kripkit(1, 'check', 'door.yaml', '-p', 'G closed', '--engine', 'bounded'), /✘ G closed/);

  const readme = readFileSync(path.join(root, 'README.md'), 'utf8');
  write('src/checkout.test.ts', /```ts\n(import 'kripkit\/vitest';.*?)```/s.exec(readme)[1]);
  assert.match(run(app, 1, 'npx', '--no', 'vitest', 'run'), SCENARIO);
  run(
    app,
    0,
    'npx',
    '--no',
    '--',
    'tsc',
    '--noEmit',
    '--strict',
    '--skipLibCheck',
    '--module',
    'preserve',
    'src/checkout.test.ts',
  );

  const use =
    type === 'module'
      ? "import { verify } from 'kripkit'; import { createMachine } from 'xstate';"
      : "const { verify } = require('kripkit'); const { createMachine } = require('xstate');";
  write(
    'main.js',
    `${use} console.log(verify(createMachine({ on: { GO: { actions: 'go' } } }), { properties: ['AG EX action(go)'] }).properties[0].verdict);`,
  );
  assert.equal(run(app, 0, process.execPath, 'main.js'), 'holds\n');
  console.log(`ok: a ${type} project with ${xstate}, from ${origin.startsWith('git') ? 'a git URL' : 'npm pack'}`);
}

try {
  const tarball = run(root, 0, 'npm', 'pack', '--pack-destination', scratch).match(/^kripkit-.*\.tgz$/m)[0];
  tryIn('commonjs', path.join(scratch, tarball), 'xstate@5.19.0');
  tryIn('module', `git+file://${root}`, 'xstate@5');
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
