import type * as Zod from 'zod';
import { isRecord } from '../../src/automaton/records.js';

export const MAX_COPIES = 1_000_000;

/** Memory is kept field by field, so an instance would lose its methods. */
const isPlainRecord = (value: unknown) =>
  isRecord(value) && Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value) === null;

/** The shapes of the models. With `purpose` 'publish' they are plain enough to turn into a JSON Schema. */
export function modelSchemas(z: typeof Zod, purpose: 'validate' | 'publish') {
  const name = z.string().min(1);
  const names = z.array(name);
  const description = z.string().optional();

  // Zod's own records pass over the key `__proto__`, which is a name like any other here.
  const byName = <T>(value: Zod.ZodType<T>): Zod.ZodType<Record<string, T>> =>
    purpose === 'publish'
      ? z.record(name, value)
      : z
          .preprocess((given) => (isRecord(given) ? new Map(Object.entries(given)) : given), z.map(name, value))
          .transform((entries) => Object.fromEntries(entries));

  const published = (id: string) => (purpose === 'publish' ? { id } : {});

  const header = {
    $schema: z.string().optional(),
    version: z.literal(1).optional().describe('The version of the format.'),
    name: name.optional().describe('What reports call the model.'),
    description,
  };

  const mealyState = z.strictObject({
    entry: names.optional().describe('Actions performed whenever a transition enters the state.'),
    final: z.boolean().optional().describe('A label only: the automaton may go on.'),
    nested: z
      .lazy((): Zod.ZodType => mealyPart)
      .optional()
      .describe('An automaton inside this state. Its states are named outer.inner.'),
    description,
  });

  const mealyPart = z
    .strictObject({
      ...header,
      kind: z.literal('mealy').optional(),
      initial: name,
      inputs: names.optional().describe('Boolean variables that the environment sets at every step.'),
      events: names.optional().describe('Events of the alphabet beside those on transitions.'),
      actions: names.optional().describe('Actions that formulas may name although nothing performs them.'),
      states: byName(mealyState.nullable().transform((state) => state ?? {})).meta(published('states')),
      transitions: z
        .array(
          z.strictObject({
            from: name,
            event: name,
            guard: z.string().optional().describe('A Boolean formula over the inputs, state(…) and count(…).'),
            actions: names.optional(),
            to: name,
            description,
          }),
        )
        .default([]),
    })
    .meta(published('automaton'));

  const copies = z
    .union([z.int().min(1).max(MAX_COPIES), z.literal('any')])
    .optional()
    .describe('How many alike automata this is. An event that it mentions is taken by one of them.');

  const nameOrNames = z.union([name, names.min(1)]).transform((given) => [given].flat());
  const callable = z.custom((given) => typeof given === 'function', 'must be a function');

  return {
    mealy: mealyPart.extend({ kind: z.literal('mealy') }),
    network: z.strictObject({
      ...header,
      kind: z.literal('network'),
      inputs: names.optional().describe('Inputs are shared by name, wherever they are declared.'),
      components: byName(mealyPart.extend({ copies })).describe(
        'An event is taken together by all components that mention it.',
      ),
    }),
    kripke: z.strictObject({
      ...header,
      kind: z.literal('kripke'),
      logic: z.enum(['two-valued', 'four-valued']).optional(),
      initial: nameOrNames.describe('A property must hold in every initial state.'),
      props: names.optional().describe('The propositions. Without it, those that the states list.'),
      states: byName(names.nullable().transform((labels) => labels ?? [])).describe(
        'The propositions that are true in each state. A four-valued model may also list "!p".',
      ),
      transitions: z.array(z.tuple([name, name])).default([]),
    }),
    'x-machine': z.strictObject({
      ...header,
      kind: z.literal('x-machine'),
      initial: name,
      states: names.optional(),
      final: names.optional(),
      memory: z.custom(isPlainRecord, 'must be an object, and not an instance of a class: put that in a field'),
      events: z.array(z.looseObject({ type: name })),
      outputs: names.optional(),
      functions: byName(callable),
      transitions: z.array(z.strictObject({ from: name, fn: name, to: name, description })),
    }),
  };
}
