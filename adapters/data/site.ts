import { type ErrorCode, KripkitError } from '../../src/automaton/errors.js';
import type { ConfigPath, Locate, Locator } from '../../src/automaton/source.js';
import { suggest } from '../../src/automaton/suggest.js';

/** A part of a model as the user wrote it. */
export class Site {
  constructor(
    private readonly root: object,
    private readonly locator: Locator,
    readonly path: ConfigPath = [],
  ) {}

  at(...keys: ConfigPath): Site {
    return new Site(this.root, this.locator, [...this.path, ...keys]);
  }

  /** The id of the transition that is written here: its path as JSON, such as `["transitions",3]`. */
  get id(): string {
    return JSON.stringify(this.path);
  }

  get locate(): Locate {
    return () => this.locator(this.root, this.path);
  }

  /** The path as in JavaScript: `transitions[3].to`. */
  toString(): string {
    const part = (key: string | number) =>
      /^[\p{L}_$][\p{L}\p{N}_$]*$/u.test(String(key)) ? `.${key}` : `[${JSON.stringify(key)}]`;
    return this.path.map(part).join('').replace(/^\./, '') || 'The model';
  }

  error(message: string, hint?: string, code: ErrorCode = 'bad-model'): KripkitError {
    return new KripkitError(code, message, { source: this.locate(), hint });
  }

  /** For a name here that is none of the declared `choices`, each of which is a `noun`. */
  undeclared(noun: string, name: string, choices: Iterable<string>): KripkitError {
    return this.error(`${this} names the undeclared ${noun} "${name}".`, suggest(name, choices, `${noun}s`));
  }

  /** Runs something that knows nothing of files, and gives its error this place. */
  blame<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof KripkitError) || error.source) throw error;
      const { code, message, hint, excerpt } = error;
      throw new KripkitError(code, `${this}: ${message}`, { source: this.locate(), hint, excerpt });
    }
  }
}
