import { existsSync } from 'node:fs';
import { expect, it } from 'vitest';
import { project, sample, startNode } from '../support/project.js';
import { LONG } from '../support/runs.js';

async function statusesIn({ folder, at }) {
  const { stdout } = await startNode([at('node_modules/vitest/vitest.mjs'), 'run', '--reporter=json'], folder).result;
  return new Set(
    JSON.parse(stdout).testResults.flatMap(({ assertionResults }) => assertionResults.map(({ status }) => status)),
  );
}

it.runIf(LONG)('writes a test that passes, fails when the machine changes, and can be written again', async () => {
  const app = project({ 'src/checkout.ts': sample('checkout.ts') });
  const emit = (...more) => app.run('cover', 'src/checkout.ts', '--emit-test', 'test/all.test.ts', ...more);
  expect((await emit()).code).toBe(0);
  expect(await statusesIn(app)).toEqual(new Set(['passed']));
  app.write('src/checkout.ts', sample('checkout.ts').replace("CONTINUE: 'shipping'", "CONTINUE: 'cart'"));
  expect(await statusesIn(app)).toContain('failed');
  expect([(await emit()).code, (await emit('--force')).code]).toEqual([2, 0]);
  expect(await statusesIn(app)).toEqual(new Set(['passed']));
});

it.runIf(LONG)('keeps names as text, and skips what a real actor cannot replay', async () => {
  // biome-ignore lint/suspicious/noTemplateCurlyInString: the name is meant to look like code
  const name = JSON.stringify('\'"`${boom()}*/\n\u2028boom()');
  const app = project({
    'm.js': `import { assign, createMachine } from 'xstate';
      export default createMachine({ context: {}, initial: 'a', states: { b: {}, c: {}, a: { on: {
        [${name}]: 'b',
        [${name} + 2]: { target: 'c', actions: assign({ id: ({ event }) => event.user.id }) } } } } });`,
  });
  expect((await app.run('cover', 'm.js', '--emit-test', 'm.test.js')).stderr).toMatch(/2 tests\. Skipped.*: 1\./);
  expect(await statusesIn(app)).toEqual(new Set(['passed', 'skipped']));
});

it('prints JSON, exits with 3 at a limit, and writes over nothing of the user', async () => {
  const app = project({ 'door.yaml': sample('door.yaml'), 'mine.test.ts': 'mine' });
  expect(await app.json('cover', 'door.yaml')).toMatchObject({ code: 0, version: 1, uncovered: [], complete: true });
  expect((await app.run('cover', 'door.yaml', '--max-states', '1')).code).toBe(3);
  expect((await app.run('cover', 'door.yaml', '--emit-test', 'mine.test.ts', '--force')).stderr).toMatch(
    /did not write/,
  );
  expect((await app.run('cover', 'door.yaml', '--emit-test', 'new.test.ts')).stderr).toMatch(/real XState actor/);
  expect([app.read('mine.test.ts'), existsSync(app.at('new.test.ts'))]).toEqual(['mine', false]);
});
