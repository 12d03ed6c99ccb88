import type { Memory, State } from '../../../src/automaton/automaton.js';
import type { Environment } from '../../../src/automaton/model.js';
import { Unknown } from '../../../src/automaton/unknown.js';
import { functionOf } from '../code/nodes.js';
import { isNumeric } from '../code/types.js';
import { type Field, pathOf, varies } from '../shape/fields.js';
import type { Subject } from '../shape/subject.js';
import type { Store } from './store.js';

const UNTRACKED = new Unknown('is not tracked');
const NOT_KNOWN = new Unknown('is given a value that is not known');

function isShown(field: Field): boolean {
  if (field.role !== 'constant') return varies(field) && !field.use.holdsTimer;
  const isCode = field.declarations.some(functionOf);
  return !isCode && (field.values !== undefined || isNumeric(field.types));
}

/** The fields that formulas read as `context.name`. Those of the object that holds the state count as the machine's own. */
export function contextOf({ root, statePath }: Subject): Map<string, Field> {
  const fields = [root, ...statePath].flatMap((holder) => [...holder.children.values()]);
  const shown = fields.filter((field) => !statePath.includes(field) && isShown(field));
  const context = new Map<string, Field>();
  for (const field of shown)
    context.set(
      context.has(field.name)
        ? pathOf(field)
            .map(({ name }) => name)
            .join('_')
        : field.name,
      field,
    );
  return context;
}

/** The fields whose values are kept between steps. The state and the handles of timers always are. */
export function trackedFields(
  { fields, statePath }: Subject,
  context: ReadonlyMap<string, Field>,
  { unknownFields, guards }: Environment,
): Set<Field> {
  const ignored = [...unknownFields.keys()].map((name) => context.get(name));
  const isDropped = (field: Field) =>
    pathOf(field).some((one) => ignored.includes(one)) ||
    (guards === 'free' && field.role !== 'record' && varies(field));
  const isEssential = (field: Field) => statePath.includes(field) || field.use.holdsTimer;
  return new Set(fields.filter((field) => field.role !== 'loose' && (isEssential(field) || !isDropped(field))));
}

export function memoryOf(context: ReadonlyMap<string, Field>, store: Store): Memory {
  const positions = new Map(store.fields.map((field, index) => [field, index]));
  const shownValue = (field: Field, state: State): unknown => {
    const index = positions.get(field);
    const value = index === undefined ? UNTRACKED : store.read(state, index, NOT_KNOWN);
    if (typeof value !== 'object' || value === null || value instanceof Unknown) return value;
    if (Object.getPrototypeOf(value) !== Object.prototype) return NOT_KNOWN;
    return Object.fromEntries(
      [...field.children.values()].filter(isShown).map((child) => [child.name, shownValue(child, state)]),
    );
  };
  return {
    read: (state) => Object.fromEntries([...context].map(([name, field]) => [name, shownValue(field, state)])),
    field: (state, name) => (context.has(name) ? shownValue(context.get(name)!, state) : undefined),
  };
}
