// Where the state is, and making it definite at the end of a step.
import {
  ABSENT,
  type Atom,
  Constant,
  cases,
  ifPresent,
  type Key,
  kindsOf,
  NULLISH,
  openKindsOf,
  type Path,
  type Place,
  partition,
  REFERENCE,
  REST,
  Ref,
  split,
  UNDEFINED,
  Unknown,
  unknown,
  type Value,
  valueOfType,
} from '../../../src/code/interpret/index.js';
import { IS_NULLISH } from '../../../src/code/interpret/lattice.js';
import { type Domain, type Member, OTHER } from '../shape/domain.js';
import { openObject } from './arguments.js';

/** A way from a single object to a field. */
export interface Address {
  readonly root: Ref;
  readonly keys: readonly Key[];
}

export interface StateField extends Address {
  readonly name: string;
  readonly domain: Domain;
  /** Whether code outside the machine could assign it. */
  readonly isPublic: boolean;
  /** Set where the state is only whether something is held: the members for nothing and for something. */
  readonly presence?: readonly [empty: Member, held: Member] | undefined;
}

type Read = (ref: Ref, key: Key) => Value;

/** The value at an address, where each object on the way is one definite object. */
export function valueAt({ root, keys }: Address, read: Read): Value {
  let value: Value = root;
  for (const key of keys) {
    if (!(value instanceof Ref) || value.kind === 'foreign') return value instanceof Constant ? UNDEFINED : unknown();
    const own = read(value, key);
    value = own !== ABSENT ? own : ifPresent(read(value, REST)) ? unknown() : UNDEFINED;
  }
  return value;
}

/** The state that a value is, if it is definite. */
export function memberOf({ domain, presence }: StateField, value: Value): Member | undefined {
  if (presence)
    return kindsOf(value) & NULLISH || (value instanceof Constant && !value.value)
      ? value instanceof Unknown && kindsOf(value) & ~NULLISH
        ? undefined
        : presence[0]
      : presence[1];
  return value instanceof Unknown ? undefined : domain.add(value);
}

/** One object of its own for what a summary stands for, so that its state can be one value. */
function materialise(path: Path, summary: Ref): Ref {
  const ref = path.allocate(
    summary.site,
    path.keys(summary).map((key) => [key, path.read(summary, key)]),
  );
  path.aliased = [...path.aliased, ref];
  return ref;
}

/** The states that an unknown may be. */
function statesFor(path: Path, value: Value, { domain }: StateField): Atom[] {
  const view = path.view(value);
  const fitting = domain.members
    .map(({ atom }) => atom)
    .filter((atom) => partition(view, { surely: 0, values: [atom] })[0]);
  const isOfObjects = fitting.some((atom) => atom instanceof Ref);
  return [...new Set([...fitting, ...((domain.isOpen && !isOfObjects) || fitting.length === 0 ? [OTHER] : [])])];
}

export class Definite {
  constructor(
    private readonly state: StateField,
    private readonly at: Place,
    /** Told when the state is given a value that is not known. */
    private readonly onUnknown: (value: Value) => void,
  ) {}

  /** A path for each state that the machine may be in. */
  paths(path: Path): Path[] {
    return this.below(path, this.state.root, 0);
  }

  private below(given: Path, holder: Ref, depth: number): Path[] {
    const { keys, presence, name } = this.state;
    const key = keys[depth]!;
    const isLast = depth === keys.length - 1;
    const stored = given.read(holder, key);
    if (isLast && presence)
      return split(given, stored, IS_NULLISH, { name, isNegated: true }).filter((path) => path !== undefined);
    return cases(given, stored, true).flatMap(({ path, atom }): Path[] => {
      const rest = atom === ABSENT ? ifPresent(path.view(path.read(holder, REST))) : undefined;
      const type = rest instanceof Unknown ? rest.type?.property(String(key)) : undefined;
      const isForeign = atom instanceof Ref && atom.kind === 'foreign' && !isLast;
      if (!atom || rest || isForeign)
        return this.guess(path, holder, depth, atom ? valueOfType(type, { name }) : stored);
      if (isLast || !(atom instanceof Ref)) return [path];
      if (atom.role !== 'summary') return this.below(path, atom, depth + 1);
      const own = materialise(path, atom);
      path.write(holder, key, own);
      return this.below(path, own, depth + 1);
    });
  }

  private guess(path: Path, holder: Ref, depth: number, value: Value): Path[] {
    const { keys, name } = this.state;
    const view = path.view(value);
    if (depth < keys.length - 1) {
      const type = view instanceof Unknown ? view.type : undefined;
      const own = openKindsOf(view) & REFERENCE ? openObject(path, this.at, [], type) : undefined;
      path.write(holder, keys[depth]!, own ?? UNDEFINED);
      return own ? this.below(path, own, depth + 1) : [path];
    }
    this.onUnknown(value);
    const any = new Unknown(
      { options: statesFor(path, value, this.state), open: 0 },
      { name, sources: view instanceof Unknown ? view.sources : undefined },
    );
    return cases(path, any, true).map(({ path: chosen, atom }) => {
      chosen.write(
        holder,
        keys[depth]!,
        atom instanceof Constant ? new Constant(atom.value, undefined, atom.name) : atom!,
      );
      return chosen;
    });
  }
}
