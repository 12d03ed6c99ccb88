import { lineTo, type Module, Ref, unknown, valueAt } from '../../../src/code/interpret/index.js';
import {
  isFunction,
  isInLibrary,
  keyOf as keyIn,
  lastName,
  type Syntax,
  sourceTextOf,
  walk,
} from '../../../src/code/ir/syntax.js';
import type { ChartProject } from './read/project.js';
import { machinesIn } from './read/snapshot.js';
import { field, keyOf, known, type WrittenMachine } from './read/written.js';

interface FoundChart {
  name: string;
  machine: WrittenMachine;
  /** The nodes from a statement of this file down to the expression that makes it. */
  line: readonly Syntax[];
}

const CREATORS = ['createMachine', 'Machine'];

function mentionsCreator(text: string): boolean {
  return /\bcreateMachine\b|\bMachine\s*([<(]|as\b)/.test(text);
}

/** A quick test that spares parsing most files of a folder. A config may be handed to a helper in another file. */
export function mayHoldCharts(text: string): boolean {
  return mentionsCreator(text) || (/\bstates['"]?\s*:/.test(text) && /\binitial['"]?\s*:|['"]parallel['"]/.test(text));
}

function creatorCalls({ syntax: { source, statements } }: Module): Syntax[] {
  const aliases = source.text.matchAll(/\b(?:createMachine|Machine)(?:\s+as\s|\s*:)\s*([\w$]+)/g);
  const names = new Set([...CREATORS, ...Array.from(aliases, (match) => match[1])]);
  const calls: Syntax[] = [];
  for (const statement of mentionsCreator(source.text) ? statements : []) {
    walk(statement, (node) => {
      if (node.type === 'CallExpression' && node.callee.type !== 'CallExpression' && names.has(lastName(node)))
        calls.push(node);
    });
  }
  return calls;
}

/** The line of a call, without the calls of `provide` and the like that are chained to it, ends at the last of those. */
function withProvisions(line: Syntax[]): Syntax[] {
  const [outer, access] = line.slice(-3);
  const isChained =
    access?.type === 'MemberExpression' && /^(provide|withConfig|withContext)$/.test(keyIn(access) ?? '');
  return isChained && outer?.type === 'CallExpression' && outer.callee === access
    ? withProvisions(line.slice(0, -2))
    : line;
}

/** The name of the variable, property or function that holds or returns an expression, and whether it is the module's. */
function holderOf(line: readonly Syntax[]): { name: string | undefined; isTopLevel: boolean } | undefined {
  const above = line.slice(0, -1);
  const parent = above.at(-1);
  const holder = (name: string | undefined) => ({ name, isTopLevel: !line.slice(0, -2).some(isFunction) });
  switch (parent?.type) {
    case 'VariableDeclarator':
    case 'FunctionDeclaration':
      return holder(parent.id?.type === 'Identifier' ? parent.id.name : undefined);
    case 'Property':
    case 'PropertyDefinition':
      return /^(model|src|machine|logic)$/.test(keyIn(parent) ?? '')
        ? undefined
        : { name: keyIn(parent), isTopLevel: false };
    case 'MethodDefinition': {
      // A method's name says less than that of its class.
      const owner = line.at(-4);
      return { name: (owner?.type === 'ClassDeclaration' && owner.id?.name) || keyIn(parent), isTopLevel: false };
    }
    case 'ReturnStatement':
      return holderOf(line.slice(0, line.findLastIndex(isFunction) + 2));
    case 'ArrowFunctionExpression':
    case 'FunctionExpression':
      return holderOf(above);
    default:
      return parent?.type === 'CallExpression' && lastName(parent) === 'useMemo' ? holderOf(above) : undefined;
  }
}

/** The name under which a chart's holder is exported, which is `default` for the default export. */
function exportedName(module: Module, line: readonly Syntax[]): string | undefined {
  const holder = holderOf(line);
  const names = [...module.syntax.exports].flatMap(([name, local]) => (local === holder?.name ? name : []));
  return holder?.isTopLevel ? (names.find((name) => name !== 'default') ?? names[0]) : undefined;
}

function found(module: Module, line: readonly Syntax[], machine: WrittenMachine): FoundChart {
  const names = [exportedName(module, line), holderOf(line)?.name].filter((name) => name !== 'default');
  return {
    name: names.find(Boolean) ?? keyOf(field(machine.config.value(), 'id')?.value()) ?? 'machine',
    machine,
    line,
  };
}

/** A call of XState's whose arguments take too much work, or seem to throw, is still a chart. */
function unreadMachine(project: ChartProject, module: Module, node: Syntax): WrittenMachine[] {
  const callee = node.type === 'CallExpression' ? valueAt(project, module, node.callee) : undefined;
  const code = callee instanceof Ref ? callee.site.details.node : undefined;
  if (callee && !(code && isInLibrary(code))) return [];
  const config = known({ kind: 'unknown', node, raw: unknown() });
  return [{ kind: 'machine', node, raw: unknown(), config, options: [], context: undefined, version: undefined }];
}

/** Each call of `createMachine` in a file, and each machine that its top level makes with a factory or `provide`. */
export function chartsIn(project: ChartProject, module: Module): { written: FoundChart[]; derived: FoundChart[] } {
  const { statements } = module.syntax;
  const machinesAt = (line: readonly Syntax[]) => machinesIn(valueAt(project, module, line.at(-1)!, true));
  const written = creatorCalls(module).flatMap((call) => {
    const line = withProvisions(lineTo(statements, call)!);
    const made = machinesAt(line);
    return (made.length > 0 ? made : unreadMachine(project, module, call)).map((machine) =>
      found(module, line, machine),
    );
  });
  const derived = statements.flatMap((statement) => {
    const [declarator] = statement.type === 'VariableDeclaration' ? statement.declarations : [];
    const call = declarator?.init;
    if (call?.type !== 'CallExpression' || written.some(({ line }) => line.at(-1) === call)) return [];
    const line = [statement, declarator!, call];
    return machinesAt(line).map((machine) => found(module, line, machine));
  });
  return { written, derived };
}

/**
 * The charts that a file is about, in order. A factory or a private chart gives way to what the file makes of it,
 * which is better known. A chart that is written in another file is left to that file, if this one has its own.
 */
export function chartsToCheck(project: ChartProject, module: Module): FoundChart[] {
  const { written, derived } = chartsIn(project, module);
  const isFrom = (made: FoundChart, origin: FoundChart) => made.machine.node === origin.machine.node;
  const isWrittenHere = ({ machine }: FoundChart) => sourceTextOf(machine.config.value().node) === module.syntax.source;
  const made = derived.filter(
    (one) => !written.length || isWrittenHere(one) || written.some((chart) => isFrom(one, chart)),
  );
  const standsAlone = ({ line }: FoundChart) => !line.some(isFunction) && exportedName(module, line) !== undefined;
  const kept = written.filter((chart) => standsAlone(chart) || !made.some((one) => isFrom(one, chart)));
  return [...kept, ...made].sort((a, b) => a.line.at(-1)!.start - b.line.at(-1)!.start);
}
