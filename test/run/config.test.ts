import Ajv from 'ajv';
import { describe, expect, test } from 'vitest';
import schema from '../../schema/config.json';
import { configSchema } from '../../scripts/config-schema.mjs';
import { report as reportSchema } from '../../scripts/report-schema.mjs';
import { LEVELS, RULES } from '../../src/engines/options.js';
import { FINDING_KINDS } from '../../src/findings/kinds/index.js';
import { CONFIG_KEYS } from '../../src/run/config.js';
import { app, DEAD_END, lamp, UNREACHABLE } from './support.js';

const CONFIG = 'kripkit.config.json';
const fitsSchema = (config) => new Ajv().validate(schema, config);

describe('which files are read', () => {
  const files = Object.fromEntries(
    ['a.ts', 'src/b.ts', 'src/b.test.ts', 'src/__tests__/c.ts', 'src/(auth)/[id]/d.ts'].map((name) => [name, lamp()]),
  );

  test.each([
    [{}, 'a d c b.test b'],
    [{ include: ['src'], exclude: ['**/__tests__/**', '*.{test,spec}.ts'] }, 'd b'],
    [{ include: ['src/*.ts', './a.ts'] }, 'a b.test b'],
    [{ include: ['src', '!**/*.test.ts'], exclude: ['__tests__/'] }, 'd b'],
    [{ exclude: ['./src', '!src/b.ts'] }, 'a b'],
    [{ exclude: ['src/(auth)/[id]', 'src\\__tests__\\**'] }, 'a b.test b'],
  ])('with %j', async (config, expected) => {
    expect(fitsSchema(config)).toBe(true);
    const { files: read, code } = await app({ ...files, [CONFIG]: config }).checkIn('src');
    expect([code, read.map((file) => /([^/]*)\.ts$/.exec(file)[1]).join(' ')]).toEqual([0, expected]);
  });

  test('--exclude is from the working directory, and says so when it matches nothing', async () => {
    const { check, checkIn } = app(files);
    expect(await check('src', '--exclude', 'src/*/**/*.ts', '--exclude', '*.test.ts')).toMatchObject({
      files: ['src/b.ts'],
      stderr: '',
    });
    expect((await checkIn('src/(auth)', '..', '--exclude', '**/__tests__/**')).files).toHaveLength(3);
    expect((await check('src', '--exclude', '__tests__/**')).stderr).toMatch(/__tests__\/\*\* matches no file/);
    expect(await check('src', '--exclude', '**')).toMatchObject({ code: 2, stdout: '' });
    expect(await check('a.ts', '--exclude', 'a.ts')).toMatchObject({ code: 2, stdout: '' });
  });

  test('an accent matches however it is spelt', async () => {
    const config = { include: ['é'.normalize('NFD')], exclude: ['ü.ts'.normalize('NFD')] };
    expect((await app({ 'é/a.ts': lamp(), 'é/ü.ts': lamp(), [CONFIG]: config }).check()).files).toEqual(['é/a.ts']);
  });

  test('what is named is read although the config excludes it', async () => {
    const { check } = app({ ...files, [CONFIG]: { exclude: ['__tests__'] } });
    expect((await check('src/__tests__')).files).toEqual(['src/__tests__/c.ts']);
    expect((await check('src/__tests__/c.ts', '--static')).files).toEqual(['src/__tests__/c.ts']);
  });

  test('the nearest config counts, and none from outside the repository', async () => {
    const off = { findings: { 'unreachable-state': 'off' } };
    const { check } = app({ 'one/a.ts': lamp(UNREACHABLE), [`one/${CONFIG}`]: off });
    expect([(await check('one')).code, (await check('one', '--no-config')).code]).toEqual([0, 1]);
    expect(await check()).toMatchObject({ code: 2, stderr: expect.stringContaining('kripkit check src') });
    const outer = app({ [CONFIG]: off, 'repo/.git/none': '', 'repo/a.ts': lamp(UNREACHABLE) });
    expect((await outer.checkIn('repo', '.')).code).toBe(1);
  });
});

