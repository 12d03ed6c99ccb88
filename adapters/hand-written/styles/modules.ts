import type { Node, SourceFile } from 'ts-morph';
import { is } from '../../../src/code/project/index.js';
import {
  codeIn,
  contains,
  declared,
  enclosingFunction,
  functionName,
  functionOf,
  isAccess,
  isFunction,
  isReference,
  keyOf,
} from '../code/nodes.js';
import { isWritten, useOf } from '../code/usage.js';
import { bind } from '../run/assignment.js';
import { handOut } from '../run/escape.js';
import { evaluate } from '../run/expressions.js';
import type { Context } from '../run/run.js';
import { execute } from '../run/statements.js';
import { Closure, UNDEFINED } from '../run/values.js';
import { valueOfDeclared } from '../run/variables.js';
import { type Entry, entriesIn, entryFor, type Host, variableSlots, withWhatItNames } from './host.js';

function usesThis(variable: Node): boolean {
  return codeIn(variable).some((node) => isAccess(node) && is(node.getExpression(), 'ThisKeyword') && isWritten(node));
}

/** The declarations and statements at the top of the file that lead, by name, to one of the variables. */
function dependents(file: SourceFile, variables: readonly Node[]): Set<Node> {
  const units = file
    .getStatements()
    .flatMap((statement): Node[] => (is(statement, 'VariableStatement') ? statement.getDeclarations() : [statement]));
  const found = new Set(variables);
  for (let before = 0; before < found.size; ) {
    before = found.size;
    const leads = (node: Node) => isReference(node) && found.has(declared(node)!);
    for (const unit of units) if (codeIn(unit).some(leads)) found.add(unit);
  }
  return new Set(units.filter((unit) => found.has(unit)));
}

function start(units: ReadonlySet<Node>, at: Context): void {
  for (const unit of units) {
    if (is(unit, 'VariableDeclaration') && !functionOf(unit)) {
      const initializer = unit.getInitializer();
      bind(unit, initializer ? evaluate(initializer, at) : UNDEFINED, at);
    } else if (is(unit, 'ExportAssignment')) handOut(evaluate(unit.getExpression(), at), at.run);
    else if (!is(unit, 'VariableDeclaration', 'ClassDeclaration', 'ExportDeclaration')) execute(unit, at);
  }
}

function entries(file: SourceFile, units: ReadonlySet<Node>, at: Context): Entry[] {
  const named = [...units].filter((unit) => is(unit, 'VariableDeclaration', 'FunctionDeclaration'));
  const isCalled = (unit: Node) =>
    codeIn(file).some((node) => isReference(node) && declared(node) === unit && !contains(unit, node));
  const exported = named.filter((unit) => unit.isExported());
  const doors = (exported.length > 0 ? exported : named.filter((unit) => !isCalled(unit))).flatMap((unit) => {
    const find = (now: Context) => now.run.world.root.cells.get(unit) ?? valueOfDeclared(unit, unit, now);
    return is(unit, 'FunctionDeclaration') && !unit.hasBody() ? [] : entriesIn(keyOf(unit) ?? 'default', find, at);
  });
  // The instances of a class are not followed, so each of its methods may be called at any time.
  const methods = [...units]
    .flatMap((unit) => (is(unit, 'ClassDeclaration') ? unit.getMembersWithComments() : []))
    .flatMap((member) => functionOf(member) ?? []);
  const others = methods.map((fn) => entryFor(functionName(fn) ?? 'constructor', fn, () => new Closure(fn), at));
  return [...doors, ...others.filter((entry) => entry.touches)];
}

/** The variables at the top of a file, with the functions that change them. */
export function moduleHosts(file: SourceFile): Host[] {
  const changing = file.getVariableDeclarations().filter((variable) => {
    const { writes, mutated } = useOf(variable);
    return writes.some(enclosingFunction) || (!functionOf(variable) && (mutated || usesThis(variable)));
  });
  if (changing.length === 0) return [];
  const units = dependents(file, changing);
  const variables = [...units].filter((unit) => is(unit, 'VariableDeclaration')).filter((one) => !functionOf(one));
  const slots = variables.flatMap(variableSlots).map((slot) => {
    const [variable] = slot.declarations;
    return usesThis(variable!) ? { ...slot, literals: useOf(variable!).sources } : slot;
  });
  const functions = [...units].filter(
    (unit) => isFunction(functionOf(unit)) && (unit as { isExported?(): boolean }).isExported?.(),
  );
  const names = [...functions, ...changing].map((unit) => keyOf(unit) ?? 'default');
  return [
    {
      name: functions.length === 1 ? names[0]! : file.getBaseNameWithoutExtension(),
      aliases: names,
      style: 'module',
      node: changing[0]!,
      code: withWhatItNames([...units]),
      slots,
      start: (_args, at) => start(units, at),
      entries: (at) => entries(file, units, at),
    },
  ];
}
