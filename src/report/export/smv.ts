import type { Condition } from '../../automaton/condition.js';
import type { Part } from '../../automaton/structure.js';
import type { Property } from '../../check/property.js';
import { shows } from '../../engines/structural/moves.js';
import { unsupportedPart } from '../../engines/structural/supported.js';
import { isCtl, isPropositional } from '../../logic/classify.js';
import { type Binary, binary, childrenOf, type Formula, not, type Unary, unary } from '../../logic/formula.js';
import { asLtl } from './linear.js';
import { type Exportable, type Exported, remark, Script } from './script.js';

const SYNTAX = { true: 'TRUE', false: 'FALSE', and: '&', or: '|', equals: '=' };
const SIGNS: Partial<Record<Formula['kind'], string>> = { and: '&', or: '|', implies: '->', iff: '<->', R: 'V' };

/** The values of a variable outside which a condition is plainly false. */
function sourcesOf(when: Condition, variable: number | undefined): readonly number[] | undefined {
  if (typeof when === 'boolean') return undefined;
  if (when.kind === 'among' && when.variable === variable) return when.values;
  return when.kind === 'all' ? when.parts.map((part) => sourcesOf(part, variable)).find(Boolean) : undefined;
}

/** Numbers the options of a part so that no two with the same number are open at once. */
function picksOf({ variable, options }: Part): number[] {
  const free = new Map<number, number>();
  const sources = options.map(({ when }) => sourcesOf(when, variable));
  if (sources.includes(undefined)) return [...options.keys()];
  return sources.map((values) => {
    const pick = values!.reduce((most, value) => Math.max(most, free.get(value) ?? 0), 0);
    for (const value of values!) free.set(value, pick + 1);
    return pick;
  });
}

function formulaText(script: Script, formula: Formula): string {
  if (isPropositional(formula)) return script.truth(formula);
  const text = (part: Formula) => formulaText(script, part);
  const { kind } = formula;
  if (kind === 'A' || kind === 'E') return quantified(script, kind, formula.operand);
  if (kind === 'not') return `!(${text(formula.operand)})`;
  const [left, right] = childrenOf(formula).map(text);
  if (right === undefined) return `(${kind} ${left})`;
  return kind === 'W' ? `(${right} V (${left} | ${right}))` : `(${left} ${SIGNS[kind] ?? kind} ${right})`;
}

/** NuSMV's CTL has neither release nor weak until. */
function quantified(script: Script, quantifier: 'A' | 'E', path: Formula): string {
  const text = (part: Formula) => formulaText(script, part);
  if (childrenOf(path).length === 1) return `(${quantifier}${path.kind} ${text((path as Unary).operand)})`;
  const { kind, left, right } = path as Binary;
  if (kind === 'U') return `(${quantifier} [ ${text(left)} U ${text(right)} ])`;
  const denial =
    kind === 'R' ? binary('U', not(left), not(right)) : binary('U', not(right), not(binary('or', left, right)));
  return text(not(unary(quantifier === 'A' ? 'E' : 'A', denial)));
}

function specOf(script: Script, { formula }: Property): string | undefined {
  if (isCtl(formula) && !unsupportedPart(formula)) return `CTLSPEC ${formulaText(script, formula)}`;
  const linear = asLtl(formula);
  return linear && `LTLSPEC ${formulaText(script, linear)}`;
}

/** The steps: which are open, and what each does to every variable and label. */
function behaviour(script: Script): { picks: Map<string, number>; rules: string[] } {
  const { commands, labels, system } = script;
  const picks = new Map<string, number>();
  const writes = system.structure.variables.map((): string[] => []);
  const showing = labels.map((): string[] => []);
  const open = commands.map(({ step, parts }, index) => {
    const isChosen = `(step_taken = ${script.command(index)})`;
    for (const [at, label] of labels.entries()) if (label.isShownBy(step)) showing[at]!.push(isChosen);
    const choices = parts.map((part) => {
      const { variable, options } = part;
      // Only the moves of a component can overlap: the inputs decide everything else.
      const numbers = variable !== undefined && system.structure.inputs === 'declared' ? picksOf(part) : [];
      const most = numbers.reduce((a, b) => Math.max(a, b), 0);
      const pick = most > 0 && script.name('pick', system.structure.variables[variable!]!.name || 'state', variable);
      if (pick) picks.set(pick, Math.max(most, picks.get(pick) ?? 0));
      const ways = options.map(({ when, value, effect }, option) => {
        const way = script.all([script.of(when), ...(pick ? [`(${pick} = ${numbers[option]})`] : [])]);
        if (value !== undefined)
          writes[variable!]!.push(`      ${isChosen} & ${way} : ${script.value(variable!, value)};`);
        for (const [at, label] of labels.entries())
          if (label.isShownBy(effect)) showing[at]!.push(script.all([isChosen, way]));
        return way;
      });
      return script.any(ways);
    });
    return `TRANS ${isChosen} -> ${script.all(choices)}`;
  });
  const next = script.variables.flatMap((variable) => {
    const name = script.variable(variable);
    return [`  next(${name}) :=`, '    case', ...writes[variable]!, `      TRUE : ${name};`, '    esac;'];
  });
  const shown = labels.map((label, at) => `  next(${script.label(label)}) := ${script.any(showing[at]!)};`);
  return { picks, rules: [...open, ...section('ASSIGN', [...next, ...shown])] };
}

const section = (heading: string, lines: readonly string[]) => (lines.length > 0 ? ['', heading, ...lines] : []);

/** A model for NuSMV, with a variable for each component. One transition there is one step here. */
export function toSmv({ name, system, properties }: Exportable): Exported {
  const script = new Script(
    system,
    properties.map(({ formula }) => formula),
    SYNTAX,
  );
  const { variables, labels, commands } = script;
  const specs = properties.map((property) => ({ property, spec: specOf(script, property) }));
  const { picks, rules } = behaviour(script);
  const fairness = script.fairness().map((constraint) => `FAIRNESS ${constraint}`);
  const start = script.any(
    script
      .starts()
      .map((taken) =>
        script.all([
          ...variables.map((variable) => script.is(variable, taken.state[variable]!)),
          ...labels.map((label) => (shows(label, taken) ? script.label(label) : script.not(script.label(label)))),
        ]),
      ),
  );
  const valuesOf = (variable: number) =>
    system.structure.variables[variable]!.values.map((_, value) => script.value(variable, value));
  const lines = [
    `-- ${remark(name)}, exported by kripkit.`,
    'MODULE main',
    ...section('IVAR', [
      `  step_taken : {${commands.map((_, index) => script.command(index)).join(', ')}};`,
      ...Array.from(picks, ([pick, most]) => `  ${pick} : 0..${most};`),
      ...Array.from(script.inputs.values(), (input) => `  ${input} : boolean;`),
    ]),
    ...section('VAR', [
      ...variables.map((variable) => `  ${script.variable(variable)} : {${valuesOf(variable).join(', ')}};`),
      ...labels.map((label) => `  ${script.label(label)} : boolean;`),
    ]),
    ...section(
      'DEFINE',
      Array.from(script.definitions, ([text, defined]) => `  ${defined} := ${text};`),
    ),
    '',
    `INIT ${start}`,
    '',
    ...rules,
    ...(fairness.length > 0 ? ['', ...fairness] : []),
    ...specs.flatMap(({ property, spec }) => (spec ? ['', `-- ${remark(property.name)}`, spec] : [])),
  ];
  return { text: `${lines.join('\n')}\n`, leftOut: specs.filter(({ spec }) => !spec).map(({ property }) => property) };
}
