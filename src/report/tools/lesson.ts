import { listSome } from '../../automaton/suggest.js';
import { plural } from '../../automaton/words.js';
import type { Learned } from '../../tools/learn/learn.js';
import { inert, palette } from '../terminal-text.js';

const MOST_PAIRS = 10;

export function lessonText(lesson: Learned & { logic: string; good: number; bad: number }, colour: boolean): string {
  const paint = palette(colour);
  const { outcome, formulas, smallest, inseparable, notes } = lesson;
  const logic = lesson.logic.toUpperCase();
  const samples = `${plural(lesson.good, 'good sample')} from ${plural(lesson.bad, 'bad one')}`;
  const headline = {
    found: `${paint.green('✔')} ${smallest ? `The smallest ${logic} formula` : `A formula of ${logic}`} that tells ${samples}${formulas.length > 1 ? ', and the next' : ''}:`,
    none: `${paint.red('✘')} No ${logic} formula tells ${samples}.`,
    undecided: `${paint.yellow('?')} No ${logic} formula was found that tells ${samples}.`,
  }[outcome];
  const blocks = [
    [headline],
    formulas.map(({ formula, size }) => `  ${paint.bold(inert(formula))}    ${paint.dim(`size ${size}`)}`),
    [
      ...inseparable
        .slice(0, MOST_PAIRS)
        .map(({ bad, good }) =>
          inert(`  ${bad} (bad) satisfies every formula that holds in ${listSome(good)} (good).`),
        ),
      ...(inseparable.length > MOST_PAIRS
        ? [`  … and ${inseparable.length - MOST_PAIRS} more (--format json lists them all)`]
        : []),
    ],
    notes.map((note) => paint.yellow(inert(note))),
  ];
  return `${blocks.flatMap((lines) => (lines.length ? [lines.join('\n')] : [])).join('\n\n')}\n`;
}
