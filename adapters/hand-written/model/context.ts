// The fields beside the state, as formulas and scenarios see them.
import { Unknown as NotKnown } from '../../../src/automaton/unknown.js';
import {
  ABSENT,
  Constant,
  isOpaque,
  kindsOf,
  listed,
  NULLISH,
  NUMBER,
  optionsOf,
  REFERENCE,
  Ref,
  type Slot,
  type Value,
} from '../../../src/code/interpret/index.js';
import { testsOf } from '../shape/candidates.js';
import { type Field, pathOf } from '../shape/fields.js';
import type { Machine } from '../shape/find.js';
import type { Precision } from '../steps/precision.js';
import type { Snapshot } from '../steps/snapshot.js';
import { valueAt } from '../steps/state.js';
import type { World } from '../steps/world.js';

const UNTRACKED = new NotKnown('is not tracked');
const NOT_KNOWN = new NotKnown('is given a value that is not known');

const isNumeric = ({ value, type }: Field) =>
  (type()?.kinds.join() ?? 'number') === 'number' && optionsOf(value).some((atom) => kindsOf(atom) & NUMBER);
const holdsCodeOrTask = ({ value }: Field) =>
  optionsOf(value).some((atom) => atom instanceof Ref && atom.kind !== 'object' && atom.kind !== 'foreign');

/** Whether a field has few values, is a number, or is something that the code asks to be there. */
function isShown(field: Field, { survey }: Machine): boolean {
  const hasFewValues = listed(field.value)?.every((atom) => atom instanceof Constant);
  if (holdsCodeOrTask(field)) return false;
  if (!field.changes && field.children.every((child) => !child.changes))
    return isNumeric(field) || (!!hasFewValues && !!field.type()?.values.length);
  return (
    hasFewValues ||
    isNumeric(field) ||
    testsOf(field, survey.usage).length > 0 ||
    field.children.some((child) => child.changes && isShown(child, { survey } as Machine))
  );
}

/** The fields that formulas read as `context.name`. Those of the object that holds the state count as the machine's own. */
export function contextOf(machine: Machine): Map<string, Field> {
  const { roots, state, survey } = machine;
  const statePath = pathOf(state);
  const { subject } = survey;
  // What a render has copied from a cell is not a field of its own.
  const isCopy = (field: Field) =>
    !field.changes &&
    !field.children.some(({ changes }) => changes) &&
    field.root.kind === 'box' &&
    survey.world.hasAfterStep;
  const outer = roots.filter((field) => subject.holds(field.node) && !isCopy(field));
  const fields = [...outer, ...statePath.flatMap(({ children }) => children)];
  const context = new Map<string, Field>();
  for (const field of fields.filter((one) => one.name && !statePath.includes(one) && isShown(one, machine))) {
    context.set(
      context.has(field.name)
        ? pathOf(field)
            .map(({ name }) => name)
            .join('_')
        : field.name,
      field,
    );
  }
  return context;
}

/** The slots to track for a field to be known. */
export function slotsFor(field: Field, machine: Machine): Slot[] {
  const inside = field.children.filter((child) => isShown(child, machine)).flatMap((child) => slotsFor(child, machine));
  return [
    ...new Set([
      ...pathOf(field)
        .filter(({ changes }) => changes)
        .flatMap(({ slots }) => slots),
      ...inside,
    ]),
  ];
}

export class ContextReader {
  constructor(
    private readonly machine: Machine,
    private readonly world: World,
    private readonly precision: Precision,
  ) {}

  read(field: Field, snapshot: Snapshot): unknown {
    const { world, precision } = this;
    const root = world.own(field.root);
    let isTracked = true;
    const value = valueAt({ root, keys: field.keys }, (ref, key) => {
      const cell = ref.cell(key);
      if (ref.role !== 'summary' && precision.tracks(cell))
        return snapshot.objects.get(ref)?.get(key) ?? (ref.role === 'single' ? world.baseOf(cell) : ABSENT);
      isTracked &&= !field.changes;
      return world.read(ref.role === 'single' ? ref : ref.site.summary, key);
    });
    return (
      this.shown(field, value, snapshot) ??
      (value instanceof Constant && !isOpaque(value) ? value.value : isTracked ? NOT_KNOWN : UNTRACKED)
    );
  }

  /** An object is shown by its parts that are, and so as `{}` if all that is known is that it is there. */
  private shown(field: Field, value: Value, snapshot: Snapshot): object | undefined {
    if (value instanceof Constant || kindsOf(value) & (NULLISH | ~REFERENCE)) return undefined;
    const children = field.children.filter((child) => isShown(child, this.machine));
    return Object.fromEntries(children.map((child) => [child.name, this.read(child, snapshot)]));
  }
}
