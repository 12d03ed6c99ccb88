import { readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { ROOT } from '../support/project.js';
import { findingsIn, IMPORTS, ofKind } from './support.js';

const page = readFileSync(path.join(ROOT, 'docs/findings.md'), 'utf8');
const entries = [...page.matchAll(/^### (.+)\n[\s\S]*?```diff\n([\s\S]*?)```/gm)].map(([, kind, diff]) => {
  const without = (sign) => diff.replace(new RegExp(`^[${sign}].*\n`, 'gm'), '').replace(/^./gm, '');
  return { kind, wrong: without('+'), mended: without('-') };
});

describe.each(entries)('the example of $kind', ({ kind, wrong, mended }) => {
  const isChart = wrong.includes('createMachine');
  const check = (code, args) => findingsIn({ 'example.ts': (isChart ? IMPORTS : '') + code }, 'example.ts', ...args);

  it.each(isChart ? [[[]], [['--static']]] : [[[]]])('is found, and gone once it is mended, with %j', async (args) => {
    expect(ofKind(await check(wrong, args), kind)).toMatchObject([
      { level: 'warning', source: { file: 'example.ts' } },
    ]);
    expect(await check(mended, args)).toEqual([]);
  });
});
