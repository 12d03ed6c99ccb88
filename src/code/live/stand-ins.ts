// Real values that stand for the interpreter's: for a chart that is read from source, and for what interpreted code makes.
import type { Library } from '../interpret/contracts.js';
import { type Cell, Ref, WRAPPED } from '../interpret/values.js';
import { textOf } from '../ir/syntax.js';
import { OUTSIDE } from './dependent.js';
import { STOP, touch } from './watch.js';

export interface Code {
  readonly callee: Ref;
  readonly library: Library;
}

const reals = new WeakMap<Ref, object>();
const refs = new WeakMap<object, Ref>();
const standIns = new WeakMap<object, Code>();

/** From now on the two are one object, in whichever direction a value crosses. */
export function twin(ref: Ref, real: object): void {
  reals.set(ref, real);
  refs.set(real, ref);
}

/** Gives the real object that a reference stands for, if it is more than its fields. `part` gives one of those. */
export type TwinMaker = (ref: Ref, part: (key: string) => unknown) => object | undefined;

/** What only the reader of some source can tell. */
export interface Reader {
  twinOf: TwinMaker;
  /** Whether a variable or a property may have changed since it was given its value. */
  varies(cell: Cell): boolean;
}

const readers = new WeakMap<Library, Reader>();

export const setReaderOf = (library: Library, reader: Reader): void => void readers.set(library, reader);
export const readerOf = (library: Library): Reader | undefined => readers.get(library);

export const realTwinOf = (ref: Ref): object | undefined => reals.get(ref);
export const refTwinOf = (real: object): Ref | undefined => refs.get(real);
export const codeOfStandIn = (fn: object): Code | undefined => standIns.get(fn);

/** The user's function that a wrapper of the library's, such as `bind` makes, goes by. */
export function unwrapped(callee: Ref): Ref {
  const inner = callee.cells.get(WRAPPED)?.initial;
  return inner instanceof Ref && inner.kind === 'function' ? unwrapped(inner) : callee;
}

/** A real function that runs nothing. Real code that calls it is stopped, and is then interpreted. */
export function standInFor(callee: Ref, library: Library): (...args: never[]) => unknown {
  const known = reals.get(callee);
  if (known) return known as () => unknown;
  const standIn = () => {
    touch({ path: 'a function that is not run', unknown: OUTSIDE }, 'throw');
    throw STOP;
  };
  const { code, name = code?.name ?? '' } = unwrapped(callee).site.details;
  Object.defineProperties(standIn, {
    name: { value: name },
    toString: { value: () => (code ? textOf(code.node, Number.POSITIVE_INFINITY) : name) },
  });
  standIns.set(standIn, { callee, library });
  twin(callee, standIn);
  return standIn;
}

const madeInSteps = new WeakSet<Ref>();

/** An object that outlives the call which made it, and is no constant for all that. */
export function outlive(ref: Ref): void {
  ref.role = 'single';
  madeInSteps.add(ref);
}

export const isMadeInStep = (ref: Ref): boolean => madeInSteps.has(ref);

/** Whether a real object stands for one that a module made as it loaded. */
export const standsForConstant = (real: object): boolean => refs.has(real) && !madeInSteps.has(refs.get(real)!);
