// The state of lowering one function: its instructions so far, its registers, its scopes and the jumps it may make.
import { once } from '../../automaton/lazy.js';
import {
  type Body,
  FIRST_CAPTURE,
  type FunctionCode,
  type Instruction,
  type Intrinsic,
  type Label,
  NO_REGISTER,
  type Operation,
  type Register,
  type Variable,
} from './ir.js';
import { liveRegisters } from './liveness.js';
import { usesIn } from './names.js';
import type { ClassSyntax, Primitive, Syntax } from './syntax.js';

let nextId = 0;

export interface Binding {
  variable: Variable;
  register: Register;
  isBoxed: boolean;
}

/** A statement that `break` or `continue` may name, or a `finally` block that they must pass through. */
export type Enclosing =
  | { labels: readonly string[]; exit: Label; repeat?: Label | undefined; isBreakable: boolean }
  | { cleanUp(): void; handler: Instruction['handler'] };

/** A function that has yet to be lowered. */
export interface Blueprint extends Pick<FunctionCode, 'node' | 'syntax' | 'name' | 'owner'> {
  isStatic?: boolean;
  /** Every outer name that it may use. */
  uses: Iterable<string>;
  lower(builder: Builder): void;
}

/** Every instruction has every field, so that the engine sees one shape. */
function blankInstruction(): object {
  const _ = undefined;
  // biome-ignore format: a list of fields
  return {
    op: _, id: 0, to: 0, args: _, node: _, handler: _, value: _, name: _, key: _, as: _, variable: _, isArray: _, code: _,
    operator: _, isNew: _, isSpread: _, use: _, test: _, expected: _, target: _, loop: _, hasTest: _, isRethrow: _,
  };
}

export const newLabel = (): Label => ({ at: -1 });

export class Builder {
  readonly instructions: Instruction[] = [];
  enclosing: Enclosing[] = [];
  handler: Instruction['handler'];
  /** Where an optional chain goes when it is cut short. */
  chainExit: Label | undefined;
  parameters = 0;
  takesAllArguments = false;
  private readonly scopes: Map<string, Binding>[] = [new Map()];
  private nextRegister = FIRST_CAPTURE;
  private registers = FIRST_CAPTURE;

  constructor(
    readonly code: FunctionCode,
    /** Whether `super` means the parent class itself, and not its prototype. */
    readonly isStatic: boolean,
  ) {
    for (const variable of code.captures) {
      this.scopes[0]!.set(variable.name, { variable, register: this.register(), isBoxed: true });
    }
    this.scopes.push(new Map());
  }

  /** The class whose member this is, or is inside of. */
  get owner(): ClassSyntax | undefined {
    let code: FunctionCode | undefined = this.code;
    while (code && !code.owner) code = code.parent;
    return code?.owner;
  }

  register(): Register {
    this.registers = Math.max(this.registers, this.nextRegister + 1);
    return this.nextRegister++;
  }

  /** The registers and names that `lower` takes are free again afterwards. */
  scoped(lower: () => void): void {
    const { nextRegister } = this;
    this.scopes.push(new Map());
    lower();
    this.scopes.pop();
    this.nextRegister = nextRegister;
  }

  emit(operation: Operation, args: readonly Register[], node: Syntax, to = NO_REGISTER): Register {
    const common = { id: nextId++, to, args, node, handler: this.handler };
    this.instructions.push(Object.assign(blankInstruction(), operation, common));
    return to;
  }

  /** Emits an operation whose result goes to a new register. */
  value(operation: Operation, args: readonly Register[], node: Syntax): Register {
    return this.emit(operation, args, node, this.register());
  }

  constant(value: Primitive, node: Syntax): Register {
    return this.value({ op: 'constant', value }, [], node);
  }

  intrinsic(name: Intrinsic, args: readonly Register[], node: Syntax): Register {
    return this.value({ op: 'intrinsic', name }, args, node);
  }

  move(to: Register, from: Register, node: Syntax): void {
    this.emit({ op: 'move' }, [from], node, to);
  }

