import type { Node } from 'ts-morph';
import { is, unwrap } from '../../../src/code/project/index.js';
import { codeIn, declared, enclosingFunction, isAccess, perNode } from '../code/nodes.js';
import { isWritten, type Key, keyIn } from '../code/usage.js';
import type { Context } from './run.js';
import { Known, Opaque, Thing, type Value } from './values.js';
import { holderOf, lookUp, THIS } from './variables.js';

const targetsIn = perNode((statement: Node) =>
  codeIn(statement)
    .filter((node) => isAccess(node) || is(node, 'Identifier'))
    .filter((node) => enclosingFunction(node) === enclosingFunction(statement) && isWritten(node)),
);

/** The cell that a name or a chain of names stands for, found without running any code. */
function cellAt(target: Node, at: Context): [Thing, Key] | undefined {
  const key = keyIn(target);
  if (key === undefined) return undefined;
  const { root, subject } = at.run.world;
  const owner = isAccess(target)
    ? valueAt(unwrap(target.getExpression()), at)
    : (holderOf(at.scope, key) ?? (subject.root.children.has(declared(target)!) ? root : undefined));
  return owner instanceof Thing ? [owner, key] : undefined;
}

function valueAt(node: Node, at: Context): Value | undefined {
  if (is(node, 'ThisKeyword')) return lookUp(at.scope, THIS);
  const [owner, key] = cellAt(node, at) ?? [];
  return owner?.cells.get(key!);
}

/**
 * Makes unknown the plain data that a statement may have assigned, so that its paths merge. Otherwise there are twice
 * as many with each `if (options.limit) this.limit = options.limit`. What may be a state is kept.
 */
export function forgetAssigned(statement: Node, at: Context): void {
  const { run } = at;
  const { domain, subject, tracks } = run.world;
  for (const target of targetsIn(statement)) {
    const [owner, key] = cellAt(target, at) ?? [];
    if (!owner || key === undefined || owner.frozen || owner.isPayload || !['object', 'scope'].includes(owner.kind))
      continue;
    const field = owner.field?.children.get(key);
    const held = owner.cells.get(key);
    if (held && !(held instanceof Known || held instanceof Opaque)) continue;
    if (owner.field) {
      if (!field || !tracks(field) || field.role === 'record' || subject.statePath.includes(field)) continue;
      owner.cells.set(key, run.unknown(field.name, { among: field.values?.map(({ value }) => value), kept: true }));
    } else if (held instanceof Known && domain.has(held.value)) continue;
    else if (owner.kind === 'scope') owner.cells.set(key, run.unknown(target.getText()));
    else {
      owner.cells.delete(key);
      owner.open = true;
    }
    run.journal.push({ target: owner, key });
  }
}
