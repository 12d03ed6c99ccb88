import { execFileSync, spawnSync } from 'node:child_process';
import { rmSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { filesByIgnoreRules, filesIn } from '../../src/load/project-files.js';
import { project } from '../code/project/project.js';
import { assertVaried, runs } from '../support/runs.js';

const hasGit = spawnSync('git', ['--version']).status === 0;
if (!hasGit) console.warn('The comparison with git ls-files is skipped: git is not installed.');

const git = (cwd, ...args) => execFileSync('git', args, { cwd, encoding: 'utf8', stdio: 'pipe' });
const relative = (folder, files) => files.map((file) => path.relative(folder, file)).sort();

describe.skipIf(!hasGit)('the files of a folder', () => {
  test('are those that git lists, where only the ignore files can be read', async () => {
    const folders = ['', 'lib/', 'Lib/', 'web/', 'web/lib/', 'web/lib/[id]/', 'web/lib/lib/'];
    const names = [
      'lib',
      'lib/',
      '/lib',
      'web/lib',
      'web/*',
      '*',
      '*/',
      '*.ts',
      'A.ts',
      '**/lib/**',
      'lib/a.ts',
      '\\[id]/',
    ];
    const rules = fc.array(
      fc.tuple(fc.constantFrom('', '!'), fc.constantFrom(...names)).map((parts) => parts.join('')),
      { maxLength: 3 },
    );
    const at = project(Object.fromEntries(folders.map((folder) => [`${folder}a.ts`, ''])));
    git(at('.'), 'init');
    git(at('.'), 'config', 'core.ignoreCase', 'false');
    const sizes = new Set();
    const property = fc.property(rules, rules, rules, (...lists) => {
      for (const [index, folder] of ['', 'web/', 'web/lib/'].entries())
        writeFileSync(at(`${folder}.gitignore`), lists[index].join('\n'));
      const listed = git(at('.'), 'ls-files', '-z', '--others', '--exclude-per-directory=.gitignore')
        .split('\0')
        .slice(0, -1);
      expect(relative(at('.'), filesByIgnoreRules(at('.')))).toEqual(listed.sort());
      sizes.add(listed.length);
    });
    await assertVaried(property, runs(500), () => sizes.size > 5);
  });

  test('include what is tracked although a pattern matches it, and repositories inside', () => {
    const names = [
      'gen/kept.ts',
      'gen/made.ts',
      'gone.ts',
      'local.ts',
      'new é.ts',
      'inner/a.ts',
      'dist/b.ts',
      'x/node_modules/c.ts',
    ];
    const at = project({
      '.gitignore': 'gen\ndist',
      ...Object.fromEntries(names.map((name) => [name, ''])),
      '.git/info/exclude': 'local.ts',
    });
    git(at('.'), 'init');
    git(at('inner'), 'init');
    git(at('.'), 'add', '-f', 'gen/kept.ts', 'gone.ts');
    rmSync(at('gone.ts'));
    symlinkSync(at('gen'), at('link'));
    expect(relative(at('.'), filesIn(at('.')))).toEqual(['.gitignore', 'gen/kept.ts', 'inner/a.ts', 'new é.ts']);
    expect(filesIn(at('dist'))).toEqual([at('dist/b.ts')]);
  });
});