describe('levels', () => {
  test.each([
    [{}, [], 0],
    [{}, ['--fail-on', 'error'], 0],
    [{}, ['--fail-on', 'warning'], 1],
    [{ failOn: 'warning' }, [], 1],
    [{ failOn: 'warning' }, ['--fail-on', 'error'], 0],
    [{ failOn: 'warning', findings: { 'dead-end': 'off' } }, [], 0],
    [{ findings: { 'dead-end': 'error' } }, [], 1],
    [{ findings: { 'dead-end': 'error' } }, ['-p', 'EF on'], 0],
    [{ findings: { 'dead-end': 'error' } }, ['-p', 'EF on', '--fail-on', 'error'], 1],
    [{ failOn: 'warning', machines: { 'a.ts': { failOn: 'error' } } }, [], 0],
  ])('%j with %j exits with %i', async (config, flags, code) => {
    const result = await app({ 'a.ts': lamp(DEAD_END), [CONFIG]: config }).check(...flags);
    expect(result.code).toBe(code);
    reportSchema.parse(JSON.parse(result.stdout));
  });

  test('the text says when an error does not count', async () => {
    const { run } = app({ 'a.ts': lamp(UNREACHABLE) });
    expect(await run('.', '-p', 'EF on')).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('--fail-on error'),
    });
    expect((await run('.', '-p', 'EF on', '--fail-on', 'error')).stdout).not.toContain('--fail-on');
  });
});

describe('options for a machine', () => {
  const two = lamp() + lamp(DEAD_END, 'bulb').replace(/^import.*/, '');

  test('reach that machine only, and flags win over them', async () => {
    const machines = {
      'a.ts#bulb': { properties: ['AG !blown'], events: { SURGE: [] } },
      'a.ts': { properties: ['AG off'] },
    };
    const { check } = app({ 'a.ts': two, [CONFIG]: { machines } });
    const verdicts = async (...flags) =>
      (await check(...flags)).models.map(({ properties }) => `${properties[0].formula} ${properties[0].verdict}`);
    expect(await verdicts()).toEqual(['AG off fails', 'AG !blown holds']);
    expect(await verdicts('-p', 'EF on')).toEqual(['EF on holds', 'EF on holds']);
  });

  test('are never dropped in silence', async () => {
    const { check } = app({ 'a.ts': two, [CONFIG]: { machines: { 'a.ts#blub': { properties: ['false'] } } } });
    expect(await check()).toMatchObject({ code: 2, stderr: expect.stringContaining('Did you mean bulb?') });
    expect((await check('a.ts', '--static')).stderr).toContain('a.ts#blub, which was not checked');
  });

  test('bring in a file that is not included', async () => {
    const config = { include: ['src'], machines: { 'b.ts#lamp': { properties: ['AG off'] } } };
    expect(await app({ 'src/a.ts': lamp(), 'b.ts': lamp(), [CONFIG]: config }).check()).toMatchObject({
      code: 1,
      files: ['src/a.ts', 'b.ts'],
    });
  });
});

describe('a config', () => {
  test.each([
    [{ exlude: [] }, /:2:3: .*no key "exlude".*Did you mean exclude\?/s],
    [{ findings: { 'dead-ends': 'error' } }, /:3:5: .*"dead-ends".*Did you mean dead-end\?/s],
    [{ findings: { crash: 'warn' } }, /"crash" must be one of "error", "warning", "off"/],
    [{ failOn: 'off' }, /"failOn" must be one of/],
    [{ include: 'src' }, /"include" must be a list/],
    [{ exclude: [''] }, /:3:5: .*Each of "exclude" must be a string that is not empty/],
    [{ machines: { 'a.ts': { evnts: {} } } }, /:4:7: .*Did you mean events\?/s],
    [{ machines: { 'a.ts': [] } }, /"a.ts" must be an object/],
    [[], /must be an object/],
  ])('%j is refused, as by the schema', async (config, message) => {
    expect(await app({ 'a.ts': lamp(), [CONFIG]: config }).check()).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
    expect(fitsSchema(config)).toBe(false);
  });

  test.each([
    [{ include: ['scr'] }, /no file or folder scr/],
    [{ machines: { 'b.ts#lamp': {} } }, /no file b\.ts/],
    ['{ "failOn": "error",\n"failOn": "warning" }', /:2:1: .*Duplicate key/],
    ['// nothing\n{ "include": [ }', /:2:16: .*not valid JSON/],
  ])('%j is refused', async (config, message) => {
    expect(await app({ 'a.ts': lamp(), [CONFIG]: config }).check()).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(message),
    });
  });

  test('may have comments and trailing commas, in UTF-16 with CRLF', async () => {
    const text = '\uFEFF// why\r\n{ /* "a" */ "exclude": ["**/b/**/*",], "findings": { "dead-end": "error", }, }\r\n';
    const { check } = app({ 'a.ts': lamp(DEAD_END), 'b/c.ts': lamp(), [CONFIG]: Buffer.from(text, 'utf16le') });
    expect(await check()).toMatchObject({ code: 1, files: ['a.ts'] });
  });

  test('has a published schema that is current (node scripts/config-schema.mjs)', () => {
    expect(schema).toEqual(configSchema({ CONFIG_KEYS, FINDING_KINDS, LEVELS, RULES }));
  });
});
