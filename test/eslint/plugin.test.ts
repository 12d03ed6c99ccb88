import { existsSync } from 'node:fs';
import { ESLint } from 'eslint';
import { expect, test } from 'vitest';
import kripkit from '../../src/eslint/index.js';
import { app, DEAD_END, lamp, UNREACHABLE } from '../run/support.js';

/** Real ESLint, on a buffer. */
function editor(files = {}, rules = {}) {
  const made = app(files);
  const eslint = new ESLint({
    cwd: made.folder,
    overrideConfigFile: true,
    overrideConfig: [kripkit.configs.recommended, { rules }],
  });
  const lint = async (text, name = 'a.js') => (await eslint.lintText(text, { filePath: made.at(name) }))[0].messages;
  return { ...made, lint };
}

test('a finding stands on its state, in the buffer and not in the saved file', async () => {
  const { lint } = editor({ 'a.js': lamp(DEAD_END) });
  expect(await lint(`\uFEFF${lamp(UNREACHABLE).replaceAll('\n', '\r\n')}`)).toMatchObject([
    {
      ruleId: 'kripkit/check',
      message: 'unreachable-state: No run ever reaches dimmed.',
      line: 7,
      column: 1,
      endColumn: 7,
    },
  ]);
  expect(await lint(lamp())).toEqual([]);
  expect(await lint(lamp(DEAD_END), 'new/unsaved.js')).toMatchObject([
    { message: expect.stringMatching(/^dead-end: .*Steps: FLIP → SURGE$/) },
  ]);
});

test('nothing is run, and imports are read again when they change', async () => {
  const { lint, at, write } = editor();
  const touch = `import { writeFileSync } from 'node:fs'; writeFileSync(${JSON.stringify(at('ran'))}, '');`;
  const text = `import { extra } from './extra.js'; ${touch} ${lamp('...extra')}`;
  write('extra.js', `${touch}\nexport const extra = { ${UNREACHABLE} };`);
  expect(await lint(text)).toMatchObject([
    { line: 5, message: expect.stringMatching(/extra\.js:2: unreachable-state/) },
  ]);
  write('extra.js', 'export const extra = {};');
  expect(await lint(text)).toEqual([]);
  expect(existsSync(at('ran'))).toBe(false);
});

test('comments, the config and the baseline count as they do on the command line', async () => {
  const config = {
    exclude: ['fixtures'],
    findings: { 'dead-end': 'off' },
    baseline: 'known.json',
    machines: { 'c.js': { properties: ['AG off'] } },
  };
  const { lint, check } = editor({ 'kripkit.config.json': config, 'b.js': lamp(UNREACHABLE), 'c.js': lamp() });
  await check('--write-baseline');
  expect(await lint(lamp(`// kripkit-ignore unreachable-state\n${UNREACHABLE}${DEAD_END}`))).toEqual([]);
  expect(await lint(lamp('// kripkit-ignore crash'))).toMatchObject([
    { line: 7, message: expect.stringMatching(/^unused-ignore/) },
  ]);
  for (const name of ['fixtures/a.js', 'b.js']) expect(await lint(lamp(UNREACHABLE), name)).toEqual([]);
  expect(await lint(lamp(), 'c.js')).toMatchObject([{ line: 5, message: expect.stringContaining('"AG off" fails') }]);
});

test('a search that is cut short says so', async () => {
  const { lint } = editor({ 'a.js': '', 'kripkit.config.json': { machines: { 'a.js': { maxStates: 1 } } } });
  expect(await lint(lamp())).toMatchObject([{ line: 5, message: expect.stringMatching(/^not-fully-explored/) }]);
});

test('the level leaves out warnings', async () => {
  const { lint } = editor({}, { 'kripkit/check': ['error', { level: 'error' }] });
  expect(await lint(lamp(UNREACHABLE + DEAD_END))).toMatchObject([
    { severity: 2, message: expect.stringMatching(/^unreachable/) },
  ]);
});

test('a bad chart or config is a message, and a file with no machine reads neither', async () => {
  const { lint, write } = editor();
  expect(await lint(lamp().replace("FLIP: 'on'", "FLIP: 'onn'"))).toMatchObject([
    { line: 5, message: expect.stringContaining('onn') },
  ]);
  write('kripkit.config.json', '{ "exlude": [] }');
  expect(await lint(lamp())).toMatchObject([{ line: 1, message: expect.stringContaining('Did you mean exclude?') }]);
  expect(await lint('export const sum = (a, b) => a + b;')).toEqual([]);
});
