import type { Call, Native } from '../interpret/contracts.js';
import { UNDEFINED, type Value } from '../interpret/values.js';

/**
 * One built-in: a JavaScript expression, which the interpreter evaluates like any other, or a function of kripkit's.
 * An expression may name any other row. `Array#push` is a method, `Object.keys` a member, and `Promise()` what
 * calling `Promise` does. A name with `$` is for other rows, and one with `%` is what the lowering calls it.
 */
export type Row = string | Native | { acts: Native };
export type Rows = Readonly<Record<string, Row>>;

export const argument = ({ args, more }: Call, index: number): Value => args[index] ?? more ?? UNDEFINED;

export const SAME: Row = '(value) => value';
