// The AIGER format, version 1.9 (Biere, Heljanko and Wieringa), ASCII and binary.
import { formatCount, shorten } from '../../src/automaton/words.js';
import { FALSE, type GateLiteral, Gates, nodeOf } from './gates.js';
import type { AigerLines } from './lines.js';
import type { Netlist } from './netlist.js';

const MOST_PARTS = 1_000_000;
const HIGHEST_VARIABLE = 2 ** 29;
const PARTS = { i: 'input', l: 'latch', o: 'output', b: 'bad state', c: 'constraint' } as const;
type PartLetter = keyof typeof PARTS;

/** A literal of the file, where it is read. */
interface Mention {
  literal: number;
  line: number;
}

class AigerParser {
  private readonly gates = new Gates();
  /** By variable: the line that defines it, its operands if it is a gate, and what it has become. */
  private readonly variables = new Map<number, { line: number; operands: number[]; built?: GateLiteral }>();
  private readonly symbols = new Map<string, string>();
  private readonly isBinary: boolean;
  private readonly highest: number;
  private readonly counts: Record<PartLetter | 'a', number>;

  constructor(private readonly lines: AigerLines) {
    const header = lines.text('the header');
    if (!/^a[ai]g\s/.test(header)) throw lines.error('An AIGER file starts with "aag" or "aig".');
    const [m = 0, i = 0, l = 0, o = 0, a = 0, b = 0, c = 0, j = 0, f = 0] = lines.numbers(
      'the header',
      5,
      9,
      header.slice(3).trim(),
    );
    if (i + l + o + a + b + c > MOST_PARTS || m > HIGHEST_VARIABLE) {
      const message = `The header claims too large a circuit: the limit is ${formatCount(MOST_PARTS)} gates, latches, inputs and outputs.`;
      throw lines.error(message, undefined, 1, 'too-large');
    }
    if (j + f > 0) {
      const hint = "Make them outputs, and write the property as a formula, as in -p 'F G !action(o0)'.";
      throw lines.error('Justice properties and fairness constraints are not read.', hint, 1, 'unsupported');
    }
    this.isBinary = header.startsWith('aig');
    if (this.isBinary ? m !== i + l + a : m < i + l + a)
      throw lines.error(`The header has ${m} variables for ${i + l + a} inputs, latches and gates.`);
    this.highest = 2 * m + 1;
    this.counts = { i, l, o, a, b, c };
    this.variables.set(0, { line: 1, operands: [], built: FALSE });
  }

  netlist(): Netlist {
    const inputs = this.each('i', (what, index) =>
      this.leaf(this.isBinary ? 2 * (index + 1) : this.literals(what, 1)[0]!),
    );
    const latches = this.each('l', (what, index) => this.latch(what, index));
    const [outputs = [], bad = [], constraints = []] = (['o', 'b', 'c'] as const).map((letter) =>
      this.each(letter, (what): Mention => ({ literal: this.literals(what, 1)[0]!, line: this.lines.line })),
    );
    for (let index = 0; index < this.counts.a; index++) this.gate(index);
    this.readSymbols();
    for (const [variable, { line }] of this.variables) this.built({ literal: 2 * variable, line });

    const [inputName, latchName, actionName] = [this.namer(), this.namer(), this.namer()];
    const actions = (letter: 'o' | 'b', mentions: Mention[]) =>
      mentions.map((each, index) => ({
        literal: this.built(each),
        name: actionName(letter, index),
        isBad: letter === 'b',
      }));
    return {
      gates: this.gates,
      inputs: inputs.map((node, index) => ({ node, name: inputName('i', index) })),
      latches: latches.map((latch, index) => ({ ...latch, next: this.built(latch.next), name: latchName('l', index) })),
      outputs: [...actions('o', outputs), ...actions('b', bad)],
      constraints: constraints.map((each) => this.built(each)),
    };
  }

  private each<T>(letter: PartLetter, read: (what: string, index: number) => T): T[] {
    const count = this.counts[letter];
    return Array.from({ length: count }, (_, index) => read(`${PARTS[letter]} ${index + 1} of ${count}`, index));
  }

  private literals(what: string, least: number, most = least): number[] {
    const { lines, highest } = this;
    const literals = lines.numbers(what, least, most);
    const wrong = literals.find((literal) => literal > highest);
    if (wrong !== undefined)
      throw lines.error(`The literal ${wrong} is out of range: the header allows up to ${highest}.`);
    if (lines.mayBeCut && (literals.length < most || 10 * literals.at(-1)! <= highest))
      throw lines.error(
        `The file ends inside the line of ${what}.`,
        'If nothing is missing, end it with a line break.',
      );
    return literals;
  }

