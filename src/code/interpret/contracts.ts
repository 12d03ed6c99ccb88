// What the parts of the interpreter, its library and its hosts know of each other.
import type { CallUse, FunctionCode, Instruction } from '../ir/ir.js';
import type { Syntax } from '../ir/syntax.js';
import type { Memory, Path } from './path.js';
import {
  type Constant,
  type Key,
  type Outer,
  type Provenance,
  Ref,
  Site,
  type SiteDetails,
  type SiteKind,
  siteAt,
  type Unknown,
  type Value,
} from './values.js';

/** How one path through a call ended. */
export interface Outcome {
  path: Path;
  value: Value;
  throws?: boolean;
}

/** A path, with the registers of the function that it is in. */
export interface Thread {
  path: Path;
  registers: Value[];
}

/** One activation of a function. */
export interface Frame {
  /** Absent in the frame from which a host makes its calls. */
  readonly code?: FunctionCode | undefined;
  readonly outer?: Outer | undefined;
  readonly call?: Call | undefined;
  /** In a library model: the user's call that led here. */
  readonly context?: Syntax | undefined;
  /** The nearest function of the user's. */
  readonly within?: FunctionCode | undefined;
  /** Its conditions get no names, and its paths are joined as soon as may be. */
  readonly isQuiet: boolean;
  /** Whether a caller is inside `try`. */
  readonly isGuarded: boolean;
  readonly depth: number;
  /** How many forks its path had been through when it was entered. */
  readonly forks: number;
  /** Set where it stands for every deeper activation of its function. */
  readonly recursion?: ((entry: Thread) => Outcome[]) | undefined;
}

export const TOP: Frame = { isQuiet: false, isGuarded: false, depth: 0, forks: 0 };

/** Where an operation happens. */
export interface Place {
  readonly node: Syntax;
  readonly frame: Frame;
  readonly instruction?: Instruction | undefined;
}

export interface Call extends Place {
  readonly path: Path;
  readonly callee: Value;
  readonly self: Value;
  readonly args: readonly Value[];
  /** What any further arguments are, if there may be more. */
  readonly more?: Value | undefined;
  readonly isNew?: boolean | undefined;
  readonly use?: CallUse | undefined;
  /** Set for a call as the code has it, and not for one that a built-in makes in its course. */
  readonly isWritten?: boolean | undefined;
}

/** Decides what the language leaves open. */
export interface Host {
  readonly memory: Memory;
  /** How many paths that agree in all that is tracked are kept apart where control meets. */
  readonly width: number;
  /** Set where the code runs once, as the top of a module does. */
  readonly isLoading?: boolean;
  /** Asked before each call of a known function. By default it is followed. */
  enter?(call: Call, callee: Ref): 'follow' | 'quiet' | 'unread';
  /** A call of a function that is not known, or not followed. */
  unread(call: Call, interpreter: Interpreter): Outcome[];
  /** A value is stored where it is not followed. The key is undefined if it is not known. */
  writeOutside?(write: { path: Path; target: Value; key: Key | undefined; value: Value }, at: Place): Path[];
  /** Whether a module's variable is changed only by the code that is followed. Otherwise it is unknown. */
  owns?(box: Ref): boolean;
  /** Whether a turn of a loop ends the call, and leaves a task for the next. */
  pausesAt?(repeat: Instruction, frame: Frame): boolean;
  /** Answers `$signal(name, …)` in a library model. */
  signal?(name: string, call: Call): Value | undefined;
  /** What to call a member of an unknown, and where it comes from, if the host can say more than its key. */
  provenanceOfMember?(whole: Value, key: Key | undefined): Provenance | undefined;
  /** Whether using an unknown that may be nullish throws, where a `try` would catch that. By default it does not. */
  mayThrowOn?(operand: Unknown): boolean;
  compared?(subject: Value, constant: Constant, at: Place): void;
  tested?(subject: Value): void;
  /** A property or a variable is about to be read. */
  reads?(owner: Value, key: Key | Value, at: Place): void;
  wrote?(path: Path, ref: Ref, key: Key, value: Value, at: Place): void;
}

/** The built-in objects. */
export interface Library {
  /** Any name that the language does not define is unknown. */
  global(name: string): Value;
  /** What objects of a kind inherit. Undefined if they have no such member. */
  member(of: SiteKind | 'string' | 'primitive', key: Key): Value | undefined;
  /** What a method of this name does on an unknown object, where that is the same for all: `then`, `forEach`. */
  onUnknown(name: string): Value | undefined;
}

export interface Interpreter {
  readonly host: Host;
  readonly library: Library;
  call(call: Call): Outcome[];
  /** Goes on from where a continuation or a task waits, with what its `await` or `yield` gives or throws. */
  resume(path: Path, waiting: Ref, given: Pick<Outcome, 'value' | 'throws'>, at: Place): Outcome[];
  /** Counts work. Throws a `Gap` once there has been too much. */
  spend(node: Syntax): void;
  /** The value that was made under this key, for questions that must get the same answer twice. */
  remember(key: string, make: () => Value): Value;
}

/** Why the interpreter gave up on a call. */
export class Gap {
  constructor(
    readonly reason: 'too-much-work' | 'too-deep',
    readonly node: Syntax,
  ) {}
}

export type Native = (call: Call, interpreter: Interpreter) => Value | Outcome[];

export class NativeSite extends Site {
  constructor(
    readonly run: Native,
    details: SiteDetails,
    /** Whether calling it is something that the outside world notices. */
    readonly acts = false,
  ) {
    super('function', details);
  }
}

/** A function that is written in kripkit. */
export const native = (run: Native, details: SiteDetails = {}, acts = false): Ref =>
  new Ref(new NativeSite(run, details, acts), 'single');

/** The site of the objects of one kind that are made at a place. */
export function siteOf({ node, frame }: Place, kind: SiteKind, tag: string = kind, details?: SiteDetails): Site {
  const { context, within } = frame;
  return siteAt(node, context, tag, () => new Site(kind, { node, context, within, ...details }));
}

/** The user's code that an operation belongs to. */
export const userNodeOf = ({ node, frame }: Place): Syntax => frame.context ?? node;

/** Goes on from each outcome that did not throw. */
export function andThen(outcomes: readonly Outcome[], next: (path: Path, value: Value) => Outcome[]): Outcome[] {
  return outcomes.flatMap((outcome) => (outcome.throws ? outcome : next(outcome.path, outcome.value)));
}
