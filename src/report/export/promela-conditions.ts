import { cached } from '../../automaton/lazy.js';
import type { Script } from './script.js';

/** Macros are expanded in full, which for conditions that share their parts can take exponential room. */
const LONGEST_MACRO = 2000;

interface Named {
  name: string;
  text: string;
  uses: Named[];
  /** Once expanded. */
  length: number;
  readsInput: boolean;
  /** It reads a bit that follows a claim, and must be evaluated between the updates of those. */
  readsFact: boolean;
  isBit: boolean;
}

/** Writes a script's named conditions as macros, and the long ones as bits that are computed before they are read. */
export class NamedConditions {
  private readonly known = new Map<string, Named>();

  constructor(private readonly script: Script) {}

  declarations(): string[] {
    return this.all().map(({ name, text, isBit }) => (isBit ? `bit ${name};` : `#define ${name} ${text}`));
  }

  /** The assignments that every step ends with. */
  afterStep(): string[] {
    return this.all().flatMap(({ name, text, isBit, readsInput }) =>
      isBit && !readsInput ? [`${name} = ${text}`] : [],
    );
  }

  /** The bits that some expressions read and that depend on inputs, each after those that it reads itself. */
  dependingOnInputs(expressions: readonly string[]): { name: string; text: string }[] {
    const all = this.all();
    const used = new Set(expressions.flatMap((expression) => this.usedIn(expression)));
    for (const each of used) for (const inner of each.uses) used.add(inner);
    return all.filter((each) => each.isBit && each.readsInput && used.has(each));
  }

  private all(): Named[] {
    return Array.from(this.script.definitions, ([text, name]) =>
      cached(this.known, name, () => {
        const uses = this.usedIn(text);
        const length = uses.reduce((sum, each) => sum + (each.isBit ? 0 : each.length), text.length);
        const readsInput = /\bin_/.test(text) || uses.some((each) => each.readsInput);
        const readsFact = /\bfact_/.test(text) || uses.some((each) => each.readsFact);
        return { name, text, uses, length, readsInput, readsFact, isBit: length > LONGEST_MACRO && !readsFact };
      }),
    );
  }

  private usedIn(expression: string): Named[] {
    return Array.from(expression.matchAll(/\bcond_\d+\b/g), ([name]) => this.known.get(name)!);
  }
}
