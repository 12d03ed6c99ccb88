import type { CallExpression, Node, SourceFile } from 'ts-morph';
import { is, morph, spelling, unwrap } from '../../../src/code/project/index.js';
import type { Evaluator } from './evaluate/evaluator.js';
import { isFunction } from './evaluate/functions.js';
import { field, keyOf, type MachineValue } from './evaluate/value.js';

interface FoundChart {
  name: string;
  machine: MachineValue;
  /** The expression in this file that makes it. */
  at: Node;
}

const CREATORS = ['createMachine', 'Machine'];

function mentionsCreator(text: string): boolean {
  return /\bcreateMachine\b|\bMachine\s*([<(]|as\b)/.test(text);
}

/** A quick test that spares parsing most files of a folder. A config may be handed to a helper in another file. */
export function mayHoldCharts(text: string): boolean {
  return mentionsCreator(text) || (/\bstates['"]?\s*:/.test(text) && /\binitial['"]?\s*:|['"]parallel['"]/.test(text));
}

function creatorCalls(file: SourceFile): CallExpression[] {
  const text = file.getFullText();
  if (!mentionsCreator(text)) return [];
  const aliases = Array.from(
    text.matchAll(/\b(?:createMachine|Machine)(?:\s+as\s|\s*:)\s*([\w$]+)/g),
    (match) => match[1],
  );
  const names = new Set([...CREATORS, ...aliases]);
  return file.getDescendantsOfKind(morph().SyntaxKind.CallExpression).filter((call) => {
    const callee = unwrap(call.getExpression());
    return names.has(spelling(is(callee, 'PropertyAccessExpression') ? callee.getNameNode() : callee));
  });
}

/** The calls that initialise a top-level variable or the default export. */
function topLevelCalls(file: SourceFile): Node[] {
  const initializers = file.getVariableDeclarations().map((variable) => variable.getInitializer());
  return [...initializers, ...file.getExportAssignments().map((one) => one.getExpression())]
    .map((expression) => expression && unwrap(expression))
    .filter((expression) => is(expression, 'CallExpression'));
}

/** The call together with the calls of `provide` and the like that are chained to it. */
function withProvisions(call: Node): Node {
  const access = call.getParent();
  const outer = access?.getParent();
  const isChained =
    is(access, 'PropertyAccessExpression') && /^(provide|withConfig|withContext)$/.test(access.getName());
  return isChained && is(outer, 'CallExpression') ? withProvisions(outer) : call;
}

/** The variable, property or function that holds or returns an expression. */
function holderOf(expression: Node): Node | undefined {
  const parent = expression.getParent();
  if (!parent) return undefined;
  if (is(parent, 'VariableDeclaration', 'PropertyDeclaration', 'FunctionDeclaration', 'MethodDeclaration'))
    return parent;
  if (is(parent, 'PropertyAssignment'))
    return /^(model|src|machine|logic)$/.test(parent.getName()) ? undefined : parent;
  if (is(parent, 'ReturnStatement')) {
    const owner = parent.getFirstAncestorOrThrow(isFunction);
    return is(owner, 'FunctionDeclaration', 'MethodDeclaration') ? owner : holderOf(owner);
  }
  const isMemo = is(parent, 'CallExpression') && /\buseMemo$/.test(parent.getExpression().getText());
  return isMemo || is(parent, 'ArrowFunction') || unwrap(parent) !== parent ? holderOf(parent) : undefined;
}

/** The name under which a top-level declaration is exported, which is `default` for the default export. */
function exportedName(holder: Node | undefined): string | undefined {
  if (!is(holder, 'VariableDeclaration', 'FunctionDeclaration') || holder.getFirstAncestor(isFunction))
    return undefined;
  const name = holder.getName();
  if (holder.hasExportKeyword()) return name;
  const file = holder.getSourceFile();
  const listed = file.getExportDeclarations().flatMap((one) => (one.hasModuleSpecifier() ? [] : one.getNamedExports()));
  const specifier = listed.find((one) => one.getName() === name);
  if (specifier) return spelling(specifier.getAliasNode()) ?? name;
  return file.getExportAssignments().some((one) => one.getExpression().getText() === name) ? 'default' : undefined;
}

function nameOf(at: Node, machine: MachineValue): string {
  const nearest = holderOf(at);
  const owner = nearest?.getParent();
  // A method's name says less than that of its class.
  const holder = is(nearest, 'MethodDeclaration') && is(owner, 'ClassDeclaration') ? owner : nearest;
  const exported = exportedName(holder);
  const own = spelling((holder as { getNameNode?(): Node | undefined } | undefined)?.getNameNode?.());
  const id = keyOf(field(machine.config.value(), 'id')?.value());
  return (exported === 'default' ? undefined : exported) ?? own ?? id ?? 'machine';
}

function chartsAt(evaluator: Evaluator, expressions: readonly Node[]): FoundChart[] {
  return expressions.flatMap((at) => {
    evaluator.renew();
    const machine = evaluator.evaluate(at);
    return machine.kind === 'machine' ? [{ name: nameOf(at, machine), machine, at }] : [];
  });
}

/** Each call of `createMachine` in a file, and each machine that its top level makes with a factory or `provide`. */
export function chartsIn(evaluator: Evaluator, file: SourceFile): { written: FoundChart[]; derived: FoundChart[] } {
  const calls = creatorCalls(file).map(withProvisions);
  const others = topLevelCalls(file).filter((call) => !calls.includes(call));
  return { written: chartsAt(evaluator, calls), derived: chartsAt(evaluator, others) };
}

/**
 * The charts that a file is about, in order. A factory or a private chart gives way to what the file makes of it,
 * which is better known. A chart that is written in another file is left to that file, if this one has its own.
 */
export function chartsToCheck(evaluator: Evaluator, file: SourceFile): FoundChart[] {
  const { written, derived } = chartsIn(evaluator, file);
  const isFrom = (made: FoundChart, origin: FoundChart) => made.machine.node === origin.machine.node;
  const isWrittenHere = (chart: FoundChart) => chart.machine.config.value().node.getSourceFile() === file;
  const made = derived.filter(
    (one) => !written.length || isWrittenHere(one) || written.some((chart) => isFrom(one, chart)),
  );
  const standsAlone = ({ at }: FoundChart) =>
    !at.getFirstAncestor(isFunction) && exportedName(holderOf(at)) !== undefined;
  const kept = written.filter((chart) => standsAlone(chart) || !made.some((one) => isFrom(one, chart)));
  return [...kept, ...made].sort((a, b) => a.at.getStart() - b.at.getStart());
}
