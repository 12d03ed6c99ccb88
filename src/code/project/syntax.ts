import type { KindToNodeMappings, Node, SyntaxKind } from 'ts-morph';
import { lazyPackage, once } from '../../automaton/lazy.js';
import { displayPath, type Source } from '../../automaton/source.js';

export const morph = lazyPackage<typeof import('ts-morph')>('ts-morph');

type KindName = keyof typeof SyntaxKind;
type NodeOf<Name extends KindName> = KindToNodeMappings[(typeof SyntaxKind)[Name]];

const kinds = once(() => morph().SyntaxKind);

/** A type guard by the name of the kind, so that callers need no value from ts-morph. */
export function is<Name extends KindName>(node: unknown, ...names: Name[]): node is NodeOf<Name> {
  const kind = (node as Node | undefined)?.compilerNode?.kind;
  return kind !== undefined && names.some((name) => kinds()[name] === kind);
}

/** The expression inside parentheses, `as`, `satisfies`, `<T>` and `!`. */
export function unwrap(node: Node): Node {
  let inner = node;
  while (
    is(
      inner,
      'ParenthesizedExpression',
      'AsExpression',
      'SatisfiesExpression',
      'TypeAssertionExpression',
      'NonNullExpression',
      'ExpressionWithTypeArguments',
    )
  ) {
    inner = inner.getExpression();
  }
  return inner;
}

/** The name that an identifier or a literal spells. */
export function spelling(node: Node | undefined): string | undefined {
  const named = is(
    node,
    'Identifier',
    'PrivateIdentifier',
    'StringLiteral',
    'NoSubstitutionTemplateLiteral',
    'NumericLiteral',
  );
  return named ? node.compilerNode.text : undefined;
}

export function sourceAt(node: Node, offset: number): Source {
  const file = node.getSourceFile();
  const { line, character } = file.compilerNode.getLineAndCharacterOfPosition(offset);
  return { file: displayPath(file.getFilePath()), line: line + 1, column: character + 1 };
}

export function sourceOf(node: Node): Source {
  return sourceAt(node, node.getStart());
}
