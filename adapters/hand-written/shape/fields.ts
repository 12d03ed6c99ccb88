// The fields of a machine: what can be reached from its instance, its variables and its state cells.
import { once } from '../../../src/automaton/lazy.js';
import {
  type Cell,
  CONTENT,
  ifPresent,
  isInternal,
  joinAll,
  type Key,
  optionsOf,
  Ref,
  type Slot,
  UNDEFINED,
  type Value,
} from '../../../src/code/interpret/index.js';
import {
  type DeclaredType,
  declaredTypeOf,
  isInLibrary,
  type Syntax,
  sourceTextOf,
  walk,
} from '../../../src/code/ir/syntax.js';
import { typeOfParameter } from '../steps/arguments.js';
import type { World } from '../steps/world.js';

const DEEPEST = 3;
const MOST_CHILDREN = 200;

export interface Field {
  /** Empty for a store, whose properties go by their own names. */
  readonly name: string;
  readonly parent: Field | undefined;
  readonly children: Field[];
  readonly root: Ref;
  readonly keys: readonly Key[];
  readonly slots: readonly Slot[];
  /** Every value that it ever has. */
  readonly value: Value;
  /** Whether a step writes it, or what holds it. */
  readonly changes: boolean;
  /** Where its root is made. */
  readonly node: Syntax;
  type(): DeclaredType | undefined;
}

export const pathOf = (field: Field): Field[] => [...(field.parent ? pathOf(field.parent) : []), field];
export const displayName = (field: Field): string =>
  pathOf(field)
    .map(({ name }) => name)
    .filter((name) => name)
    .join('.');
export const withDescendants = (field: Field): Field[] => [field, ...field.children.flatMap(withDescendants)];

const nameOf = (key: Key) => (typeof key === 'symbol' ? (key.description ?? 'symbol') : key.replace(/^#/, ''));
const isData = (atom: Value): atom is Ref =>
  atom instanceof Ref && atom.kind === 'object' && !atom.site.details.cellKey;
const expectedTypeOf = (node: Syntax | undefined) => node && sourceTextOf(node).expectedTypeOf?.(node);

function typeOfRoot({ site }: Ref): DeclaredType | undefined {
  const { variable, context, node, cellKey } = site.details;
  if (cellKey) return expectedTypeOf(context?.type === 'CallExpression' ? context : undefined);
  if (!variable) return node && typeOfParameter(node);
  let named: Syntax | undefined;
  walk(variable.node, (part) => {
    if (part.type === 'Identifier' && part.name === variable.name) named ??= part;
  });
  return named && declaredTypeOf(named);
}

class FieldFinder {
  constructor(private readonly world: World) {}

  all(): Field[] {
    const { machine, setting, made, background, held } = this.world;
    const seen = new Set([...background.entries.keys()].map(({ ref }) => ref));
    const roots = [...new Set([...made, ...seen, ...this.world.stores.map(({ cell }) => cell)])].filter((ref) => {
      const { node, cellKey, context } = ref.site.details;
      const isCell = cellKey ? context : ref.kind === 'box' && node && !isInLibrary(node);
      return ref.role === 'single' && isCell && (setting.subject.ownsModule || made.includes(ref));
    });
    const own = machine && !held ? this.childrenOf(undefined, machine, [machine], new Set([machine])) : [];
    const variables = roots
      .sort((a, b) => a.site.place!.start - b.site.place!.start)
      .map((root) => {
        const { cellKey: key = CONTENT, name = '' } = root.site.details;
        const isStore = this.world.stores.some(({ cell }) => cell === root);
        const seed = {
          name: isStore ? '' : name,
          parent: undefined,
          root,
          keys: [key],
          node: root.site.place!,
          type: once(() => typeOfRoot(root)),
        };
        return this.field(seed, [root.cell(key)], new Set(machine && [machine]));
      });
    return [...own, ...variables];
  }

  private field(
    seed: Omit<Field, 'children' | 'slots' | 'value' | 'changes'>,
    cells: Cell[],
    above: ReadonlySet<Ref>,
  ): Field {
    const entries = cells.map((cell) => this.world.background.entry(cell));
    const value = joinAll(entries.map((entry) => ifPresent(entry.value) ?? UNDEFINED))!;
    const changes = !!seed.parent?.changes || entries.some(({ isWritten }) => isWritten);
    const field: Field = { ...seed, children: [], slots: [...new Set(cells.map(({ slot }) => slot))], value, changes };
    const holders = optionsOf(value)
      .filter(isData)
      .filter((ref) => !above.has(ref));
    if (seed.keys.length <= DEEPEST)
      field.children.push(...this.childrenOf(field, seed.root, holders, new Set([...above, ...holders])));
    return field;
  }

  private childrenOf(parent: Field | undefined, root: Ref, holders: readonly Ref[], above: ReadonlySet<Ref>): Field[] {
    const { subject } = this.world.setting;
    const hasValue = (ref: Ref, key: Key) => !isInternal(key) && ifPresent(this.world.read(ref, key));
    const keys = [...new Set(holders.flatMap((ref) => [...ref.cells.keys()].filter((key) => hasValue(ref, key))))];
    return keys.slice(0, MOST_CHILDREN).map((key) => {
      const type = once(() => {
        const member = parent ? undefined : subject.memberNamed?.(key);
        const owners = [
          parent ? parent.type() : subject.memberNamed && declaredTypeOf(subject.node),
          ...holders.map(({ site }) => expectedTypeOf(site.details.node)),
        ];
        const declared = owners.map((one) => one?.property(String(key))).find((one) => one);
        return declared ?? (member && declaredTypeOf(member));
      });
      const seed = {
        name: nameOf(key),
        parent,
        root,
        keys: [...(parent?.keys ?? []), key],
        node: parent?.node ?? subject.memberNamed?.(key) ?? subject.node,
        type,
      };
      return this.field(
        seed,
        holders.map((ref) => ref.cell(key)),
        above,
      );
    });
  }
}

/** The outermost fields, each with those inside it. */
export const fieldsOf = (world: World): Field[] => new FieldFinder(world).all();
