// One machine under one set of options: how it starts, and all that its searches have found out.
import { cached } from '../../../src/automaton/lazy.js';
import type { Environment } from '../../../src/automaton/model.js';
import {
  ABSENT,
  type Cell,
  type Host,
  type Interpreter,
  initialValueOf,
  join,
  type Key,
  type Library,
  type Memory,
  type Outcome,
  optionsOf,
  type Path,
  type Place,
  Ref,
  Site,
  TOP,
  UNCHANGED,
  unknown,
  type Value,
} from '../../../src/code/interpret/index.js';
import { isSameAtom } from '../../../src/code/interpret/lattice.js';
import { MADE, Unknown } from '../../../src/code/interpret/values.js';
import type { FunctionCode } from '../../../src/code/ir/ir.js';
import { placeOf, type Syntax } from '../../../src/code/ir/syntax.js';
import { Background, writtenCells } from './background.js';
import type { Scope } from './scope.js';
import type { Snapshot } from './snapshot.js';
import { type Address, memberOf, type StateField, valueAt } from './state.js';

/** What a style may use as it starts a machine or calls it. */
export interface Driver {
  readonly it: Interpreter;
  readonly world: World;
  readonly at: Place;
  call(path: Path, callee: Value, self: Value, args: readonly Value[], more?: Value): Outcome[];
}

/** A way for outside code to call the machine. */
export interface Entry {
  readonly name: string;
  readonly node: Syntax;
  readonly parameters: readonly Syntax[];
  readonly code?: FunctionCode | undefined;
  /** Set where one of the parameters must be the event. */
  readonly dispatches?: boolean;
  /** Set where its one argument is the event's payload. */
  readonly takesPayload?: boolean;
  /** Set where its arguments are kept, as the props of a component are. */
  readonly takesProps?: boolean;
  fire(driver: Driver, path: Path, args: readonly Value[], more: Value | undefined): Outcome[];
}

/** A piece of code that may be a machine, in one of the styles that are read. */
export interface Subject {
  readonly name: string;
  /** Other names that choose it. */
  readonly aliases: readonly string[];
  readonly node: Syntax;
  readonly files: ReadonlySet<string | undefined>;
  /** The parameters that it is made with. */
  readonly parameters?: readonly Syntax[];
  /** Whether the variables of its file are its own. */
  readonly ownsModule?: boolean;
  /** The function whose outermost loops take a step for each turn. */
  readonly turns?: FunctionCode;
  /** The classes or functions that it is made of, and that are no machines beside it. */
  readonly parts?: readonly Syntax[];
  /** Whether its state is what its one entry returns, so that it need never be tested. */
  readonly returnsState?: boolean;
  /** Whether the variable or the cell that is made at a node is the machine's own. */
  holds(node: Syntax): boolean;
  /** The declaration of a field of its instance. */
  memberNamed?(key: Key): Syntax | undefined;
  isPublic?(key: Key): boolean;
  /** The argument for a parameter that takes a state, where each state is a class. */
  stateObjectFor?(driver: Driver, path: Path, parameter: Syntax): Value | undefined;
  /** Makes the machine, and gives what outside code then holds. */
  start(driver: Driver, path: Path, input: object | undefined): Outcome[];
  /** Asked again whenever more is known. */
  entries(world: World): Entry[];
}

export interface Store {
  readonly cell: Ref;
  /** Without it, the events are the functions in the cell. */
  readonly events: Ref | undefined;
}

const MOST_ALIGNED = 8;
/** Tasks and promises come and go, so even the first is kept only while something leads to it. */
const passes = ({ kind }: Site) => kind === 'task' || kind === 'promise';
const HANDLE = new Site('box', { name: 'result' });

export interface Observer extends Required<Pick<Host, 'reads' | 'wrote' | 'compared' | 'tested'>> {
  called(at: Place, code: FunctionCode): void;
  /** A function is handed to code that is not read. */
  registers(at: Place): void;
}

export interface Setting {
  readonly subject: Subject;
  readonly library: Library;
  readonly scope: Scope;
  /** The stores that were made as the modules loaded. */
  readonly stores: readonly Store[];
  /** Whether code beside the machine may change a cell that a module made. */
  isShared(cell: Cell): boolean;
  readonly options: Partial<Environment>;
  /** The world in which the entries and the fields were found. */
  readonly surveyed?: World;
  /** Told of each read, write and test, while the shape of the machine is being found. */
  readonly observer?: Observer;
}

