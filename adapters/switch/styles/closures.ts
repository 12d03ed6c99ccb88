import type { Node, SourceFile } from 'ts-morph';
import { is, unwrap } from '../../typescript/index.js';
import {
  codeIn,
  enclosingFunction,
  type FunctionNode,
  functionOf,
  isAccess,
  isFunction,
  resultsOf,
} from '../code/nodes.js';
import { isWritten, useOf } from '../code/usage.js';
import { follow, parametersOf } from '../run/calls.js';
import { Closure } from '../run/values.js';
import { store } from '../run/writes.js';
import type { Slot } from '../shape/fields.js';
import { entriesIn, exportNames, type Host, variableSlots } from './host.js';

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
  const isOwn = (node: Node): boolean =>
    is(node, 'ThisKeyword') || (isAccess(node) && isOwn(unwrap(node.getExpression())));
  return (
    is(literal, 'ObjectLiteralExpression') &&
    codeIn(literal).some((node) => isAccess(node) && isOwn(node) && isWritten(node))
  );
}

/** Functions that keep a state in their variables, and hand out the functions that change it. */
export function closureHosts(file: SourceFile): Host[] {
  return topFunctions(file).flatMap(({ fn, names: [name = 'default', ...aliases] }): Host[] => {
    const body = fn.getBody();
    const variables = [...parametersOf(fn), ...(is(body, 'Block') ? body.getVariableDeclarations() : [])].flatMap(
      variableSlots,
    );
    const literals = resultsOf(fn).map(unwrap).filter(writesItself);
    const isInner = (node: Node) => enclosingFunction(node) !== fn;
    const lasts = ({ declarations: [variable] }: Slot) =>
      useOf(variable!).writes.some(isInner) || (useOf(variable!).mutated && !is(variable, 'Parameter'));
    if (
      literals.length === 0 &&
      !(
        variables.some(lasts) &&
        codeIn(fn).some((node) => (isAccess(node) || is(node, 'Identifier') ? isInner(node) && isWritten(node) : false))
      )
    )
      return [];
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
        code: [file],
        slots: [...variables, result],
        parameters: parametersOf(fn),
        start: (args, at) => store(at.run.world.root, RESULT, follow(new Closure(fn), args, fn, at), fn, at),
        entries: (at) => entriesIn(name, ({ run }) => run.world.root.cells.get(RESULT), at),
      },
    ];
  });
}
