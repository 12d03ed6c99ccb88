import { agreeingWith, all, type Condition } from '../../automaton/condition.js';
import { type Command, isEnabled, type Option, type Part, readByParts } from '../../automaton/structure.js';
import { type StructureMove, shows } from '../../engines/structural/moves.js';
import { Claims } from './promela-claims.js';
import { NamedConditions } from './promela-conditions.js';
import { type Exportable, type Exported, remark, Script } from './script.js';

const SYNTAX = { true: 'true', false: 'false', and: '&&', or: '||', equals: '==' };

const indented = (lines: readonly string[]) => lines.map((line) => `  ${line}`);
const typeFor = (count: number) => (count <= 256 ? 'byte' : count <= 32_768 ? 'short' : 'int');

interface PromelaChoice {
  guard: string;
  statements: readonly string[];
}

function choice(ways: readonly PromelaChoice[]): string[] {
  if (ways.every(({ statements }) => statements.length === 0)) return [];
  // The command is enabled, so an only way is open.
  if (ways.length === 1) return ways[0]!.statements.map((statement) => `${statement};`);
  return ['if', ...ways.map(({ guard, statements }) => `:: ${guard} -> ${statements.join('; ') || 'skip'}`), 'fi;'];
}

/** Writes commands as atomic sequences that never block once they have begun, so that a claim sees one move for each. */
class Steps {
  /** The variables whose new value must wait until every part has read the old one. */
  readonly buffered = new Set<number>();

  constructor(
    private readonly script: Script,
    private readonly conditions: NamedConditions,
  ) {}

  start(taken: StructureMove): string {
    const { script } = this;
    const values = script.variables.map(
      (variable) => `${script.variable(variable)} = ${script.value(variable, taken.state[variable]!)}`,
    );
    const labels = script.labels.map((label) => `${script.label(label)} = ${Number(shows(label, taken))}`);
    return `:: ${['has_started = 1', ...values, ...labels].join('; ')}`;
  }

  bufferOf(variable: number): string {
    return this.script.name('new', this.script.variable(variable));
  }

  command(command: Command): string[] {
    const { script } = this;
    const { parts, step } = command;
    const enabled = isEnabled(command);
    const reads = parts.map((part) => readByParts([part]));
    // An input that only one part reads needs no value: it is enough that it can have the right one.
    const every = reads.flatMap(({ inputs }) => [...inputs]);
    const shared = [...new Set(every.filter((name, at) => every.indexOf(name) < at))];
    const text = (condition: Condition, given: readonly string[]) =>
      script.of(script.system.forSomeInputs(condition, given));
    const guard = text(enabled, []);
    if (guard === SYNTAX.false) return [];

    const written = parts.flatMap(({ variable }, at) =>
      variable !== undefined && script.variables.includes(variable) ? [{ variable, at }] : [],
    );
    const waiting = written
      .filter(({ variable, at }) => reads.slice(at + 1).some(({ variables }) => variables.has(variable)))
      .map(({ variable }) => variable);
    for (const variable of waiting) this.buffered.add(variable);
    const statementsOf = (variable: number | undefined, { value, effect }: Option) => [
      ...(value === undefined || !script.variables.includes(variable!)
        ? []
        : [
            `${waiting.includes(variable!) ? this.bufferOf(variable!) : script.variable(variable!)} = ${script.value(variable!, value)}`,
          ]),
      ...script.labels.filter((label) => label.isShownBy(effect)).map((label) => `${script.label(label)} = 1`),
    ];
    const scratch = new Set(shared.map((name) => script.input(name)));
    const inTurn = (choices: readonly PromelaChoice[][]) => {
      const needed = this.conditions.dependingOnInputs(choices.flat().map((way) => way.guard));
      for (const { name } of needed) scratch.add(name);
      return [...needed.map((each) => `${each.name} = ${each.text};`), ...choices.flatMap(choice)];
    };
    const valuesFor = (name: string, at: number) =>
      [false, true].map((value) => ({
        guard: text(all([enabled, agreeingWith({ [name]: value })]), shared.slice(0, at)),
        statements: [`${script.input(name)} = ${Number(value)}`],
      }));
    const waysOf = ({ variable, options }: Part) =>
      options.map((option) => ({ guard: text(option.when, shared), statements: statementsOf(variable, option) }));
    const body = [
      ...script.labels.map((label) => `${script.label(label)} = ${Number(label.isShownBy(step))};`),
      ...shared.flatMap((name, at) => inTurn([valuesFor(name, at)])),
      ...waiting.map((variable) => `${this.bufferOf(variable)} = ${script.variable(variable)};`),
      ...inTurn(parts.map(waysOf)),
      ...waiting.map(
        (variable) => `${script.variable(variable)} = ${this.bufferOf(variable)}; ${this.bufferOf(variable)} = 0;`,
      ),
      ...Array.from(scratch, (bit) => `${bit} = 0;`),
    ];
    return [
      `:: atomic { /* ${script.command(script.commands.indexOf(command))} */`,
      ...indented(indented([`${guard} ->`, ...body, 'observe()'])),
      '  }',
    ];
  }
}

/** A model for SPIN, with a variable for each component. One atomic sequence there is one step here. */
export function toPromela({ name, system, properties }: Exportable): Exported {
  const script = new Script(
    system,
    properties.map(({ formula }) => formula),
    SYNTAX,
  );
  const conditions = new NamedConditions(script);
  const [steps, claims] = [new Steps(script, conditions), new Claims(script)];
  const claimed = properties.map((property, index) => ({ property, index, claim: claims.claimFor(property.formula) }));
  const starts = [...new Set(script.starts().map((taken) => steps.start(taken)))];
  const commands = script.commands.flatMap((command) => steps.command(command));
  const declaration = (variable: number) => {
    const { values } = system.structure.variables[variable]!;
    const names = [script.variable(variable), ...(steps.buffered.has(variable) ? [steps.bufferOf(variable)] : [])];
    return [
      ...values.map((_, value) => `#define ${script.value(variable, value)} ${value}`),
      `${typeFor(values.length)} ${names.join(', ')};`,
      '',
    ];
  };
  const updates = [...conditions.afterStep(), ...claims.updates];
  const lines = [
    `/* ${remark(name)}, exported by kripkit. To check the first property:`,
    '   spin -a model.pml && gcc -O2 -DNOREDUCE -o pan pan.c && ./pan -a -m1000000 -N property_1 */',
    '',
    ...script.variables.flatMap(declaration),
    ...['has_started', ...script.labels.map((label) => script.label(label)), ...script.inputs.values()].map(
      (bit) => `bit ${bit};`,
    ),
    ...claims.declarations,
    ...conditions.declarations(),
    '',
    'inline observe() {',
    ...indented(updates.length > 0 ? updates.map((update) => `${update};`) : ['skip']),
    '}',
    '',
    'active proctype machine() {',
    ...indented(['atomic {', ...indented(['if', ...starts, 'fi;', 'observe()']), '};', 'do', ...commands, 'od']),
    '}',
    ...claimed.flatMap(({ property, index, claim }) =>
      claim ? ['', `/* ${remark(property.name)} */`, `ltl property_${index + 1} { ${claim} }`] : [],
    ),
  ];
  return {
    text: `${lines.join('\n')}\n`,
    leftOut: claimed.filter(({ claim }) => !claim).map(({ property }) => property),
  };
}
