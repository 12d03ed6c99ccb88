import type { Node } from 'ts-morph';
import { is } from '../../../src/code/project/index.js';
import { lastName, quote } from '../code/nodes.js';
import { call } from '../run/calls.js';
import { areEqual, holds, isAmong, isNullish, isTruthy, settled } from '../run/conditions.js';
import { readMember, typeError } from '../run/members.js';
import type { Context } from '../run/run.js';
import { Closure, isThing, itemsOf, Known, NULLISH, Opaque, type Thing, type Value } from '../run/values.js';
import type { Builtin } from './index.js';

/** The values that `P.select` picked, by name. One with no name is under ''. */
type Selections = Map<string, Value>;

const PREFIX = /^(ts-pattern\.)?(P|Pattern)\./;

function wildcard(name: string, value: Value, site: Node, at: Context): boolean | undefined {
  if (name === '_' || name === 'any') return true;
  if (name === 'nullish' || name === 'nonNullable') return isNullish(at.run, value, site) === (name === 'nullish');
  if (value instanceof Opaque || !['string', 'number', 'boolean', 'bigint'].includes(name)) return undefined;
  return value instanceof Known && typeof value.value === name;
}

function combined(pattern: Thing, value: Value, selections: Selections, site: Node, at: Context): boolean | undefined {
  const test = (one: Value) => matches(one, value, selections, site, at);
  const { items } = pattern;
  const [first] = items;
  switch ((pattern.cells.get('name') as Known).value) {
    case 'union':
      return items.some(test);
    case 'intersection':
      return items.every(test);
    case 'not':
      return !items.every(test);
    case 'optional':
      return isAmong(at.run, value, [undefined], { name: quote(site), node: site }) || items.every(test);
    case 'when':
      return first && isTruthy(at.run, call(first, [value], site, at), site);
    case 'select': {
      const isNamed = first instanceof Known && typeof first.value === 'string';
      selections.set(isNamed ? first.value : '', value);
      return items.slice(isNamed ? 1 : 0).every(test);
    }
    default:
      return undefined;
  }
}

function structure(pattern: Thing, value: Value, selections: Selections, site: Node, at: Context): boolean | undefined {
  if (value instanceof Known) return false;
  if (pattern.open) return undefined;
  const parts =
    pattern.kind === 'array' ? pattern.items.map((item, i) => [String(i), item] as const) : [...pattern.cells];
  if (pattern.kind === 'array' && itemsOf(value)?.length !== parts.length) return itemsOf(value) ? false : undefined;
  if (value instanceof Opaque && isAmong(at.run, value, NULLISH, { name: value.name, node: site, negated: true }))
    return false;
  return parts.every(([key, part]) => matches(part, readMember(value, key, site, at), selections, site, at));
}

function matches(pattern: Value, given: Value, selections: Selections, site: Node, at: Context): boolean {
  const { run } = at;
  const value = settled(run, given);
  const name = value instanceof Opaque ? value.name : lastName(site);
  if (pattern instanceof Known) {
    const text = typeof pattern.value === 'string' ? `'${pattern.value}'` : pattern.value;
    return areEqual(run, value, pattern, { name: `${name} === ${text}`, node: site });
  }
  const path = pattern instanceof Opaque ? (pattern.details.path ?? '') : '';
  let answer: boolean | undefined;
  if (PREFIX.test(path)) answer = wildcard(path.replace(PREFIX, ''), value, site, at);
  else if (isThing(pattern, 'pattern')) answer = combined(pattern, value, selections, site, at);
  else if (isThing(pattern, 'object') || isThing(pattern, 'array'))
    answer = structure(pattern, value, selections, site, at);
  return answer ?? holds(run, 'matches', [pattern, value], { name: `${name}.matches`, node: site });
}

function handle(handler: Value, input: Value, selections: Selections, site: Node, at: Context): Value {
  const { run } = at;
  const text = is(site, 'CallExpression')
    ? site
        .getArguments()
        .slice(0, -1)
        .map((arg) => arg.getText())
    : [];
  // A selection may be in a part of the pattern that was not understood.
  const isUnsure = text.join().split('.select(').length - 1 > selections.size;
  const selected = selections.get('') ?? (selections.size > 0 ? run.make('object', selections) : input);
  return call(handler, [isUnsure ? run.unknown('selection') : selected, input], site, at);
}

/** A `match` has the cell `input`, and the cell `result` once a clause has matched. */
export function matchMethod(match: Thing, name: string): Builtin<Value> {
  const [input, result] = [match.cells.get('input')!, match.cells.get('result')];
  return (args, site, at) => {
    const { run } = at;
    const selections: Selections = new Map();
    const handler = args.at(-1);
    if (['otherwise', 'exhaustive', 'run'].includes(name)) {
      if (!result && !handler) throw typeError(run);
      return result ?? call(handler!, [input], site, at);
    }
    if (result || !handler || (name !== 'with' && name !== 'when')) return match;
    const patterns = args.slice(0, -1);
    const guard = patterns.at(-1) instanceof Closure || name === 'when' ? patterns.pop() : undefined;
    const fits = name === 'when' || patterns.some((pattern) => matches(pattern, input, selections, site, at));
    if (!fits || (guard && !isTruthy(run, call(guard, [input], site, at), site))) return match;
    return run.make('match', [...match.cells, ['result', handle(handler, input, selections, site, at)]]);
  };
}

/** A call of the export `path` of ts-pattern. */
export function patternCall(path: string, args: readonly Value[], site: Node, at: Context): Value | undefined {
  const [first, second] = args;
  if (path === 'match' && first) return at.run.make('match', [['input', first]]);
  if (path === 'isMatching' && first && second) return new Known(matches(first, second, new Map(), site, at));
  return PREFIX.test(path) ? at.run.make('pattern', [['name', new Known(path.replace(PREFIX, ''))]], args) : undefined;
}
