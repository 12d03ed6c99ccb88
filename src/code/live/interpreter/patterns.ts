// Whatever can be assigned to: variables, properties and destructuring patterns.
import type { Expression, MemberExpression, Pattern, PrivateIdentifier } from 'acorn';
import type { Fields } from '../containers.js';
import { evaluate } from './expressions.js';
import { collect, type Items, itemsOf, unknownList } from './iteration.js';
import { copyProperties, getProperty, type Key, toKey } from './objects.js';
import { identical } from './operators.js';
import { merged } from './paths.js';
import type { Run } from './run.js';
import type { Scope } from './scope.js';
import { Thrown, unsupported } from './signals.js';
import { derive, isSymbolic, type Symbolic } from './symbolic.js';
import { setProperty } from './writes.js';

export interface Place {
  read(): unknown;
  write(value: unknown): void;
}

export function keyOf(run: Run, scope: Scope, key: Expression | PrivateIdentifier, computed: boolean): Key {
  if (key.type === 'PrivateIdentifier') return unsupported('a private field');
  return !computed && key.type === 'Identifier' ? key.name : toKey(run, evaluate(run, scope, key));
}

export function memberOf(run: Run, scope: Scope, node: MemberExpression): [object: unknown, key: Key] {
  if (node.object.type === 'Super') return unsupported('"super"');
  return [evaluate(run, scope, node.object), keyOf(run, scope, node.property, node.computed)];
}

export function placeOf(run: Run, scope: Scope, node: Pattern | Expression): Place {
  if (node.type === 'Identifier')
    return { read: () => scope.read(run, node.name), write: (value) => scope.write(run, node.name, value) };
  if (node.type !== 'MemberExpression') return unsupported('an unusual assignment');
  const [object, key] = memberOf(run, scope, node);
  return { read: () => getProperty(run, object, key), write: (value) => setProperty(run, object, key, value) };
}

/** `declare` gives new variables of `scope` their first values. `assign` writes to what exists. */
type Binding = 'declare' | 'assign';

export function bind(run: Run, scope: Scope, pattern: Pattern, value: unknown, how: Binding): void {
  if (pattern.type === 'Identifier' && how === 'declare') scope.initialise(run, pattern.name, value);
  else if (pattern.type === 'ArrayPattern') bindItems(run, scope, pattern.elements, itemsOf(run, value), how);
  else if (pattern.type === 'AssignmentPattern') {
    const isMissing = identical(run, value, undefined);
    const choose = () => (run.decide(isMissing, pattern) ? evaluate(run, scope, pattern.right) : value);
    bind(run, scope, pattern.left, isSymbolic(isMissing) ? merged(run, 'if-lossless', choose) : choose(), how);
  } else if (pattern.type === 'ObjectPattern') {
    const source = run.resolve(value);
    if (source === null || source === undefined)
      throw new Thrown(new TypeError(`Cannot destructure a value that is ${source}.`));
    if (isSymbolic(source)) run.mayThrow(source);
    const taken: Key[] = [];
    for (const part of pattern.properties) {
      if (part.type === 'Property') {
        const key = keyOf(run, scope, part.key, part.computed);
        taken.push(key);
        bind(run, scope, part.value, getProperty(run, value, key), how);
      } else {
        const rest: Fields = run.heap.make({});
        copyProperties(run, rest, value, taken);
        bind(run, scope, part.argument, rest, how);
      }
    }
  } else placeOf(run, scope, pattern).write(value);
}

export function bindItems(run: Run, scope: Scope, patterns: readonly (Pattern | null)[], items: Items, how: Binding) {
  let more: Symbolic | undefined;
  // An empty pattern still fails on what cannot be iterated.
  for (const pattern of patterns.length > 0 ? patterns : [null]) {
    if (pattern?.type === 'RestElement') {
      bind(run, scope, pattern.argument, more ? unknownList(run, [more]) : collect(run, items), how);
      return;
    }
    const step = items.next();
    if (step.done) more ??= step.value;
    if (pattern) bind(run, scope, pattern, more ? derive([more]) : step.value, how);
  }
}
