import { describe, expect, it } from 'vitest';
import schemaFile from '../../schema/report.json';
import { published, report as reportSchema } from '../../scripts/report-schema.mjs';
import { CLI, project, sample, startNode } from '../support/project.js';
import { LONG } from '../support/runs.js';

const checkout = { 'checkout.ts': sample('checkout.ts') };
const toggle = (name, states = "a: { on: { GO: 'b' } }, b: { on: { GO: 'a' } }") =>
  `export const ${name} = createMachine({ id: '${name}', initial: 'a', states: { ${states} } });\n`;
const IMPORT = "import { assign, createActor, createMachine } from 'xstate';\n";

describe('kripkit check', () => {
  it.each([
    [['-p', 'AG EF final'], 0],
    [['-p', 'AG EF final', '-p', 'AG !failed'], 1],
    [['-p', 'AG EF final', '--max-states', '3'], 3],
    [['--max-states', '3'], 3],
    [[], 0],
  ])('with %j exits with %i, and prints a report that fits the schema', async (flags, code) => {
    const result = await project(checkout).run('check', 'checkout.ts', ...flags, '--format', 'json');
    expect(result).toMatchObject({ code, stderr: '' });
    reportSchema.parse(JSON.parse(result.stdout));
  });

  it('publishes the current schema', () => {
    expect(schemaFile).toEqual(JSON.parse(JSON.stringify(published)));
  });

  it.each([
    [['checkout.ts', '-p', 'AG !shiping'], /column 5[\s\S]*Did you mean shipping\?/],
    [['checkout.ts', '--properties', 'rules.txt'], /rules\.txt:3:8: .*In "typo": There is no state "dne"/],
    [['checkout.ts', '--max-states', 'many'], /must be a number/],
    [['checkout.ts', '--fair', 'G F cart'], /single state/],
    [['checkout.ts', '--export', 'chekout'], /Did you mean checkout\?/],
    [['spec.ts'], /spec\.ts.*no option "propertys"[\s\S]*Did you mean properties\?/],
    [['lost.ts'], /Cannot import lost\.ts/],
    [['lost.ts', '--static'], /is a spec/],
    [['self.json'], /its own model/],
    [['broken.ts'], /broken\.ts:2:/],
    [['rules.txt'], /does not say what kind of model/],
    [['nowhere.ts'], /nowhere\.ts: no such file/],
  ])('refuses %j with the place and cause', async (args, message) => {
    const result = await project({
      ...checkout,
      'rules.txt': '# rules\nAG EF final\ntypo:  EF dne\n',
      'spec.ts': "export default { model: './checkout.ts', propertys: [] };",
      'lost.ts': `import 'missing';\n${IMPORT + toggle('m')}export default { model: m, properties: ['AG a'] };`,
      'self.json': '{ "model": "./self.json" }',
      'broken.ts': `${IMPORT}export const m = createMachine({ states: { a: {} ;`,
    }).run('check', ...args);
    expect(result).toMatchObject({ code: 2, stdout: '', stderr: expect.stringMatching(message) });
    expect(result.stderr).not.toMatch(/^\s+at /m);
  });

  it('reads names and comments in a list of properties', async () => {
    const rules = 'it\'s done: EF done # at last\n\n  AG context.tries != "a:#b"\nEF event(/CONT:?#?/)\n';
    const { models } = await project({ ...checkout, rules }).json('check', 'checkout.ts', '--properties', 'rules');
    expect(models[0].properties.map(({ name }) => name)).toEqual([
      "it's done",
      'AG context.tries != "a:#b"',
      'EF event(/CONT:?#?/)',
    ]);
  });

  it('checks every machine of a file, or the one that a spec names', async () => {
    const { json } = project({
      'two.ts': IMPORT + toggle('one') + toggle('two'),
      'specs/two.ts':
        "import { defineSpec } from 'kripkit';\nexport default defineSpec({ model: '../two.ts#two', properties: { back: 'AG EF a' } });",
    });
    expect((await json('check', 'two.ts')).models.map(({ name }) => name)).toEqual(['one', 'two']);
    expect((await json('check', 'specs/two.ts')).models).toMatchObject([
      { name: 'two', file: 'two.ts', properties: [{ name: 'back', verdict: 'holds' }] },
    ]);
  });

  it('keeps stdout for the report, whatever the module does', async () => {
    const noise = `console.log('one'); process.stdout.write('two'); setInterval(() => {}, 10); Promise.reject(new Error('three'));
      createActor(m).start(); await new Promise((resolve) => setTimeout(resolve, 20));`;
    const result = await project({ 'm.ts': IMPORT + toggle('m') + noise }).json('check', 'm.ts');
    expect(result).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/one\ntwo.*three/s),
      models: [{ states: 2, guards: 'evaluated' }],
    });
  });

  it('reads a chart from source, and says so, when its module exits', async () => {
    const { models } = await project({ 'm.ts': `${IMPORT + toggle('m')}process.exit(0);` }).json(
      'check',
      'm.ts',
      '-p',
      'AG a',
    );
    expect(models).toMatchObject([
      { notices: [expect.stringContaining('process.exit')], properties: [{ verdict: 'fails' }] },
    ]);
  });

  it.runIf(LONG).each([
    ['a BOM and CRLF', 'm.ts', (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`],
    ['UTF-16', 'm.ts', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['UTF-16 JavaScript', 'm.js', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
  ])('reads %s as it reads a clean file', async (_, name, save) => {
    const text = IMPORT + toggle('m', "\na: { on: { GO: 'готово' } },\nготово: {}");
    const check = (content) => project({ [name]: content }).run('check', name, '-p', 'AG !готово');
    const [clean, saved] = await Promise.all([check(text), check(save(text))]);
    expect(saved).toEqual(clean);
    expect(clean.stdout).toContain(`${name}:3`);
  });

  it('goes on past a bad file in a folder, skips ignored ones, and runs none', async () => {
    const chart = (name) => `${IMPORT + toggle(name)}console.log('ran');`;
    const { json } = project({
      '.gitignore': 'built/\n',
      'src/a.ts': `${IMPORT}createMachine({ states: {`,
      'src/b.ts': chart('kept'),
      'built/c.js': chart('ignored'),
      'src/node_modules/d/index.js': chart('installed'),
    });
    const result = await json('check', '.');
    expect(result).toMatchObject({ code: 2, models: [{ name: 'kept' }], skipped: [{ file: 'src/a.ts' }] });
    expect(result.stderr).not.toContain('ran');
  });

  it('colours only when asked, and lets no name steer the terminal', async () => {
    const { folder } = project({
      'm.json': JSON.stringify({
        kind: 'mealy',
        initial: 'a',
        states: { a: {}, '\u001b[2J\u009b': {} },
        transitions: [],
      }),
    });
    const stdoutWith = async (env, ...flags) =>
      (await startNode([CLI, 'check', 'm.json', ...flags], folder, env).result).stdout;
    for (const format of ['text', 'json', 'junit', 'github'])
      expect(await stdoutWith({}, '--format', format)).not.toMatch(/(?!\n)\p{Cc}/u);
    expect(await stdoutWith({ FORCE_COLOR: '1' })).toContain('\u001b[31m');
    expect(await stdoutWith({ FORCE_COLOR: '1', NO_COLOR: '1' })).not.toContain('\u001b');
  });

  it.each(['check', 'draw', 'convert', 'repair', 'learn', 'explain'])(
    'has help with an example for %s',
    async (command) => {
      expect(await project().run(command, '--help')).toMatchObject({
        code: 0,
        stdout: expect.stringMatching(`Examples?:\\s+kripkit ${command} `),
      });
    },
  );
});

it('takes a clock or random source for unknown even if the module has saved it', async () => {
  const { models } = await project({
    'm.mjs': `import { randomInt } from 'node:crypto';\n${IMPORT}const now = Date.now;\n${toggle('m', "a: { on: { X: { guard: () => now() < 5, target: 'b' }, Y: { guard: () => randomInt(1e9) === 0, target: 'c' } } }, b: {}, c: {}")}`,
  }).json('check', 'm.mjs', '-p', 'AG !b', '-p', 'AG !c');
  expect(models[0].properties).toMatchObject([
    { verdict: 'fails', assumed: true },
    { verdict: 'fails', assumed: true },
  ]);
});

it('says which machines of a file it has not checked', async () => {
  const { models } = await project({ 'm.ts': IMPORT + toggle('shown') + toggle('kept').replace('export ', '') }).json(
    'check',
    'm.ts',
  );
  expect(models).toMatchObject([{ name: 'shown', notices: [expect.stringContaining('not checked: kept.')] }]);
});

it.each([
  ['a Vite template', '{"references":[{"path":"./tsconfig.app.json"}]}', '@/limit'],
  ['settings that extend a missing package', '{"extends":"missing/tsconfig.json"}', './limit'],
])('runs a module that imports styles, under %s', async (_, tsconfig, limit) => {
  const { models } = await project({
    'tsconfig.json': tsconfig,
    'tsconfig.app.json': '{"compilerOptions":{"baseUrl":".","paths":{"@/*":["./src/*"]}}}',
    'src/limit.ts': "import './look.css';\nexport const limit = 3;",
    'src/m.ts': `${IMPORT}import { limit } from '${limit}';\nexport const m = createMachine({ context: { limit } });`,
  }).json('check', 'src/m.ts', '-p', 'context.limit == 3');
  expect(models).toMatchObject([{ notices: [], properties: [{ verdict: 'holds' }] }]);
});
