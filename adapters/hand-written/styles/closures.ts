import type { Node, SourceFile, Type } from 'ts-morph';
import { is, unwrap } from '../../../src/code/project/index.js';
import {
  codeIn,
  enclosingFunction,
  type FunctionNode,
  functionOf,
  isAccess,
  isFunction,
  lastName,
  ownCode,
  resultsOf,
  startsAtThis,
} from '../code/nodes.js';
import { alternatives, isRecord, propertiesOf } from '../code/types.js';
import { isWritten } from '../code/usage.js';
import { follow, parametersOf } from '../run/calls.js';
import { Closure } from '../run/values.js';
import { store } from '../run/writes.js';
import type { Slot } from '../shape/fields.js';
import { entriesIn, exportNames, type Host, variableSlots, withWhatItNames } from './host.js';

const RESULT = 'result';

/** The functions at the top of a file, with the names that choose them. One that is called at once counts too. */
export function topFunctions(file: SourceFile): { fn: FunctionNode; names: string[] }[] {
  const declarations = [...file.getFunctions(), ...file.getVariableDeclarations()].flatMap((declaration) => {
    const initializer = is(declaration, 'VariableDeclaration') ? declaration.getInitializer() : undefined;
    const callee = is(initializer, 'CallExpression') ? unwrap(initializer.getExpression()) : undefined;
    const fn = functionOf(declaration) ?? (isFunction(callee) ? callee : undefined);
    return fn ? { fn, names: exportNames(declaration) } : [];
  });
  const assigned = file.getExportAssignments().map((statement) => unwrap(statement.getExpression()));
  return [...declarations, ...assigned.filter(isFunction).map((fn) => ({ fn, names: ['default'] }))];
}

function writesItself(literal: Node): boolean {
  return (
    is(literal, 'ObjectLiteralExpression') &&
    codeIn(literal).some((node) => isAccess(node) && startsAtThis(node) && isWritten(node))
  );
}

function hasInnerWrites(fn: FunctionNode): boolean {
  return codeIn(fn).some(
    (node) => (isAccess(node) || is(node, 'Identifier')) && enclosingFunction(node) !== fn && isWritten(node),
  );
}

/** Whether a function returns functions, or registers them as callbacks. */
function outlivesItsCall(fn: FunctionNode): boolean {
  const result = fn.getReturnType();
  const parts = result.isArray()
    ? [result.getArrayElementTypeOrThrow()]
    : result.isTuple()
      ? result.getTupleElements()
      : [];
  const properties = isRecord([result]) ? [...propertiesOf([result], fn).values()].flatMap(({ types }) => types) : [];
  const isCallable = (type: Type) => alternatives(type).some((one) => one.getCallSignatures().length > 0);
  const isRegistration = (node: Node) =>
    is(node, 'CallExpression', 'PropertyAccessExpression') &&
    /^(on|once|on[A-Za-z]+|add\w*Listener|subscribe|set(Timeout|Interval))$/.test(lastName(node));
  return result.isAny() || [result, ...parts, ...properties].some(isCallable) || ownCode(fn).some(isRegistration);
}

/** Functions that keep a state in their variables, and hand out the functions that change it. */
export function closureHosts(file: SourceFile): Host[] {
  return topFunctions(file).flatMap(({ fn, names: [name = 'default', ...aliases] }): Host[] => {
    const body = fn.getBody();
    const variables = [...parametersOf(fn), ...(is(body, 'Block') ? body.getVariableDeclarations() : [])].flatMap(
      variableSlots,
    );
    const literals = resultsOf(fn).map(unwrap).filter(writesItself);
    if (literals.length === 0 && !(hasInnerWrites(fn) && outlivesItsCall(fn))) return [];
    const result: Slot = {
      key: RESULT,
      name: RESULT,
      types: [fn.getReturnType()],
      declarations: [fn],
      ...(literals.length > 0 && { literals }),
    };
    return [
      {
        name,
        aliases,
        style: 'closure',
        node: fn,
        code: withWhatItNames([fn]),
        slots: [...variables, result],
        parameters: parametersOf(fn),
        start: (args, at) => store(at.run.world.root, RESULT, follow(new Closure(fn), args, fn, at), fn, at),
        entries: (at) => entriesIn(name, ({ run }) => run.world.root.cells.get(RESULT), at),
      },
    ];
  });
}
