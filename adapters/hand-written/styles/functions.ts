// A function that keeps a state: a factory that returns functions, a hook, a component, or a loop over its input.
import { andThen, newArray, type Path, Ref, UNDEFINED, unknown } from '../../../src/code/interpret/index.js';
import type { FunctionCode } from '../../../src/code/ir/ir.js';
import { targetOf, usesIn } from '../../../src/code/ir/names.js';
import { isFunction, type Syntax, walk } from '../../../src/code/ir/syntax.js';
import { changedBy } from '../../../src/code/ir/top-level.js';
import { isRest } from '../steps/arguments.js';
import { handOut } from '../steps/escape.js';
import { contains, fileOf, namesCalledIn } from '../steps/scope.js';
import type { Driver, Entry, Subject, World } from '../steps/world.js';
import { prototypeOf } from './classes.js';
import { distinct, entriesUnder, storeEntries, viewEntries } from './entries.js';
import type { Made } from './reading.js';
import { startingArguments } from './starting.js';

const MAKES_A_CELL =
  /^(use[A-Z]\w*|ref|shallowRef|reactive|signal|createSignal|writable|observable|create\w*Store\w*|create|createSlice)$/;

const usesHooks = ({ node }: FunctionCode) => [...namesCalledIn(node)].some((name) => /^use[A-Z]/.test(name));

/** Whether a function inside it changes something, or it asks a library for a state. */
function mayKeepState({ node: root }: FunctionCode): boolean {
  let changes = false;
  walk(root, (node) => {
    if (node === root || !isFunction(node)) return true;
    walk(node, (part) => {
      changes ||= !!targetOf(part) || changedBy(part).length > 0;
    });
    return false;
  });
  return changes || [...namesCalledIn(root)].some((name) => MAKES_A_CELL.test(name));
}

/** Whether a loop of its own both compares and assigns a variable that is declared before it. */
function hasStateInLoop({ node: root }: FunctionCode): boolean {
  let found = false;
  walk(root, (node) => {
    if (!/^(For|ForIn|ForOf|While|DoWhile)Statement$/.test(node.type)) return node === root || !isFunction(node);
    const { body } = node as Syntax & { body: Syntax };
    const compared = new Set([...usesIn(node).compared]);
    found ||= [...usesIn(body).assigned].some(
      (name) => compared.has(name) && /stat(e|us)|mode|phase|stage|step/i.test(name),
    );
    return false;
  });
  return found;
}

export class FunctionSubject implements Subject {
  readonly name: string;
  readonly aliases: readonly string[];
  readonly node: Syntax;
  readonly files: ReadonlySet<string | undefined>;
  readonly parameters: readonly Syntax[];
  readonly turns?: FunctionCode;

  private constructor(private readonly made: Made) {
    [this.name = 'default', ...this.aliases] = made.names;
    this.node = made.code.node;
    this.files = new Set([fileOf(this.node)]);
    this.parameters = made.code.syntax!.params;
    if (hasStateInLoop(made.code) && !usesHooks(made.code)) this.turns = made.code;
  }

  static of(made: Made): FunctionSubject[] {
    return made.code.syntax && (mayKeepState(made.code) || hasStateInLoop(made.code))
      ? [new FunctionSubject(made)]
      : [];
  }

  /** The methods of a class that keep a state while they loop. */
  static inClass({ ref, names }: Made): FunctionSubject[] {
    return [...(prototypeOf(ref)?.cells.values() ?? [])].flatMap(({ key, initial }) => {
      const code = initial instanceof Ref && key !== 'constructor' ? initial.site.details.code : undefined;
      if (!code?.syntax || !hasStateInLoop(code)) return [];
      return new FunctionSubject({ ref: initial as Ref, code, names: [String(key), ...names], isNamed: true });
    });
  }

  holds(node: Syntax): boolean {
    return contains(this.node, node);
  }

  start(driver: Driver, path: Path, input: object | undefined) {
    const { world, at, call, it } = driver;
    const args = startingArguments(driver, path, this.parameters, input, usesHooks(this.made.code));
    const more = this.parameters.some(isRest) ? unknown() : undefined;
    if (this.turns) {
      return andThen(call(path, this.made.ref, unknown(), args, more), (next, value) => {
        handOut(next, value, { node: this.node, name: 'next', machine: undefined, exposed: world.exposed });
        return [{ path: next, value: UNDEFINED }];
      });
    }
    const outcomes = call(path, it.library.global('%mount'), UNDEFINED, [
      this.made.ref,
      newArray(path, at, args, more),
    ]);
    const results = outcomes
      .filter(({ throws }) => !throws)
      .map(({ path: end, value }) => (value instanceof Ref ? end.view(end.read(value, 'result')) : value));
    const [first] = results;
    if (
      first instanceof Ref &&
      first.kind === 'object' &&
      !usesHooks(this.made.code) &&
      results.every((one) => one === first)
    )
      world.machine = first;
    return outcomes;
  }

  entries(world: World): Entry[] {
    const returned = entriesUnder(world, this.name, world.handle, ['value', 'result'], { withLibrary: true });
    return distinct([...storeEntries(world), ...returned, ...viewEntries(world, this.parameters)]);
  }
}
