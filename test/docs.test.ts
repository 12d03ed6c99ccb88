import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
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

describe.each(pages)('%s', (page) => {
  const text = readFileSync(path.join(ROOT, page), 'utf8');

  it('links only to files that exist', () => {
    const targets = [...text.replace(/```.*?```|`[^`]*`/gs, '').matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(
      ([, target]) => target,
    );
    expect(targets.filter((target) => !existsSync(path.join(ROOT, path.dirname(page), target)))).toEqual([]);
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
