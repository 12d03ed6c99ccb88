import type { DotNode } from './parse.js';
import { unquote } from './text.js';

const isRecord = ({ attributes }: DotNode) => /^m?record$/i.test(attributes.shape ?? '');

/** A node's label, cut at each `separator` that is not escaped. A record's braces and port names are only layout. */
function fieldsOf(node: DotNode, separator: string): string[] {
  const fields = [''];
  const label = (node.attributes.label ?? '').replace(/^\s*\{(.*)\}\s*$/s, '$1');
  for (const [piece] of label.matchAll(isRecord(node) ? /\\.|<[^<>]*>|./gs : /\\.|./gs)) {
    if (piece === separator) fields.push('');
    else if (!isRecord(node) || !/^(?:[{}]|<.*>)$/s.test(piece))
      fields[fields.length - 1] += piece.replace(/^\\([|{}<> ])$/, '$1');
  }
  return fields.map((field) => unquote(field).trim());
}

/**
 * What each state of a Moore machine outputs: `name|output`, or `name / output`. A bar or a slash may also be part of a
 * name, so where the edges have outputs of their own it counts only in a record, or after the node's id.
 */
export function outputsOf(states: readonly DotNode[], edgesHaveOutputs: boolean): Map<DotNode, string[]> {
  const hasSlashes = !edgesHaveOutputs && states.every((node) => fieldsOf(node, '/').length > 1);
  const outputs = states.map((node): [DotNode, string[]] => {
    const [name, ...rest] = fieldsOf(node, '|');
    if (rest.length > 0) return [node, !edgesHaveOutputs || isRecord(node) || name === node.name ? rest : []];
    const [before, ...after] = fieldsOf(node, '/');
    return [node, hasSlashes || before === node.name ? [after.join('/')] : []];
  });
  return new Map(outputs.flatMap(([node, own]) => (own.some(Boolean) ? [[node, own.filter(Boolean)]] : [])));
}
