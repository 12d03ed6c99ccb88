import { listSome } from '../../automaton/suggest.js';
import type { Conditions, StatedCondition } from '../../tools/explain/explain.js';
import { inert, type Palette, palette } from '../terminal-text.js';

function conditionLines(
  title: string,
  { formula, states, partly, propositional }: StatedCondition,
  paint: Palette,
): string[] {
  const facts = [
    states.length > 0 && `true in ${listSome(states)}`,
    partly.length > 0 && `sometimes true in ${listSome(partly)}`,
    propositional !== undefined && formula !== propositional && `without looking ahead: ${propositional}`,
  ];
  return [
    `${title.padEnd(20)}${formula === null ? paint.yellow('(no formula)') : paint.bold(inert(formula))}`,
    ...facts.flatMap((fact) => (fact ? [paint.dim(`  ${inert(fact)}`)] : [])),
    '',
  ];
}

export function explanationText(
  explanation: Conditions & { property: string; over: string[] },
  colour: boolean,
): string {
  const paint = palette(colour);
  const { property, over, sufficient, necessary, complete, notes } = explanation;
  const isKnown = [sufficient, necessary].some(
    ({ formula, states, partly }) => formula !== null || states.length + partly.length,
  );
  const isSame = sufficient.formula !== null && sufficient.formula === necessary.formula;
  const conditions = isSame
    ? conditionLines('Holds exactly when', { ...sufficient, propositional: undefined }, paint)
    : [
        ...conditionLines('Guaranteed when', sufficient, paint),
        ...conditionLines('Possible only when', necessary, paint),
      ];
  const between = complete && !isSame ? ['In between, these atoms do not settle it.'] : [];
  const lines = [
    `${paint.bold(inert(property))}    ${paint.dim(inert(`over ${listSome(over)}`))}`,
    '',
    ...(isKnown ? conditions : []),
    ...between,
    ...notes.map((note) => paint.yellow(inert(note))),
  ];
  return `${lines.join('\n').trimEnd()}\n`;
}