  private define(literal: number, operands: number[]) {
    const { lines, variables } = this;
    if (literal < 2 || literal & 1)
      throw lines.error(`The literal ${literal} is ${literal < 2 ? 'a constant' : 'negated'}, and cannot be defined.`);
    const earlier = variables.get(nodeOf(literal));
    if (earlier)
      throw lines.error(`The literal ${literal} is defined twice.`, `It is first defined on line ${earlier.line}.`);
    return variables.set(nodeOf(literal), { line: lines.line, operands }).get(nodeOf(literal))!;
  }

  private leaf(literal: number): number {
    const node = this.gates.leaf();
    this.define(literal, []).built = 2 * node;
    return node;
  }

  private latch(what: string, index: number) {
    const own = 2 * (this.counts.i + index + 1);
    const [literal = 0, next = 0, reset = 0] = this.isBinary
      ? [own, ...this.literals(what, 1, 2)]
      : this.literals(what, 2, 3);
    if (reset > 1 && reset !== literal)
      throw this.lines.error(`A latch starts as 0, as 1, or as its own literal for either, and not as ${reset}.`);
    return {
      node: this.leaf(literal),
      next: { literal: next, line: this.lines.line },
      initial: reset > 1 ? undefined : reset,
    };
  }

  private gate(index: number): void {
    const { lines, counts } = this;
    const what = () => `gate ${index + 1} of ${counts.a}`;
    if (!this.isBinary) {
      const [literal, ...operands] = this.literals(what(), 3);
      this.define(literal!, operands);
      return;
    }
    const literal = 2 * (counts.i + counts.l + index + 1);
    const left = literal - lines.packedNumber(what);
    const right = left - lines.packedNumber(what);
    if (left === literal || right < 0) throw lines.packedError(`A literal of ${what()} is out of range`);
    this.define(literal, [left, right]);
  }

  private readSymbols(): void {
    const { lines } = this;
    while (!lines.isAtEnd) {
      const text = lines.text('a name');
      // ABC writes binary data straight after the c.
      if (/^c(?!\d)/.test(text)) return;
      if (text === '') continue;
      const [, letter, index, name] = /^([ilobc])(\d+)[ \t]+(.+)$/s.exec(text) ?? [];
      if (!name) {
        const hint = /^\d/.test(text) ? 'The header counts fewer lines than the file has.' : undefined;
        throw lines.error(
          `Expected a name such as "i0 reset", or "c", and found "${shorten(text.slice(0, 100), 40)}".`,
          hint,
        );
      }
      const [part, key] = [PARTS[letter as PartLetter], `${letter}${Number(index)}`];
      if (Number(index) >= this.counts[letter as PartLetter]) throw lines.error(`There is no ${part} ${key} to name.`);
      if (this.symbols.has(key)) throw lines.error(`The ${part} ${key} is named twice.`);
      this.symbols.set(key, name);
    }
  }

  /** A part with no name goes by its letter and number, and so does one whose name is taken. */
  private namer(): (letter: PartLetter, index: number) => string {
    const taken = new Set<string>();
    return (letter, index) => {
      let name = this.symbols.get(letter + index) ?? letter + index;
      while (taken.has(name)) name += `#${letter}${index}`;
      taken.add(name);
      return name;
    };
  }

  /** Gates may be written in any order, and a chain of them may be longer than the stack. */
  private built(mention: Mention): GateLiteral {
    const { variables, lines } = this;
    const imageOf = (literal: number) => variables.get(nodeOf(literal))!.built! ^ (literal & 1);
    const [path, entered] = [[mention], new Set<number>()];
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const variable = variables.get(nodeOf(top.literal));
      if (!variable)
        throw lines.error(`The literal ${top.literal} is read, and nothing defines it.`, undefined, top.line);
      const { line, operands } = variable;
      entered.add(nodeOf(top.literal));
      const waiting = operands.find((operand) => variables.get(nodeOf(operand))?.built === undefined);
      if (waiting === undefined) {
        variable.built ??= this.gates.and(imageOf(operands[0]!), imageOf(operands[1]!));
        path.pop();
      } else if (entered.has(nodeOf(waiting))) {
        throw lines.error(
          `The gate ${top.literal & ~1} is on a cycle of gates.`,
          'A cycle must pass through a latch.',
          line,
        );
      } else path.push({ literal: waiting, line });
    }
    return imageOf(mention.literal);
  }
}

export const parseAiger = (lines: AigerLines): Netlist => new AigerParser(lines).netlist();
