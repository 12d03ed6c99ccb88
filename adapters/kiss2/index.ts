import type { MealyTransition } from '../../src/automaton/definitions.js';
import type { Model } from '../../src/automaton/model.js';
import { suggest } from '../../src/automaton/suggest.js';
import { readText } from '../../src/automaton/text-file.js';
import { flatModel } from '../data/flat.js';
import { TextFile } from '../data/outline.js';
import { type Row, readTable } from './table.js';

const MAX_KISS2_TRANSITIONS = 1_000_000;

const isAny = (state: string) => state === '*' || state === '-';

function triggerOf({ inputs, outputs }: Row): Omit<MealyTransition, 'from' | 'to'> {
  const guard = [...inputs].flatMap((bit, i) => (bit === '-' ? [] : [`${bit === '0' ? '!' : ''}i${i}`])).join(' & ');
  const actions = [...outputs].flatMap((bit, i) => (bit === '1' ? [`o${i}`] : []));
  return { event: 'tick', ...(guard && { guard }), actions };
}

/** `*` as the present state is every state. As the next state it is left open, so it may be any. */
export function readKiss2(path: string): Model {
  const file = new TextFile(path, readText(path));
  const { header, rows } = readTable(file);
  const states = new Map<string, number>();
  for (const { text, offset } of [...rows.map(({ from }) => from), ...rows.map(({ to }) => to)]) {
    if (!isAny(text) && !states.has(text)) states.set(text, offset);
  }
  const names = [...states.keys()];
  const initial = header.get('.r') ?? rows.find(({ from }) => !isAny(from.text))?.from;
  if (!initial) throw file.error(0, `${file.name} has no row with a named present state, and no ".r".`);
  if (!states.has(initial.text)) {
    const hint = suggest(initial.text, names, 'states');
    throw file.error(initial.offset, `".r" names the state "${initial.text}", which is in no row.`, hint);
  }

  const transitions: MealyTransition[] = [];
  const offsets: number[] = [];
  for (const row of rows) {
    const [sources, targets] = [row.from, row.to].map(({ text }) => (isAny(text) ? names : [text]));
    if (transitions.length + sources!.length * targets!.length > MAX_KISS2_TRANSITIONS) {
      throw file.tooLarge(row.offset, `The rows stand for more than ${MAX_KISS2_TRANSITIONS} transitions.`);
    }
    const trigger = triggerOf(row);
    for (const from of sources!) {
      for (const to of targets!) {
        transitions.push({ from, ...trigger, to });
        offsets.push(row.offset);
      }
    }
  }

  const numbered = (letter: string) =>
    Array.from({ length: Number(header.get(`.${letter}`)!.text) }, (_, i) => `${letter}${i}`);
  const model = flatModel(
    {
      kind: 'mealy',
      initial: initial.text,
      inputs: numbered('i'),
      actions: numbered('o'),
      states: Object.fromEntries(names.map((name) => [name, {}])),
      transitions,
    },
    file,
    { states, transitions: offsets },
  );
  const declared = Number(header.get('.s')?.text ?? names.length);
  const notices = [
    declared !== names.length && `".s" says ${declared} states, and the rows name ${names.length}.`,
    rows.some(({ outputs }) => outputs.includes('-')) && 'An output that a row leaves open with "-" is read as 0.',
  ];
  return { ...model, notices: notices.filter((notice) => notice !== false) };
}
