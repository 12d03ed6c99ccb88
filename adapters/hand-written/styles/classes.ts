import type { ClassDeclaration, Node, SourceFile, Type } from 'ts-morph';
import { is, unwrap } from '../../../src/code/project/index.js';
import { codeIn, declared, functionOf, isAccess, isHidden, isJavaScript, keyOf, perNode } from '../code/nodes.js';
import { alternatives, typeOfSymbol } from '../code/types.js';
import { isWritten } from '../code/usage.js';
import { construct } from '../run/invocation.js';
import { classMember } from '../run/members.js';
import type { Context } from '../run/run.js';
import { Closure } from '../run/values.js';
import type { Slot } from '../shape/fields.js';
import { methodsOf } from '../shape/subject.js';
import { type Entry, entryFor, exportNames, type Host, withWhatItNames } from './host.js';

export function lineageOf(declaration: ClassDeclaration): ClassDeclaration[] {
  const lineage = new Set([declaration]);
  for (const one of lineage) {
    const named = one.getExtends()?.getExpression();
    const base = named && (declared(unwrap(named)) ?? one.getBaseClass());
    if (is(base, 'ClassDeclaration')) lineage.add(base);
  }
  return [...lineage];
}

function isPublic(member: Node): boolean {
  const name = keyOf(member) ?? '';
  // JavaScript has long marked what is private with an underscore.
  const isMarked = name.startsWith('#') || (name.startsWith('_') && isJavaScript(member));
  return !isMarked && !isHidden(member);
}

const keysUsedIn = perNode((node: Node) => new Set(codeIn(node).filter(isAccess).map(keyOf)));

/**
 * A protected method is there for subclasses if the class is abstract, or makes no use of it itself; and likewise one
 * that only its name marks as private. A decorator may register any method, and a base class that is not read may
 * call what overrides its own, such as a stream's `_write`.
 */
function isCallable(member: Node, lineage: readonly ClassDeclaration[]): boolean {
  if (isPublic(member)) return true;
  if (!is(member, 'MethodDeclaration')) return false;
  if (member.getDecorators().length > 0) return true;
  if (member.getName().startsWith('#')) return false;
  const isUnused = () => !lineage.some((one) => keysUsedIn(one).has(keyOf(member)));
  if (
    lineage.at(-1)!.getExtends() &&
    ((member.hasOverrideKeyword() && member.getParent() === lineage.at(-1)) || isUnused())
  )
    return true;
  const own = lineage[0]!;
  return member.getScope() !== 'private' && (own.isAbstract() || (member.getParent() === own && isUnused()));
}

function fieldDeclarations(declaration: ClassDeclaration): Node[] {
  const parameters = declaration.getConstructors()[0]?.getParameters() ?? [];
  const assigned = codeIn(declaration).filter(
    (node) => isAccess(node) && is(unwrap(node.getExpression()), 'ThisKeyword') && isWritten(node),
  );
  return [
    ...declaration.getProperties().filter((property) => !property.isStatic()),
    ...parameters.filter((parameter) => parameter.isParameterProperty()),
    ...assigned,
  ];
}

function slotsOf(lineage: readonly ClassDeclaration[]): Slot[] {
  const slots = new Map<string, Slot>();
  // The properties of the lowest class have the type arguments of its bases filled in.
  const own = lineage[0]!;
  const symbols = new Map(
    own
      .getType()
      .getProperties()
      .map((symbol) => [symbol.getName(), symbol]),
  );
  for (const node of lineage.flatMap(fieldDeclarations)) {
    const key = keyOf(node);
    if (key === undefined || (isAccess(node) && lineage.some((one) => methodsOf(one).has(key)))) continue;
    const symbol = symbols.get(key);
    const type = symbol ? typeOfSymbol(symbol, own) : node.getType();
    const isFunction = type.isAny()
      ? /^on/.test(key)
      : alternatives(type).some((one) => one.getCallSignatures().length > 0);
    const isHook =
      isFunction && isPublic(node) && !functionOf(node) && !isAccess(node) && !/^(\w+ )?readonly /.test(node.getText());
    if (!slots.has(key)) slots.set(key, { key, name: key, types: [type], declarations: [], isHook });
    slots.get(key)!.declarations.push(node);
  }
  return [...slots.values()];
}

function parameterTypes(own: ClassDeclaration, method: string): Type[] | undefined {
  const symbol = own.getType().getProperty(method);
  const signatures = symbol ? typeOfSymbol(symbol, own).getCallSignatures() : [];
  return signatures.length === 1 ? signatures[0]!.getParameters().map((one) => typeOfSymbol(one, own)) : undefined;
}

function entriesOf(lineage: readonly ClassDeclaration[], at: Context): Entry[] {
  const { root, subject } = at.run.world;
  const keys = new Set([...lineage.flatMap((one) => [...methodsOf(one).keys()]), ...subject.root.children.keys()]);
  return [...keys].flatMap((key) => {
    const field = subject.root.children.get(key);
    const find = ({ run }: Context) => {
      const cell = root.cells.get(key);
      const held = cell instanceof Closure && !cell.boundArguments ? new Closure(cell.node, cell.scope, root) : cell;
      return held ?? classMember(run.world, key, 'write') ?? classMember(run.world, key, 'read');
    };
    const found = find(at);
    if (!(found instanceof Closure) || !isCallable(field?.declarations[0] ?? found.node, lineage)) return [];
    const isPlainGetter =
      is(found.node, 'GetAccessor') && !codeIn(found.node).some((node) => isAccess(node) && isWritten(node));
    return isPlainGetter
      ? []
      : {
          ...entryFor(String(key).replace(/^\[(Symbol\.)?|\]$/g, ''), found.node, find, at),
          types: parameterTypes(lineage[0]!, String(key)),
        };
  });
}

const wordsIn = perNode((node: Node) => new Set(node.getText().match(/[\p{L}\d_$]+/gu)));

export function classHosts(file: SourceFile): Host[] {
  return file.getClasses().map((declaration): Host => {
    const lineage = lineageOf(declaration);
    const [name = 'default', ...aliases] = exportNames(declaration);
    const usesIt = (statement: Node) =>
      is(statement, 'FunctionDeclaration', 'VariableStatement') && wordsIn(statement).has(name);
    return {
      name,
      aliases,
      style: 'class',
      node: declaration,
      code: withWhatItNames([...lineage, ...file.getStatements().filter(usesIt)]),
      slots: slotsOf(lineage),
      lineage,
      parameters: lineage.flatMap((one) => one.getConstructors())[0]?.getParameters() ?? [],
      start: (args, at) => construct(0, args, at),
      entries: (at) => entriesOf(lineage, at),
    };
  });
}