export class World {
  readonly background = new Background((cell) => this.before(cell));
  /** Its one cell has what outside code holds. */
  readonly handle = new Ref(HANDLE, 'single');
  readonly stores: Store[];
  /** The sites of the promises that outside code holds. */
  readonly exposed = new Set<Site>();
  readonly notices = new Set<string>();
  readonly assumptions = new Set<string>();
  /** Every input that has been asked. */
  readonly inputs = new Set<string>();
  /** The objects that were made as it started. */
  readonly made: Ref[] = [];
  /** The slots whose tracking might make the values of tracked cells known. */
  readonly blurredBy = new Set<string>();
  /** The awaited helpers that only sleep. */
  readonly sleepers = new Set<string>();
  /** Whether a library has work to do after each step. */
  hasAfterStep = false;
  starts: readonly Path[] = [];
  /** The instance, for a machine that is one. */
  machine: Ref | undefined;
  /** For a reducer: the box that has its state. */
  held: Ref | undefined;
  hasNoKnownStart = false;
  /** The slots that were given up since they keep taking new values. */
  readonly growing = new Set<string>();
  state: StateField | undefined;
  private readonly firstMade = new Map<Site, Ref[]>();
  private readonly base = new Map<Cell, Value>();

  constructor(readonly setting: Setting) {
    this.stores = [...setting.stores];
  }

  /** The objects as the machine finds them when it starts. */
  get startMemory(): Memory {
    const values = new Map<Cell, Value>();
    const read = (cell: Cell) => values.get(cell) ?? values.set(cell, this.before(cell)).get(cell)!;
    return {
      ...UNCHANGED,
      read,
      tracksInput: (name) => this.tracksInput(name),
      refFor: (site, path) => this.refFor(site, path),
    };
  }

  /** This world's own for an object of the survey's. */
  own(ref: Ref): Ref {
    const { surveyed } = this.setting;
    if (ref.site === HANDLE) return this.handle;
    return this.firstMade.get(ref.site)?.[surveyed?.firstMade.get(ref.site)?.indexOf(ref) ?? -1] ?? ref;
  }

  /** The first objects of a site are the same however the machine starts, so that a field has one address. */
  private refFor(site: Site, path: Path): Ref | undefined {
    const refs = cached(this.firstMade, site, () => []);
    const free = refs.find((ref) => ref.role === 'fresh' && path.read(ref, MADE) === ABSENT);
    if (free || refs.length >= MOST_ALIGNED || passes(site) || this.starts.length > 0) return free;
    refs.push(new Ref(site));
    return refs.at(-1);
  }

  placeAt(node: Syntax): Place {
    return { node, frame: TOP };
  }

  notice(node: Syntax, what: string): void {
    const place = placeOf(node);
    this.notices.add(`The code${place ? ` at ${place.file}:${place.line}` : ''} ${what}.`);
  }

  tracksInput(name: string): boolean {
    this.inputs.add(name);
    return this.setting.options.observed?.input(name) ?? false;
  }

  /** What a cell of a single object has in a snapshot that does not list it. */
  baseOf(cell: Cell): Value {
    if (!this.base.has(cell)) this.base.set(cell, this.before(cell));
    return this.base.get(cell)!;
  }

  /** What is at an address in a state, if it is tracked all the way. */
  valueIn({ objects }: Snapshot, address: Address): Value {
    return valueAt(
      address,
      (ref, key) =>
        objects.get(ref)?.get(key) ?? (ref.role === 'single' ? this.baseOf(ref.cell(key)) : this.read(ref, key)),
    );
  }

  stateIn(snapshot: Snapshot): string {
    return memberOf(this.state!, this.valueIn(snapshot, this.state!))?.name ?? 'other';
  }

  /** Any value that a property ever has. */
  read(ref: Ref, key: Key): Value {
    return this.background.entry(ref.cell(key)).value;
  }

  /** Makes what the starts have made a part of the world. */
  begin(starts: readonly Path[]): void {
    this.starts = starts;
    const cells = new Set(starts.flatMap((path) => writtenCells(path).map(([cell]) => cell)));
    for (const { ref } of cells) {
      if (ref.role !== 'fresh' || passes(ref.site) || starts.some((path) => path.aliased.includes(ref))) continue;
      ref.role = 'single';
      this.made.push(ref);
    }
    for (const cell of [...cells].filter(({ ref }) => ref.role === 'single')) {
      const having = starts.filter((path) => !cells.has(cell.ref.cell(MADE)) || path.read(cell.ref, MADE) !== ABSENT);
      const [first, ...others] = having.map((path) => path.settled(path.content(cell)));
      const isLasting = optionsOf(first!).every((atom) => !(atom instanceof Ref) || atom.role === 'single');
      const isSame = (one: Value) =>
        one === first || (!(one instanceof Unknown) && !(first instanceof Unknown) && isSameAtom(one, first!));
      if (isLasting && others.every(isSame)) this.base.set(cell, first!);
    }
    this.background.begin(starts);
  }

  private before(cell: Cell): Value {
    const value = initialValueOf(cell);
    return cell.initial && this.setting.isShared(cell) ? join(value, unknown()) : value;
  }
}
