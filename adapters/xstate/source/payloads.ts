import { isDeepStrictEqual } from 'node:util';
import type { Node, ts } from 'ts-morph';
import { typescriptNodeOf } from '../../../src/code/ir/from-typescript.js';
import { sourceTextOf } from '../../../src/code/ir/syntax.js';
import { declarationOf, External, exportOf, is, morph, spelling } from '../../../src/code/project/index.js';
import { TypeLister } from './finite-types.js';
import { originFinder } from './origins.js';
import { field } from './read/written.js';
import type { Origin } from './source-index.js';

const MAX_DECLARATIONS = 500;

/** The declarations that a name in a type may stand for. Finding them opens their files. */
function declarationsOf(name: Node): Node[] {
  const parent = name.getParent();
  const found = (['type', 'value'] as const).map((meaning) => declarationOf(name, meaning));
  const inner = is(parent, 'QualifiedName') ? spelling(parent.getRight()) : undefined;
  return found
    .flatMap((one) =>
      is(one, 'SourceFile') ? [inner === undefined ? undefined : exportOf(one, inner, 'type')] : [one],
    )
    .filter((one) => one !== undefined && !(one instanceof External)) as Node[];
}

/** The type checker sees only open files. This opens those that a type mentions, and lists what it found there. */
function openMentioned(root: Node): Node[] {
  const reached = new Set([root]);
  for (const node of reached) {
    if (reached.size > MAX_DECLARATIONS) break;
    for (const name of [node, ...node.getDescendantsOfKind(morph().SyntaxKind.Identifier)]) {
      const isKey = (name.compilerNode.parent as { name?: unknown }).name === name.compilerNode;
      if (is(name, 'Identifier') && !isKey) for (const one of declarationsOf(name)) reached.add(one);
    }
  }
  return [...reached];
}

/** Whether a declaration has anything finite in it beside the tags of events. */
function mayBeFinite(declaration: Node): boolean {
  const text = declaration.getText().replace(/\btype\s*:\s*(['"])[^'"]*\1/g, '');
  return /['"`]|\b(boolean|true|false|null|undefined|enum|keyof|typeof|\d+)\b/.test(text);
}

/** The `types` that govern a chart: those of its config, or else of its `setup`. */
export function typesOf({ config, options, workspace }: Origin): Node | undefined {
  const at = [config, ...options].map((holder) => field(holder.value(), 'types')?.at).find(Boolean);
  const written = at && typescriptNodeOf(at);
  const part = written && workspace.open(sourceTextOf(at).file!).getDescendantAtPos(written.getStart())?.getParent();
  if (is(part, 'ShorthandPropertyAssignment')) return part.getNameNode();
  return is(part, 'PropertyAssignment') ? part.getInitializer() : undefined;
}

/** The type of a chart's events, if one of the declarations that it mentions is worth starting the type checker for. */
function eventsOf(
  types: Node | undefined,
  isWorthIt: (declaration: Node) => boolean,
): { lister: TypeLister; type: ts.Type } | undefined {
  if (!types) return undefined;
  const isEvents = (node: Node) => is(node, 'PropertyAssignment', 'PropertySignature') && node.getName() === 'events';
  const parts = is(types, 'AsExpression') ? types.getTypeNodeOrThrow() : types;
  const written = parts.forEachChildAsArray().find(isEvents);
  const isSpelledOut = is(parts, 'TypeLiteral', 'ObjectLiteralExpression') && !parts.getText().includes('...');
  // Starting the type checker takes a good part of a second.
  if ((!written && isSpelledOut) || !openMentioned(written ?? types).some(isWorthIt)) return undefined;
  const checker = types.getProject().getTypeChecker().compilerObject;
  const events = checker.getTypeAtLocation(types.compilerNode).getProperty('events');
  return (
    events && { lister: new TypeLister(checker), type: checker.getNonNullableType(checker.getTypeOfSymbol(events)) }
  );
}

function samplesOf(types: Node | undefined, eventType: string): object[] | undefined {
  const events = eventsOf(types, mayBeFinite);
  return events?.lister.payloads(events.type, eventType);
}

/** The event types that the `types` of a chart declare. */
export function eventsDeclaredBy(types: Node | undefined): string[] {
  const events = eventsOf(types, () => true);
  return events?.lister.tags(events.type) ?? [];
}

export function declaredEvents(entryFiles: () => readonly string[]): (config: object) => string[] {
  const originsOf = originFinder(entryFiles);
  return (config) => originsOf(config).flatMap((origin) => eventsDeclaredBy(typesOf(origin)));
}

/** Takes an event's payloads from its TypeScript type, where that has finite fields. The others are `Unknown`. */
export function samplesFor(origin: Origin, eventType: string): readonly object[] | undefined {
  try {
    return samplesOf(typesOf(origin), eventType);
  } catch {
    // Without samples the payload is unknown, which is always safe.
    return undefined;
  }
}

/** The same for machines that are running. */
export function payloadSamples(
  entryFiles: () => readonly string[],
): (config: object, eventType: string) => readonly object[] | undefined {
  const originsOf = originFinder(entryFiles);
  return (config, eventType) => {
    const [first, ...others] = originsOf(config).map((origin) => samplesFor(origin, eventType));
    return others.every((samples) => isDeepStrictEqual(samples, first)) ? first : undefined;
  };
}
