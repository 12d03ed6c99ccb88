// Functions of primitives. With constants the real one is called; otherwise only the kind of the result is known.
import { newArray } from '../interpret/arrays.js';
import type { Call, Interpreter, Native, Outcome } from '../interpret/contracts.js';
import { joinAll, optionsOf } from '../interpret/lattice.js';
import { constantsIn, unknownResult } from '../interpret/operators.js';
import { ANY, BOOLEAN, computed, Kinds, NUMBER, Ref, STRING, unknown, type Value } from '../interpret/values.js';
import { lastName, type Primitive } from '../ir/syntax.js';
import { LONGEST_STRING } from '../project/operators.js';
import type { Rows } from './rows.js';

type Real = (this: unknown, ...args: never[]) => unknown;

const LIST = Kinds.object;

/** The real values that a value may be. A regular expression that keeps no position counts. */
function realValues({ path }: Call, value: Value, keepsNoPosition: boolean): unknown[] | undefined {
  const view = path.view(value);
  const node = view instanceof Ref && view.kind === 'regexp' ? view.site.details.node : undefined;
  const literal = node?.type === 'Literal' ? node.regex : undefined;
  if (!literal) return constantsIn(path, value)?.map((constant) => constant.value);
  // A pattern with a repeated group may take exponential time.
  const isRisky = /\)[*+{]/.test(literal.pattern) || (keepsNoPosition && /[gy]/.test(literal.flags));
  return isRisky ? undefined : [new RegExp(literal.pattern, literal.flags)];
}

function evaluate(call: Call, real: Real, operands: readonly Value[]): Value | undefined {
  const [self, ...args] = operands.map((operand, i) => realValues(call, operand, i === 0));
  if (!self || call.more || !args.every((arg) => arg?.length === 1)) return undefined;
  const given = args.map((arg) => arg![0]);
  if (given.some((arg) => typeof arg === 'number' && arg > LONGEST_STRING) && typeof self[0] === 'string')
    return undefined;
  const results = self.map((one) => {
    const result = real.apply(one, given as never[]);
    if (Array.isArray(result)) return 'index' in result ? undefined : newArray(call.path, call, result.map(computed));
    return Object(result) === result || String(result).length > LONGEST_STRING
      ? undefined
      : computed(result as Primitive);
  });
  return results.includes(undefined) ? undefined : joinAll(results);
}

const pure =
  (real: Real, kinds: number, usesSelf: boolean): Native =>
  (call: Call, it: Interpreter): Value | Outcome[] => {
    const operands = [usesSelf ? call.self : computed(undefined), ...call.args];
    const isGivenCode = call.args.some((arg) =>
      optionsOf(call.path.view(arg)).some((atom) => atom instanceof Ref && atom.kind === 'function'),
    );
    if (isGivenCode && usesSelf) return it.call({ ...call, callee: it.library.global('$replacing') });
    try {
      const value = evaluate(call, real, operands);
      if (value) return value;
    } catch {
      // What the real function refuses is left unknown.
    }
    const name = lastName(call.frame.context ?? call.node);
    const hasObject = operands.some((operand) =>
      optionsOf(call.path.view(operand)).some((atom) => atom instanceof Ref),
    );
    if (kinds === LIST) return newArray(call.path, call, [], unknown(STRING));
    return hasObject ? unknown(kinds, { name }) : unknownResult(it, real.name, operands, kinds, name);
  };

/** Rows for some functions of a real object, by the kinds of their results. */
function rowsOf(prefix: string, owner: object, groups: [kinds: number, names: string][]): Rows {
  const rows = groups.flatMap(([kinds, names]) =>
    names.split(' ').map((name) => [prefix + name, pure(Reflect.get(owner, name), kinds, prefix.endsWith('#'))]),
  );
  return Object.fromEntries(rows);
}

const MATH =
  'abs ceil floor round trunc sign min max pow sqrt cbrt exp log log2 log10 hypot sin cos tan atan2 imul clz32 fround';

export const PRIMITIVES: Rows = {
  ...rowsOf('String#', String.prototype, [
    [
      STRING,
      'charAt concat normalize padStart padEnd repeat replace replaceAll slice substr substring toString valueOf',
    ],
    [STRING, 'toLowerCase toUpperCase toLocaleLowerCase toLocaleUpperCase trim trimStart trimEnd'],
    [NUMBER, 'charCodeAt indexOf lastIndexOf search localeCompare'],
    [BOOLEAN, 'includes startsWith endsWith'],
    [ANY, 'at codePointAt match'],
    [LIST, 'split'],
  ]),
  ...rowsOf('RegExp#', RegExp.prototype, [[BOOLEAN, 'test']]),
  ...rowsOf('Math.', Math, [[NUMBER, MATH]]),
  ...rowsOf('Number.', Number, [
    [BOOLEAN, 'isFinite isInteger isNaN isSafeInteger'],
    [NUMBER, 'parseInt parseFloat'],
  ]),
  ...rowsOf('String.', String, [[STRING, 'fromCharCode fromCodePoint']]),
  ...rowsOf('', globalThis, [
    [NUMBER, 'parseInt parseFloat'],
    [BOOLEAN, 'isNaN isFinite'],
    [STRING, 'encodeURIComponent encodeURI'],
  ]),
  'String()': pure(String, STRING, false),
  'Number()': pure(Number, NUMBER, false),
  'Math.random': () => unknown(NUMBER, { name: 'random' }),
  'Math.PI': String(Math.PI),
  'Number.MAX_SAFE_INTEGER': String(Number.MAX_SAFE_INTEGER),
  'Number.MIN_SAFE_INTEGER': String(Number.MIN_SAFE_INTEGER),
  'Number.POSITIVE_INFINITY': 'Infinity',
  'Number.NEGATIVE_INFINITY': '-Infinity',
  'Number#toString': 'function (radix) { return radix === undefined ? String(this) : String($unknown()); }',
  'Number#toFixed': pure(Number.prototype.toFixed, STRING, true),
  $replacing: '(_, fn) => { while ($unknown()) fn(...$unknown()); return String($unknown()); }',
};
