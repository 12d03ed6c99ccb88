import { sourceTextOf } from '../../../src/code/ir/syntax.js';
import { morph } from '../../../src/code/project/index.js';
import { field, isMissing, optionsOf, type Written, type WrittenObject } from './read/written.js';

/** The likeness of two things that cannot be the same. */
export const DIFFERENT = Number.NEGATIVE_INFINITY;

const MAX_DEPTH = 200;
/** The user's code may have changed these since the machine was made, so they can confirm but not refute. */
const MUTABLE_KEYS = new Set(['context', 'meta', 'params', 'input', 'output']);
const TYPE_KEYS = new Set(['types', 'tsTypes', 'schema', 'schemas']);

export function isRecord(value: unknown): value is Record<string | number, unknown> {
  return typeof value === 'object' && value !== null;
}

function spellingOfCode(code: string): string {
  const { ts } = morph();
  const plain = ts.transpile(`(${code})`, { target: ts.ScriptTarget.ESNext, removeComments: true });
  // Loaders turn an imported `name` into `(0, module.name)`.
  return plain.replace(/\(0,\s*[\w$]+\.([\w$]+)\)|\b_[\w$]+\.(?=[\w$])/g, '$1').replace(/[\s(),;'"`]/g, '');
}

/** Compares what is written with a part of a machine's config at run time. */
export class Likeness {
  /** Comparing the text of functions is slow, so it is kept for telling twins apart. */
  constructor(private readonly readsCode = false) {}

  /** How many written parts agree, or `DIFFERENT`. Whatever is unknown neither confirms nor refutes. */
  of(written: Written, actual: unknown, depth = 0): number {
    if (depth > MAX_DEPTH) return 0;
    switch (written.kind) {
      case 'primitive':
        return Object.is(written.value, actual) ? 1 : DIFFERENT;
      case 'choice':
        return Math.max(...optionsOf(written).map((option) => this.of(option, actual, depth + 1)));
      case 'array': {
        if (!Array.isArray(actual)) return DIFFERENT;
        const spread = written.items.findIndex((item) => item.many);
        if (spread < 0 && actual.length !== written.items.length) return DIFFERENT;
        const placed = spread < 0 ? written.items : written.items.slice(0, spread);
        return placed.reduce((sum, item, index) => sum + this.of(item.value(), actual[index], depth + 1), 0);
      }
      case 'object':
        return isRecord(actual) && !Array.isArray(actual) ? this.ofObject(written, actual, depth) : DIFFERENT;
      case 'function':
        return typeof actual === 'function' ? this.ofCode(written, actual) : DIFFERENT;
      case 'built': {
        if (typeof actual !== 'function') return isRecord(actual) ? 0 : DIFFERENT;
        const key = ['assignment', 'event', 'collect', 'stateValue', 'guards'].find((one) => written.members.has(one));
        return key ? Math.max(0, this.of(field(written, key)!.value(), Reflect.get(actual, key), depth + 1)) : 0;
      }
      case 'machine':
        return isRecord(actual) ? this.of(written.config.value(), actual.config, depth + 1) : DIFFERENT;
      default:
        return 0;
    }
  }

  private ofObject(written: WrittenObject, actual: Record<string, unknown>, depth: number): number {
    // XState's `setup` adds `schemas` to the config, and `xMachine` adds `kind`.
    const isExtra = (key: string) => !written.members.has(key) && key !== 'schemas' && key !== 'kind';
    if (!written.holes.length && Object.keys(actual).some(isExtra)) return DIFFERENT;
    let sum = 0;
    for (const [key, one] of written.members) {
      if (!Object.hasOwn(actual, key) && !optionsOf(one.value()).some(isMissing)) return DIFFERENT;
      if (TYPE_KEYS.has(key)) continue;
      const part = this.of(one.value(), actual[key], depth + 1);
      sum += 1 + (one.mayBeReplaced || MUTABLE_KEYS.has(key) ? Math.max(0, part) : part);
      if (sum === DIFFERENT) break;
    }
    return sum;
  }

  private ofCode(written: Written, actual: unknown): number {
    return this.readsCode &&
      spellingOfCode(sourceTextOf(written.node).text.slice(written.node.start, written.node.end)) ===
        spellingOfCode(String(actual))
      ? 1
      : 0;
  }
}
