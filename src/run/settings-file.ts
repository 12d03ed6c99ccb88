import { readJsonWithComments } from '../../adapters/data/file.js';
import { type ErrorCode, KripkitError } from '../automaton/errors.js';
import { isRecord } from '../automaton/records.js';
import type { ConfigPath, Locator } from '../automaton/source.js';
import { suggest } from '../automaton/suggest.js';

/** A config or a baseline, with checks of its parts that say where a wrong one is written. */
export class SettingsFile {
  readonly value: unknown;
  private readonly locator: Locator;

  constructor(
    file: string,
    private readonly code: ErrorCode,
  ) {
    ({ value: this.value, locator: this.locator } = readJsonWithComments(file));
  }

  error(at: ConfigPath, message: string, hint?: string): KripkitError {
    return new KripkitError(this.code, message, { source: this.locator(this.value as object, at), hint });
  }

  private partAt(at: ConfigPath): unknown {
    return at.reduce((part, key) => (part as Record<string, unknown>)[key], this.value);
  }

  private mustBe(at: ConfigPath, expected: string): KripkitError {
    const last = at.at(-1);
    const what = last === undefined ? 'The file' : typeof last === 'number' ? `Each of "${at.at(-2)}"` : `"${last}"`;
    return this.error(at, `${what} must be ${expected}.`);
  }

  /** The keys of an object. `known` lists those that it may have, and says what they are: "keys". */
  keys(at: ConfigPath, known?: { names: readonly string[]; noun: string; nouns: string }): string[] {
    const part = this.partAt(at);
    if (!isRecord(part)) throw this.mustBe(at, 'an object');
    const stray = known && Object.keys(part).find((key) => !known.names.includes(key));
    if (known && stray !== undefined)
      throw this.error(
        [...at, stray],
        `There is no ${known.noun} "${stray}".`,
        suggest(stray, known.names, known.nouns),
      );
    return Object.keys(part);
  }

  list<T>(at: ConfigPath, read: (at: ConfigPath) => T): T[] {
    const part = this.partAt(at);
    if (!Array.isArray(part)) throw this.mustBe(at, 'a list');
    return part.map((_, index) => read([...at, index]));
  }

  text(at: ConfigPath, mayBeEmpty = false): string {
    const part = this.partAt(at);
    if (typeof part !== 'string') throw this.mustBe(at, 'a string');
    if (!mayBeEmpty && !part.trim()) throw this.mustBe(at, 'a string that is not empty');
    return part;
  }

  choice<const T extends string>(at: ConfigPath, choices: readonly T[]): T {
    const part = this.partAt(at) as T;
    if (choices.includes(part)) return part;
    throw this.mustBe(at, `one of ${choices.map((each) => `"${each}"`).join(', ')}`);
  }
}
