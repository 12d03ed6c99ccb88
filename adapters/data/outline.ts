import { KripkitError } from '../../src/automaton/errors.js';
import { once } from '../../src/automaton/lazy.js';
import { displayPath, type Locator, type Source } from '../../src/automaton/source.js';

export const MAX_DATA_DEPTH = 200;

/** Where a value is written, and where its parts are. A member of an object is where its key is. */
export interface Outline {
  offset: number;
  parts?: Map<string, Outline> | Outline[] | undefined;
}

/** A user's file, which turns offsets into places. */
export class TextFile {
  private readonly lineStarts = once(() => [0, ...Array.from(this.text.matchAll(/\n/g), ({ index }) => index + 1)]);
  readonly name: string;

  constructor(
    file: string,
    readonly text: string,
  ) {
    this.name = displayPath(file);
  }

  source(offset: number): Source {
    const starts = this.lineStarts();
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle]! <= offset) low = middle;
      else high = middle - 1;
    }
    return { file: this.name, line: low + 1, column: offset - starts[low]! + 1 };
  }

  error(offset: number, message: string, hint?: string): KripkitError {
    return new KripkitError('bad-file', message, { source: this.source(offset), hint });
  }

  duplicateKey(key: string, first: number, second: number): KripkitError {
    return this.error(second, `Duplicate key "${key}".`, `It is first written on line ${this.source(first).line}.`);
  }

  tooLarge(offset: number, message: string): KripkitError {
    return new KripkitError('too-large', message, { source: this.source(offset) });
  }

  tooDeep(offset: number): KripkitError {
    return this.tooLarge(offset, `${this.name} is nested more than ${MAX_DATA_DEPTH} levels deep.`);
  }
}

function partOf({ parts }: Outline, key: string | number): Outline | undefined {
  return Array.isArray(parts) ? parts[Number(key)] : parts?.get(String(key));
}

/** The outline is made only when a place is first asked for. */
export function outlineLocator(file: TextFile, value: unknown, outline: () => Outline): Locator {
  const root = once(outline);
  const everyObject = once(() => {
    const outlines = new Map<unknown, Outline>([[value, root()]]);
    for (const [object, whole] of outlines) {
      for (const [key, member] of Object.entries(object ?? {})) {
        const part = typeof member === 'object' && !outlines.has(member) && partOf(whole, key);
        if (part) outlines.set(member, part);
      }
    }
    return outlines;
  });

  return (config, path) => {
    let found = config === value ? root() : everyObject().get(config);
    if (!found) return undefined;
    for (const key of path) {
      // Where a list may be written as its one item, that item is number 0.
      const part: Outline | undefined = key === 0 && !Array.isArray(found.parts) ? found : partOf(found, key);
      if (!part) break;
      found = part;
    }
    return file.source(found.offset);
  };
}
