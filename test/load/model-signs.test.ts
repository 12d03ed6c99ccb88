import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { app, lamp } from '../run/support.js';

const CONFIG = { initial: 'off', states: { off: { on: { FLIP: 'on' } }, on: { on: { FLIP: 'off' } } } };
const LEAVES_A_TRACE =
  "import { writeFileSync } from 'node:fs';\nwriteFileSync(new URL('./trace', import.meta.url), '');\n";
const pack = (name, code, more) => ({
  [`node_modules/${name}/package.json`]: { name, type: 'module', main: 'index.js', ...more },
  [`node_modules/${name}/index.js`]: code,
});
const CONFIGS = pack('configs', `export const config = ${JSON.stringify(CONFIG)};`);

async function checked(code, files) {
  const { check, at } = app({ 'entry.ts': LEAVES_A_TRACE + code, ...files });
  return { ...(await check('entry.ts')), wasRun: existsSync(at('trace')) };
}

test.each([
  ["import { create } from 'zustand';\nexport const useBears = create(() => ({ bears: 0 }));", {}],
  [
    "import { sum } from './sum';\nexport default sum(1, 2);",
    { 'sum.ts': "import './entry';\nexport const sum = (a, b) => a + b;" },
  ],
  ["export const car = Object.freeze({ model: 'T', states: ['Ohio'] });", {}],
  ["import { pad } from 'pad';\nexport const title = pad('a');", pack('pad', 'export const pad = (a) => a;')],
])('a file with no sign of a model is not run: %s', async (code, files) => {
  expect(await checked(code, files)).toMatchObject({
    code: 2,
    wasRun: false,
    stderr: expect.stringContaining('No machine was found'),
  });
});

test.each([
  [`export default ${JSON.stringify(CONFIG)};`, {}],
  ["export * from './barrel';", { 'barrel.ts': "export { lamp } from './lamp.js';", 'lamp.ts': lamp() }],
  ["import config from './lamp.json';\nexport default config;", { 'lamp.json': CONFIG }],
  [
    "import { readFileSync } from 'node:fs';\nexport default JSON.parse(readFileSync(new URL('./lamp.json', import.meta.url), 'utf8'));",
    { 'lamp.json': CONFIG },
  ],
  ["export { config as default } from 'configs';", CONFIGS],
  ["import { config } from 'configs';\nexport default config;", CONFIGS],
  [
    "import { make } from 'lamps';\nexport const made = make();",
    {
      ...pack('lamps', "import { lamp } from './lamp.js';\nexport const make = () => lamp;", {
        dependencies: { xstate: '5' },
      }),
      'node_modules/lamps/lamp.js': lamp(),
    },
  ],
])('a file with a sign of one is run: %s', async (code, files) => {
  expect(await checked(code, files)).toMatchObject({ code: 0, wasRun: true, models: [{ states: 2 }] });
});
