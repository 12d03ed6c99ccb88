import { stripVTControlCharacters } from 'node:util';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createMachine, fromPromise } from 'xstate';
import { verify } from '../../src/index.js';
import { palette, widthOf } from '../../src/report/terminal-text.js';
import { modelText, reportText } from '../../src/report/text.js';
import { wrap } from '../../src/report/wrap.js';
import { CLI, ROOT, startNode } from '../support/project.js';
import { runs } from '../support/runs.js';

const widest = (text) => Math.max(...text.split('\n').map(widthOf));
const letters = (text) => text.replace(/\s/g, '');
const occurrences = (text, part) => text.split(part).length - 1;

/** States in a row, and two dead ends after the last. */
function corridor(length, suffix = '') {
  const names = Array.from({ length: length + 1 }, (_, i) => `room${i}${suffix}`);
  const walk = names
    .slice(1)
    .map((to, i) => ({ from: names[i], event: `GO${i}${suffix}`, to, actions: [`a${suffix}`] }));
  const ends = ['left', 'right'].map((to) => ({ from: names.at(-1), event: to.toUpperCase(), to }));
  const states = Object.fromEntries([...names, 'left', 'right'].map((name) => [name, {}]));
  return { kind: 'mealy', initial: names[0], states, transitions: [...walk, ...ends] };
}

describe('wrapping', () => {
  it('fits every line, loses nothing, and breaks coloured text where it breaks plain text', () => {
    const word = fc.string({
      unit: fc.constantFrom(...'abc./漢', 'e\u0301'),
      minLength: 1,
      maxLength: 70,
      size: 'max',
    });
    const property = fc.property(
      fc.array(word),
      fc.nat(50),
      fc.integer({ min: 20, max: 90 }),
      (words, indent, width) => {
        const lineOf = (paint) => `${' '.repeat(words.length && indent)}${words.map(paint).join(' ')}`;
        const lines = wrap(lineOf(String), width);
        expect(widest(lines.join('\n'))).toBeLessThanOrEqual(width);
        expect(letters(lines.join(''))).toBe(words.join(''));
        const coloured = wrap(lineOf(palette(true).red), width);
        expect(coloured.map(stripVTControlCharacters)).toEqual(lines);
      },
    );
    fc.assert(property, runs(300));
  });

  it.each([40, 60, 80, 120])('keeps all of every step in %i columns', (width) => {
    const suffix = 'WithAName'.repeat(3);
    const text = modelText(verify(corridor(3, suffix)), false, width);
    expect(widest(text)).toBeLessThanOrEqual(width);
    for (const step of [1, 2, 3])
      expect(letters(text.replace(/[\w.]+\.ts:\d+/g, ''))).toContain(
        `${step}GO${step - 1}${suffix}→room${step}${suffix}doesa${suffix}`,
      );
  });

  it('follows COLUMNS, and keeps the source line of each step', async () => {
    const args = [CLI, 'check', 'samples/door.yaml', '-p', 'AG !open'];
    const [narrow, wide] = await Promise.all([{ COLUMNS: '44' }, {}].map((env) => startNode(args, ROOT, env).result));
    expect([widest(narrow.stdout) <= 44, widest(wide.stdout) > 44]).toEqual([true, true]);
    expect(narrow.stdout.match(/door\.yaml:\d+/g)).toEqual(wide.stdout.match(/door\.yaml:\d+/g));
  });
});

describe('a scenario', () => {
  it('is printed once, and referred to after that', () => {
    const text = modelText(verify(corridor(2), { properties: { safe: 'AG !left' } }), false);
    expect(occurrences(text, 'LEFT')).toBe(1);
    expect(text).toContain('The same steps as for "safe" above.');
    expect(occurrences(text, 'GO0')).toBe(2);
  });

  it('does not repeat a long beginning', () => {
    const text = modelText(verify(corridor(6)), false);
    expect(occurrences(text, 'GO0')).toBe(1);
    expect(text).toMatch(/Steps 1 to 6 as for the dead-end "left" above\.\n +7 +RIGHT/);
  });
});

describe('the words', () => {
  const report = verify(corridor(1));

  it('call machines that share a name by their file', () => {
    const places = [
      ['machine', 'a.ts'],
      ['machine', 'b.ts'],
      ['cart', 'b.ts'],
    ];
    const models = places.map(([name, file]) => ({ ...report, findings: [], name, file }));
    expect(reportText({ version: 1, models }, false, true).split('\n', 3)).toEqual([
      '✔ a.ts  4 states',
      '✔ b.ts#machine  4 states',
      '✔ cart  b.ts  4 states',
    ]);
  });

  it('do not say "from there" of the start', () => {
    const [property] = verify(corridor(1), { properties: ['EX left'] }).properties;
    expect(property.scenarios[0].summary).toBe('From the start, no step leads to left.');
  });

  const chart = (guard) =>
    createMachine({
      initial: 'a',
      states: { a: { invoke: { src: fromPromise(async () => ({})), onDone: { guard, target: 'b' } } }, b: {} },
    });

  it('do not say that a guard reads itself', () => {
    const text = modelText(verify(chart(({ event }) => event.output.free)), false);
    expect(text).toContain('  event.output.free has no sample.');
  });

  it('say "guards free" only where a guard was left free on request', () => {
    const headline = (guard) => modelText(verify(chart(guard), { guards: 'free' }), false).split('\n')[0];
    expect(headline(({ event }) => event.output.free)).toContain('guards free');
    expect(headline(undefined)).not.toContain('guards free');
  });
});
