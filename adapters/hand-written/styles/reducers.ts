// A function from a state and an event to the next state.
import { once } from '../../../src/automaton/lazy.js';
import {
  ABSENT,
  andThen,
  CONTENT,
  Constant,
  cases,
  functionOf,
  initialValueOf,
  type Outcome,
  type Path,
  Ref,
  siteOf,
  UNDEFINED,
  unknown,
  type Value,
  valueOfType,
} from '../../../src/code/interpret/index.js';
import { lowerExpression } from '../../../src/code/ir/lower.js';
import { usesIn } from '../../../src/code/ir/names.js';
import {
  declaredTypeOf,
  type FunctionSyntax,
  isFunction,
  lastName,
  type Syntax,
  walk,
} from '../../../src/code/ir/syntax.js';
import { changedBy, rootOf } from '../../../src/code/ir/top-level.js';
import { isRest, nameOfParameter, typeOfParameter } from '../steps/arguments.js';
import type { Driver, Entry, Subject } from '../steps/world.js';
import { ClassSubject, methodNamesOf, prototypeOf } from './classes.js';
import { firstStatesOf, isAlike } from './first-state.js';
import type { Made, Reading } from './reading.js';

const RESULT_KEYS = ['state', 'next', 'nextState', 'newState'];

interface Signature {
  parameters: readonly Syntax[];
  state: Syntax;
  isCurried: boolean;
}

/** The expressions that a function may return. */
function resultsOf(fn: FunctionSyntax): Syntax[] {
  const found: Syntax[] = fn.body.type === 'BlockStatement' ? [] : [fn.body];
  walk(fn.body, (node) => {
    if (node.type === 'ReturnStatement' && node.argument) found.push(node.argument);
    return !isFunction(node);
  });
  const alternatives = (node: Syntax): Syntax[] =>
    node.type === 'ConditionalExpression'
      ? [node.consequent, node.alternate].flatMap(alternatives)
      : node.type === 'LogicalExpression'
        ? [node.left, node.right].flatMap(alternatives)
        : [node];
  return found.flatMap(alternatives);
}

function isChanged(fn: Syntax, name: string | undefined): boolean {
  let found = false;
  walk(fn, (node) => {
    found ||= changedBy(node)
      .map(rootOf)
      .some((root) => root.type === 'Identifier' && root.name === name);
  });
  return found;
}

/** The inner function of `a => b => …`. One that changes `a` keeps its state there, and is a factory. */
function curriedIn(fn: FunctionSyntax): FunctionSyntax | undefined {
  const [[first, ...others], [inner]] = [fn.params, resultsOf(fn)];
  if (!first || others.length > 0 || !isFunction(inner) || inner.params.length !== 1) return undefined;
  const name = nameOfParameter(first);
  const isAlone = fn.body.type !== 'BlockStatement' || fn.body.body.length === 1;
  return isAlone && !usesIn(fn).assigned.has(name!) && !isChanged(fn, name) ? inner : undefined;
}

function signatureOf(fn: FunctionSyntax): Signature | undefined {
  const last = curriedIn(fn) ?? fn;
  const parameters = [...new Set([fn, last])].flatMap(({ params }) => params);
  const [first, second] = parameters.slice(0, 2).map(typeOfParameter);
  if (
    parameters.length < 2 ||
    parameters.some(isRest) ||
    last.async ||
    last.generator ||
    (first && first === second && first.kinds.length === 0)
  )
    return undefined;
  const result = declaredTypeOf(last.type === 'FunctionDeclaration' ? last.id! : last)?.returned();
  const results = resultsOf(last);
  const state = parameters.slice(0, 2).find((parameter) => {
    const [name, type] = [nameOfParameter(parameter), typeOfParameter(parameter)];
    const isIt = (node: Syntax | null) => node?.type === 'Identifier' && node.name === name;
    const isNamed = /state$/i.test(name ?? '');
    const isReturned = results.some(
      (node) =>
        isIt(node) ||
        (node.type === 'ObjectExpression' &&
          node.properties.some((part) => part.type === 'SpreadElement' && isIt(part.argument))),
    );
    // The result of a `match` or of `produce` has no type, since its package is not opened.
    const isMatched = !result && results.some((node) => /^(otherwise|exhaustive|run|produce)$/.test(lastName(node)));
    const isPlain =
      type &&
      (type.kinds.length === 0
        ? type.values.some(({ value }) => typeof value !== 'boolean' && value != null)
        : type.kinds.join() === 'object');
    if (isNamed && (isReturned || isMatched || (results.length === 0 && isChanged(last, name)))) return true;
    const holders = ['0', ...RESULT_KEYS].map((key) => result?.property(key));
    return (
      !!(isPlain || isNamed) &&
      ((isMatched && parameter === parameters[0]) || [result, ...holders].some((one) => isAlike(one, type)))
    );
  });
  return state && { parameters, state, isCurried: last !== fn };
}

