// The intermediate representation: each function is a list of instructions over numbered registers.
//
//   if (this.tries < 3) retry();      0  r2 = get r0 'tries'
//                                     1  r3 = constant 3
//                                     2  r2 = binary '<' r2 r3
//                                     3  branch r2, else 6
//                                     4  r2 = outer 'retry'
//                                     5  call r2
//
// Patterns, optional chains, classes, `for…of`, `finally` and the like are gone by now. A variable that a closure
// shares is a box: an object with one property.
import type { ClassSyntax, FunctionSyntax, Primitive, Syntax } from './syntax.js';

export type Register = number;
export const NO_REGISTER: Register = -1;

/** A place in the instructions. `at` is filled in when the place is reached. */
export interface Label {
  at: number;
}

export interface Variable {
  readonly id: number;
  readonly name: string;
  readonly node: Syntax;
  /** Whether anything but its declaration assigns it. */
  readonly isAssigned: boolean;
}

/** What the language does by itself, and no instruction of its own is worth. */
export type Intrinsic =
  | 'append'
  | 'appendAll'
  | 'class'
  | 'declareField'
  | 'delete'
  | 'iterable'
  | 'keys'
  | 'regexp'
  | 'restOf'
  | 'spread'
  | 'template'
  | 'unknown';

export type Test = 'truthy' | 'nullish' | 'undefined';

/** `args` lists the registers that an operation reads. A key that is not written out is the last of them. */
export type Operation =
  | { op: 'constant'; value: Primitive }
  | { op: 'move' }
  /** Marks a constant as mentioned here, under this name. */
  | { op: 'name'; name: string }
  | { op: 'outer'; name: string }
  | { op: 'setOuter'; name: string }
  | { op: 'box'; variable: Variable }
  | { op: 'load' }
  | { op: 'store' }
  | { op: 'object'; isArray: boolean }
  | { op: 'get'; key: string | undefined }
  | { op: 'set'; key: string | undefined }
  | { op: 'define'; key: string | undefined; as: 'value' | 'get' | 'set' }
  | { op: 'closure'; code: FunctionCode }
  | { op: 'unary'; operator: string }
  | { op: 'binary'; operator: string }
  | { op: 'intrinsic'; name: Intrinsic }
  /** The callee, `this`, and the arguments, or with `isSpread` one array of them. `name` is given the result. */
  | { op: 'call'; isNew: boolean; isSpread: boolean; use: CallUse; name?: string | undefined }
  /** Goes on if the test is `expected`, and otherwise to `target`. `loop` is set where that decides to leave one. */
  | { op: 'branch'; test: Test; expected: boolean; target: Label; loop?: Label | undefined }
  /** The next item of a list, with its index in the second argument, which is advanced. At the end, to `target`. */
  | { op: 'next'; target: Label; loop: Label }
  | { op: 'jump'; target: Label }
  /** The one way back to the head of a loop. All paths of a turn meet here. */
  | { op: 'repeat'; target: Label; hasTest: boolean }
  | { op: 'await' }
  | { op: 'yield' }
  | { op: 'return' }
  | { op: 'throw'; isRethrow: boolean };

/** What becomes of a call's result. That of a `tail` call is returned. */
export type CallUse = 'statement' | 'awaited' | 'tail' | 'value';

export type Instruction = Operation & {
  readonly id: number;
  readonly to: Register;
  readonly args: readonly Register[];
  readonly node: Syntax;
  /** Where a throw goes, and the register that receives what was thrown. */
  readonly handler: { label: Label; register: Register } | undefined;
};

/** The first registers of every frame. The captured boxes follow, and then the arguments. */
export const SELF: Register = 0;
/** All the arguments as an array, for a function that asks for them. */
export const ARGUMENTS: Register = 1;
/** The promise of an async function. */
export const PROMISE: Register = 2;
export const FIRST_CAPTURE: Register = 3;

export interface Body {
  readonly instructions: readonly Instruction[];
  readonly registers: number;
  readonly parameters: number;
  readonly takesAllArguments: boolean;
  /** For each instruction, a bit for each register whose value may still be read. */
  live(): readonly bigint[];
}

export interface FunctionCode {
  readonly id: number;
  /** A class stands for its constructor. */
  readonly node: Syntax;
  readonly syntax: FunctionSyntax | undefined;
  /** Its own name, or that of the variable or property that it is written into. */
  readonly name: string | undefined;
  readonly parent: FunctionCode | undefined;
  /** The class that it is a member or the constructor of. */
  readonly owner: ClassSyntax | undefined;
  readonly isAsync: boolean;
  readonly isGenerator: boolean;
  readonly captures: readonly Variable[];
  /** Lowered on first use. */
  body(): Body;
}
