import { existsSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { project, sample, startNode } from '../support/project.js';
import { LONG } from '../support/runs.js';

const RULE = 'G (shipping -> O action(charge))';

async function vitestIn({ folder, at }) {
  const { stdout } = await startNode([at('node_modules/vitest/vitest.mjs'), 'run', '--reporter=json'], folder).result;
  return JSON.parse(stdout).testResults.flatMap(({ assertionResults }) => assertionResults);
}

describe('--emit-test', () => {
  it.runIf(LONG)('writes tests that fail with the bug and pass without it', async () => {
    const app = project({ 'src/checkout.ts': sample('checkout.ts') });
    expect((await app.run('check', 'src/checkout.ts', '-p', RULE, '--emit-test', 'test/unpaid.test.ts')).code).toBe(1);
    const before = await vitestIn(app);
    expect(before.map(({ status }) => status)).toEqual(['failed', 'failed']);
    expect(before[1].failureMessages[0]).toMatch(/CONTINUE +→ shipping +src\/checkout\.ts:22/);

    app.write(
      'src/checkout.ts',
      sample('checkout.ts').replace('declined: {', 'declined: { on: { CONTINUE: undefined },'),
    );
    expect((await vitestIn(app)).map(({ status }) => status)).toEqual(['passed', 'passed']);
  });

  it.runIf(LONG)('keeps names as text, and works for a model file', async () => {
    // biome-ignore lint/suspicious/noTemplateCurlyInString: the name is meant to look like code
    const name = '\'"`${boom()}*/\n';
    const config = { id: name, initial: 'a', states: { a: { on: { [name]: 'b' } }, b: {} } };
    const app = project({ 'my #1.json': JSON.stringify(config) });
    await app.run('check', 'my #1.json', '-p', 'AG !b', '--may-idle', '--emit-test', 'b.test.js');
    expect((await vitestIn(app)).map(({ failureMessages }) => failureMessages[0])).toEqual([
      expect.stringContaining('still takes these steps'),
      expect.stringContaining('Step 1 reaches b'),
    ]);
  });

  it('overwrites nothing, and writes nothing when all holds', async () => {
    const app = project({ 'checkout.ts': sample('checkout.ts'), 'mine.test.ts': 'mine' });
    expect((await app.run('check', 'checkout.ts', '-p', RULE, '--emit-test', 'mine.test.ts')).code).toBe(2);
    expect((await app.run('check', 'checkout.ts', '--html', 'mine.test.ts')).code).toBe(2);
    await app.run('check', 'checkout.ts', '--emit-test', 'new.test.ts');
    expect([app.read('mine.test.ts'), existsSync(app.at('new.test.ts'))]).toEqual(['mine', false]);
  });
});