/** The new state in a result that may also hold effects: `[state, effects]` or `{ state, … }`. */
function stateIn(path: Path, result: Value, before: Value): Value {
  if (!(result instanceof Ref)) return result;
  const old = path.view(before);
  const has = (value: Value, key: string) => value instanceof Ref && path.read(value, key) !== ABSENT;
  const isOwn = (key: string) =>
    has(old, key) ||
    (!(old instanceof Ref) &&
      !(old instanceof Constant) &&
      (old.type?.requires(key) || old.options.some((one) => has(one, key))));
  const key = (result.kind === 'array' ? ['0'] : RESULT_KEYS).find((one) => has(result, one) && !isOwn(one));
  return key === undefined ? result : path.read(result, key);
}

export class ReducerSubject implements Subject {
  readonly name: string;
  readonly aliases: readonly string[];
  readonly node: Syntax;
  readonly files: ReadonlySet<string | undefined>;
  readonly returnsState = true;
  private readonly firstStates = once(() => firstStatesOf(this.reading, this.made.names, this.signature.state));

  private constructor(
    private readonly reading: Reading,
    private readonly made: Made,
    private readonly signature: Signature,
    private readonly owner?: { subject: ClassSubject; made: Made },
  ) {
    [this.name = 'default', ...this.aliases] = made.names;
    this.node = made.code.node;
    this.files = owner?.subject.files ?? new Set([reading.file]);
  }

  static of(reading: Reading, made: Made): ReducerSubject[] {
    const signature = made.code.syntax && signatureOf(made.code.syntax);
    return signature ? [new ReducerSubject(reading, made, signature)] : [];
  }

  /** The methods of a class that are reducers. */
  static inClass(reading: Reading, made: Made): ReducerSubject[] {
    return [...prototypeOf(made.ref)!.cells.values()].flatMap(({ key, initial: ref }) => {
      const code =
        ref instanceof Ref && ref.kind === 'function' && key !== 'constructor' ? ref.site.details.code : undefined;
      const signature = code?.syntax && signatureOf(code.syntax);
      if (!signature) return [];
      const method = { ref: ref as Ref, code: code!, names: [...made.names, String(key)], isNamed: true };
      return new ReducerSubject(reading, method, signature, { subject: new ClassSubject(reading, made), made });
    });
  }

  holds(node: Syntax): boolean {
    return node === this.signature.state;
  }

  start(driver: Driver, path: Path, input: object | undefined): Outcome[] {
    const { at, world } = driver;
    const { state } = this.signature;
    const made = this.owner?.subject.start(driver, path, input) ?? [{ path, value: UNDEFINED }];
    const site = siteOf({ ...at, node: state }, 'box', 'state', { name: 'state' });
    return andThen(made, (next, self) =>
      andThen(this.first(driver, next, self), (last, value) => {
        world.held = last.allocate(site, [[CONTENT, value]]);
        return [{ path: last, value: self }];
      }),
    );
  }

  private first({ call, world }: Driver, path: Path, self: Value): Outcome[] {
    const { owner, signature } = this;
    const maker =
      owner && [...methodNamesOf(owner.made.ref)].find((key) => /^(get|create|make)?init/i.test(String(key)));
    const method = maker && initialValueOf(prototypeOf(owner.made.ref)!.cell(maker));
    if (method && signature.state.type !== 'AssignmentPattern' && method instanceof Ref && method.kind === 'function')
      return call(path, method, self, [], unknown());
    const firsts = this.firstStates();
    if (firsts.length === 0) {
      world.hasNoKnownStart = true;
      return [{ path, value: valueOfType(typeOfParameter(signature.state), { name: 'state' }) }];
    }
    return firsts.flatMap(({ module, node, isCalled }) => {
      const outcomes = call(path.fork(), functionOf(lowerExpression(node), module), UNDEFINED, []);
      return isCalled ? andThen(outcomes, (next, fn) => call(next, fn, UNDEFINED, [], unknown())) : outcomes;
    });
  }

  entries(): Entry[] {
    const { parameters, state, isCurried } = this.signature;
    const { ref, code, names } = this.made;
    const position = parameters.indexOf(state);
    const fire: Entry['fire'] = ({ call, it, at, world }, start, given) => {
      const box = world.held!;
      const before = start.read(box, CONTENT);
      const args = given.toSpliced(position, 0, before);
      const self = world.machine ?? UNDEFINED;
      const outcomes = isCurried
        ? andThen(call(start, ref, self, args.slice(0, 1)), (path, inner) =>
            call(path, inner, UNDEFINED, args.slice(1)),
          )
        : call(start, ref, self, args);
      return andThen(outcomes, (ended, result) =>
        (result === before ? [{ path: ended, atom: undefined }] : cases(ended, result)).map(({ path, atom }) => {
          const next = stateIn(path, atom ?? result, before);
          // Nothing, where the state is never nothing, leaves it as it is.
          const isNothing =
            next instanceof Constant &&
            next.value == null &&
            !typeOfParameter(state)?.values.some(({ value }) => value === null && next.value === null);
          if (!isNothing && next !== before && next !== path.view(before)) {
            path.write(box, CONTENT, next);
            it.host.wrote?.(path, box, CONTENT, next, at);
          }
          return { path, value: UNDEFINED };
        }),
      );
    };
    return [
      {
        name: code.name ?? names[0] ?? 'default',
        node: code.node,
        parameters: parameters.toSpliced(position, 1),
        code,
        dispatches: true,
        fire,
      },
    ];
  }
}