  jump(target: Label, node: Syntax): void {
    this.emit({ op: 'jump', target }, [], node);
  }

  place(label: Label): void {
    label.at = this.instructions.length;
  }

  find(name: string): Binding | undefined {
    return this.scopes.findLast((scope) => scope.has(name))?.get(name);
  }

  /** Whether a function inside this one may use a name. */
  isCaptured(name: string): boolean {
    return usesIn(this.code.node).inner.has(name);
  }

  /** Declares a variable in the innermost scope, with a first value. */
  declare(name: string, node: Syntax, first?: Register, mustBeBoxed = false): void {
    if (this.scopes.at(-1)!.has(name)) return;
    const { assigned, compared } = usesIn(this.code.node);
    const isAssigned = assigned.has(name);
    // A variable that is assigned and compared may be the state of a machine, so it must outlive a turn of its loop.
    const isBoxed = mustBeBoxed || this.isCaptured(name) || (isAssigned && compared.has(name));
    const variable = { id: nextId++, name, node, isAssigned };
    const [register, args] = [this.register(), first === undefined ? [] : [first]];
    if (isBoxed) this.emit({ op: 'box', variable }, args, node, register);
    else this.emit(first === undefined ? { op: 'constant', value: undefined } : { op: 'move' }, args, node, register);
    this.scopes.at(-1)!.set(name, { variable, register, isBoxed });
  }

  read(name: string, node: Syntax): Register {
    const binding = this.find(name);
    if (!binding) return this.value({ op: 'outer', name }, [], node);
    if (binding.isBoxed) return this.value({ op: 'load' }, [binding.register], node);
    // A copy, since the rest of the expression may assign the variable.
    return binding.variable.isAssigned ? this.value({ op: 'move' }, [binding.register], node) : binding.register;
  }

  write(name: string, value: Register, node: Syntax): void {
    const binding = this.find(name);
    if (!binding) this.emit({ op: 'setOuter', name }, [value], node);
    else if (binding.isBoxed) this.emit({ op: 'store' }, [binding.register, value], node);
    else this.move(binding.register, value, node);
  }

  closure(blueprint: Blueprint): Register {
    const captured = [...new Set(blueprint.uses)]
      .flatMap((name) => this.find(name) ?? [])
      .filter(({ isBoxed }) => isBoxed);
    const variables = captured.map(({ variable }) => variable);
    const code = codeOf({ isStatic: this.isStatic, ...blueprint }, variables, this.code);
    const boxes = captured.map(({ register }) => register);
    return this.value({ op: 'closure', code }, boxes, blueprint.node);
  }

  finish(): Body {
    const { instructions, parameters, takesAllArguments } = this;
    this.emit({ op: 'return' }, [], this.code.node);
    const live = once(() => liveRegisters(instructions));
    return { instructions, registers: this.registers, parameters, takesAllArguments, live };
  }
}

export function codeOf(blueprint: Blueprint, captures: readonly Variable[] = [], parent?: FunctionCode): FunctionCode {
  const { node, syntax, name, owner, isStatic = false } = blueprint;
  const code: FunctionCode = {
    id: nextId++,
    node,
    syntax,
    name,
    parent,
    owner,
    isAsync: syntax?.async ?? false,
    isGenerator: syntax?.generator ?? false,
    captures,
    body: once(() => {
      const builder = new Builder(code, isStatic);
      blueprint.lower(builder);
      return builder.finish();
    }),
  };
  return code;
}

export const newVariable = (name: string, node: Syntax, isAssigned: boolean): Variable => ({
  id: nextId++,
  name,
  node,
  isAssigned,
});

/** The forms of the language are lowered in several files, which reach each other through this. */
export interface Lowering {
  /** `name` is what a function would be called if the expression is one. */
  expression(builder: Builder, node: Syntax, name?: string): Register;
  /** Stores a value in a variable, a property or a pattern. */
  assign(builder: Builder, target: Syntax, value: Register, node?: Syntax): void;
  statements(builder: Builder, nodes: readonly Syntax[]): void;
  closure(builder: Builder, node: Syntax, name?: string): Register;
}
