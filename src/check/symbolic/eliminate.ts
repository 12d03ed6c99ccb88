import { all, among, any, type Condition, readBy } from '../../automaton/condition.js';
import { cached, once } from '../../automaton/lazy.js';
import type { Order, Variable } from '../../automaton/structure.js';
import type { Budget } from '../../explore/budget.js';
import { DEFAULT_BDD_LIMITS, Manager } from './bdd/manager.js';
import { type Bdd, ONE, ZERO } from './bdd/nodes.js';
import { Encoding } from './encoding.js';

/** The bits of a variable stay together, so each node of the result is a choice on one variable. */
function toCondition(encoding: Encoding, whole: Bdd): Condition {
  const { bdd, bits, variables } = encoding;
  const variableOf = new Map(bits.flatMap((own, variable) => own.map((bit) => [bit, variable])));
  const known = new Map<Bdd, Condition>([
    [ONE, true],
    [ZERO, false],
  ]);
  const convert = (f: Bdd): Condition =>
    cached(known, f, () => {
      const variable = variableOf.get(bdd.nodes.variable(f))!;
      const cube = bdd.cube(bits[variable]!);
      const valuesByRest = new Map<Bdd, number[]>();
      for (const value of variables[variable]!.values.keys()) {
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

/** Gives the condition under which some values of the inputs make another true. */
export function inputEliminator(
  variables: readonly Variable[],
  order: () => Order,
  budget: Budget,
): (condition: Condition) => Condition {
  const limits = { ...DEFAULT_BDD_LIMITS, siftFrom: Number.POSITIVE_INFINITY };
  const encoded = once(() => new Encoding(new Manager(budget, limits), variables, order()));
  return (condition) => {
    if (readBy([condition]).inputs.size === 0) return condition;
    const encoding = encoded();
    return encoding.bdd.briefly(() => toCondition(encoding, encoding.withoutInputs(encoding.of(condition))));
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
