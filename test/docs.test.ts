import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { app, DEAD_END, lamp } from './run/support.js';
import { CLI, ROOT, startNode } from './support/project.js';
import { LONG } from './support/runs.js';

const pages = [
  'README.md',
  ...readdirSync(path.join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

/** Each `$ npx kripkit …` of a console block, with the output that the page shows for it. */
function commandsIn(text) {
  const blocks = [...text.matchAll(/^```console\n(.*?)^```/gms)].map(([, block]) => block);
  return blocks
    .flatMap((block) => block.split(/^\$ /m).slice(1))
    .map((entry) => {
      const [command, ...lines] = entry.replaceAll('\\\n', ' ').trimEnd().split('\n');
      return { command, lines };
    });
}

const wordsOf = (command) =>
  command.match(/(?:'[^']*'|"[^"]*"|\S)+/g).map((word) => word.replace(/'([^']*)'|"([^"]*)"/g, '$1$2'));

/** A line with only an ellipsis stands for any lines. */
function patternFor(lines) {
  const parts = lines.map((line) =>
    line.trim() === '…' ? '(?:.*\\n)*?' : `${line.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')}\\n`,
  );
  return new RegExp(`^${parts.join('')}$`);
}

const anchorsIn = (file) =>
  [...readFileSync(file, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

it('the README lists every page', () => {
  const readme = readFileSync(path.join(ROOT, 'README.md'), 'utf8').split('## Manual')[1];
  expect(pages.slice(1).filter((page) => !readme.includes(`(${page})`))).toEqual([]);
});

it("the manual's config leads to a green run", async () => {
  const [, config] = /```jsonc\n(.*?)```/s.exec(readFileSync(path.join(ROOT, 'docs/adopting.md'), 'utf8'));
  const { check } = app({
    'kripkit.config.json': config,
    'src/cart.ts': lamp(DEAD_END, 'cart').replace('SURGE', 'PAY'),
  });
  const codes = [];
  for (const flags of [['--no-baseline'], ['--write-baseline'], []]) codes.push((await check(...flags)).code);
  expect(codes).toEqual([1, 0, 0]);
});

describe.each(pages)('%s', (page) => {
  const text = readFileSync(path.join(ROOT, page), 'utf8');

  it('links only to files and headings that exist', () => {
    const links = [...text.replace(/```.*?```|`[^`]*`/gs, '').matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)/g)];
    const broken = links.filter(([, target, anchor]) => {
      const file = path.join(ROOT, target ? path.join(page, '..', target) : page);
      return !existsSync(file) || (anchor && !anchorsIn(file).includes(anchor));
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });

  for (const { command, lines } of commandsIn(text)) {
    it.runIf(LONG || page === 'README.md')(command, async () => {
      const [npx, name, ...args] = wordsOf(command);
      expect([npx, name]).toEqual(['npx', 'kripkit']);
      const { stdout, stderr } = await startNode([CLI, ...args], ROOT).result;
      expect(stdout + stderr).toMatch(patternFor(lines));
    });
  }
});
