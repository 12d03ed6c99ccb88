import { expect, test } from 'vitest';
import { project } from '../code/project/project.js';
import { kripkitIn } from '../support/in-process.js';

const CHART =
  "{ context: { n: 0 }, initial: 'a', states: { a: { on: { GO: { guard: ({ context }) => context.n > 0, target: 'b' } } }, b: {} } }";
const UNIMPORTABLE = `import text from './a.md?raw'; import { createMachine } from 'xstate'; export const m = createMachine(${CHART}), t = text;`;

async function checking(files, ...args) {
  const { stdout, stderr } = await kripkitIn(project(files)('.'), 'check', Object.keys(files)[0], ...args);
  return stdout + stderr;
}

test('a file that cannot be imported has its guards evaluated', async () => {
  expect(await checking({ 'a.ts': UNIMPORTABLE }, '-p', 'AG !b')).toMatch(/could not be imported[\s\S]*✔ AG !b\n/);
});

test.each([[['-p', 'AG !tpyo']], [['--export', 'other']]])('why it was not run is not lost behind %j', async (args) => {
  expect(await checking({ 'a.ts': UNIMPORTABLE }, ...args)).toMatch(/error[\s\S]*could not be imported/);
});

test('a config of XState 4 in YAML is read, with its lines', async () => {
  const text = 'initial: a\nstates:\n  a:\n    on:\n      GO: { target: a, cond: ok }\n  b: {}\n';
  expect(await checking({ 'a.yaml': text })).toMatch(/unreachable-state +a\.yaml:6/);
});
