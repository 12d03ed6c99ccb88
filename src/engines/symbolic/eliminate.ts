import { all, among, any, type Condition, input, negated, readBy } from '../../automaton/condition.js';
import { cached, once } from '../../automaton/lazy.js';
import type { Order, Variable } from '../../automaton/structure.js';
import type { Budget } from '../../explore/budget.js';
import { DEFAULT_BDD_LIMITS, Manager } from './bdd/manager.js';
import { type Bdd, ONE, ZERO } from './bdd/nodes.js';
import { Encoding } from './encoding.js';

/** The bits of a variable stay together, so each node of the result is a choice on one variable. `sizes` count the values that are in use. */
export function toCondition(
  encoding: Encoding,
  whole: Bdd,
  sizes = encoding.variables.map(({ values }) => values.length),
): Condition {
  const { bdd, bits } = encoding;
  const variableOf = new Map(bits.flatMap((own, variable) => own.map((bit) => [bit, variable])));
  const inputOf = new Map(Array.from(encoding.inputBits, ([name, bit]) => [bit, name]));
  const known = new Map<Bdd, Condition>([
    [ONE, true],
    [ZERO, false],
  ]);
  const convert = (f: Bdd): Condition =>
    cached(known, f, () => {
      const name = inputOf.get(bdd.nodes.variable(f));
      if (name !== undefined) {
        const [low, high] = [convert(bdd.nodes.low(f)), convert(bdd.nodes.high(f))];
        return any([all([input(name), high]), all([negated(input(name)), low])]);
      }
      const variable = variableOf.get(bdd.nodes.variable(f))!;
      const cube = bdd.cube(bits[variable]!);
      const valuesByRest = new Map<Bdd, number[]>();
      for (let value = 0; value < sizes[variable]!; value++) {
        cached(valuesByRest, bdd.andExists(f, encoding.is(variable, value), cube), () => []).push(value);
      }
      return any(
        [...valuesByRest].map(([rest, values]) =>
          all([valuesByRest.size === 1 || among(variable, values), convert(rest)]),
        ),
      );
    });
  return convert(whole);
}

/** The condition under which some values of the inputs, apart from those that are `given`, make another true. */
export type InputEliminator = (condition: Condition, given?: readonly string[]) => Condition;

export function inputEliminator(variables: readonly Variable[], order: () => Order, budget: Budget): InputEliminator {
  const limits = { ...DEFAULT_BDD_LIMITS, siftFrom: Number.POSITIVE_INFINITY };
  const encoded = once(() => new Encoding(new Manager(budget, limits), variables, order()));
  return (condition, given = []) => {
    const free = [...readBy([condition]).inputs].filter((name) => !given.includes(name));
    if (free.length === 0) return condition;
    const encoding = encoded();
    const { bdd, inputBits } = encoding;
    return bdd.briefly(() => {
      const whole = encoding.of(condition);
      return toCondition(encoding, bdd.exists(whole, bdd.cube(free.map((name) => inputBits.get(name)!))));
    });
  };
}

/** Tells whether a condition can be true. */
export function possibilityTest(
  variables: readonly Variable[],
  order: Order,
  budget: Budget,
): (condition: Condition) => boolean {
  const encoded = once(() => new Encoding(new Manager(budget), variables, order));
  return (condition) => (typeof condition === 'boolean' ? condition : encoded().of(condition) !== ZERO);
}
