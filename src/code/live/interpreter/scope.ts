import type { Fields } from '../containers.js';
import { scopesOf } from './free-variables.js';
import type { Run } from './run.js';
import { Thrown, unsupported } from './signals.js';
import { outside } from './symbolic.js';

const UNSET = Symbol('not yet initialised');

/** The variables of one block or call. Beyond the outermost lie the free variables of the real function `home`. */
export class Scope {
  private readonly values: Fields;
  private readonly constants = new Set<string>();

  constructor(
    run: Run,
    private readonly parent: Scope | undefined,
    private readonly home: object = parent!.home,
  ) {
    this.values = run.heap.make(Object.create(null));
  }

  declare(name: string, constant = false): void {
    this.values[name] = UNSET;
    if (constant) this.constants.add(name);
  }

  initialise(run: Run, name: string, value: unknown): void {
    run.heap.set(this.values, name, value);
  }

  /** A scope with the same variables, for one round of a `for` loop. */
  copy(run: Run): Scope {
    const copy = new Scope(run, this.parent, this.home);
    Object.assign(copy.values, this.values);
    for (const name of this.constants) copy.constants.add(name);
    return copy;
  }

  /** Takes over what has changed in a copy. */
  assign(run: Run, copy: Scope): void {
    for (const [name, value] of Object.entries(copy.values))
      if (!Object.is(value, this.values[name])) run.heap.set(this.values, name, value);
  }

  /** With `lenient`, a variable that exists nowhere is undefined, as under `typeof`. */
  read(run: Run, name: string, lenient = false): unknown {
    const owner = this.ownerOf(name);
    if (owner) return owner.initialised(name);
    if (name === 'undefined') return undefined;
    // V8 does not tell what an arrow function's `this` is.
    if (name === 'this') return outside(name);
    if (name === 'arguments' || name === 'eval') unsupported(`"${name}"`);
    if (name in run.outerWrites || run.heap.blurred.has(run.outerWrites)) return outside(name);
    const scopes = scopesOf(this.home) ?? unsupported(`the variable ${name}`);
    const holder = scopes.find((scope) => name in scope);
    if (holder) return run.really(() => holder[name]);
    return lenient ? undefined : unsupported(`the variable ${name}`);
  }

  write(run: Run, name: string, value: unknown): void {
    const owner = this.ownerOf(name);
    if (!owner) {
      run.heap.escape([value]);
      run.heap.set(run.outerWrites, name, true);
      return;
    }
    owner.initialised(name);
    if (owner.constants.has(name)) throw new Thrown(new TypeError('Assignment to constant variable.'));
    if (!run.heap.owns(owner.values)) unsupported(`the captured variable ${name}`);
    run.heap.set(owner.values, name, value);
  }

  private initialised(name: string): unknown {
    const value = this.values[name];
    if (value === UNSET) throw new Thrown(new ReferenceError(`Cannot access '${name}' before initialization`));
    return value;
  }

  private ownerOf(name: string): Scope | undefined {
    let scope: Scope | undefined = this;
    while (scope && !(name in scope.values)) scope = scope.parent;
    return scope;
  }
}
