import { expect, test } from 'vitest';
import { app, DEAD_END, lamp, UNREACHABLE } from './support.js';

const CONFIG = 'kripkit.config.json';
const spec = (formula) =>
  `import { lamp } from './lamp.js';\nexport default { model: lamp, properties: ['${formula}'] };`;

test('a folder run says which specs it passed over, and runs none', async () => {
  const { check } = app({
    'lamp.js': lamp(),
    'lamp.verify.js': `throw new Error();\n${spec('false')}`,
    'b.verify.yaml': 'model: lamp.js',
  });
  const { code, notices, stderr } = await check('.');
  expect(code).toBe(0);
  expect(notices).toEqual([expect.stringMatching(/2 spec files.*b\.verify\.yaml, lamp\.verify\.js.*"specs"/)]);
  expect(stderr).toContain(notices[0]);
});

test("a config's specs are run, and a machine that a folder reaches too is reported once", async () => {
  const files = { 'src/lamp.js': lamp(), 'src/other.js': lamp(), 'src/lamp.verify.js': spec('AG off') };
  const { check } = app({ ...files, [CONFIG]: { specs: ['**/*.verify.js'] } });
  for (const args of [[], ['src'], ['--no-config', 'src/lamp.verify.js', 'src', '.']])
    expect(await check(...args)).toMatchObject({ code: 1, files: ['src/lamp.verify.js', 'src/other.js'], stderr: '' });
  expect(await check('--static')).toMatchObject({
    code: 0,
    files: ['src/lamp.js', 'src/other.js'],
    stderr: expect.stringContaining('1 spec file'),
  });
});

test('an error that fails the folder still fails the run when a spec holds', async () => {
  const { check } = app({
    'lamp.js': lamp(UNREACHABLE),
    'lamp.verify.json': { model: 'lamp.js', properties: ['EF on'] },
  });
  expect(await check('lamp.verify.json')).toMatchObject({ code: 0 });
  expect(await check('.', 'lamp.verify.json')).toMatchObject({ code: 1, findings: ['unreachable-state dimmed'] });
});

test('a machine is reported twice where the spec says less', async () => {
  const files = { 'lamp.js': lamp(DEAD_END), 'lamp.verify.json': { model: 'lamp.js', from: 'blown' } };
  expect((await app(files).check('.', 'lamp.verify.json')).models).toHaveLength(2);
});

test('globs that match nothing get a notice', async () => {
  const { stderr } = await app({
    'a.ts': lamp(),
    [CONFIG]: { include: ['*.ts', 'scr/**'], specs: ['*.verfy.ts'] },
  }).check();
  expect(stderr).toMatch(
    /^.*scr\/\*\* under "include" matches no file\.\n.*verfy\.ts under "specs" matches no file\.\n$/,
  );
});

test('in a folder, --ignore serves the machines that have the field, and otherwise points to --exclude', async () => {
  const counter = lamp().replace('initial:', 'context: { count: 0 }, initial:');
  const { check } = app({ 'a.ts': lamp(), 'b.ts': counter });
  expect(await check('.', '--ignore', 'count')).toMatchObject({ code: 0, files: ['a.ts', 'b.ts'], stderr: '' });
  for (const name of ['**/__tests__/**', 'fixtures', 'a.ts'])
    expect(await check('.', '--ignore', name)).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/names no field.*--exclude/),
    });
});
