import type { Node } from 'ts-morph';
import { is } from '../../../src/code/project/index.js';
import { enclosingFunction, isAccess, keyOf } from '../code/nodes.js';
import { isAssignment, operatorOf } from '../code/usage.js';
import { OTHER } from '../shape/domain.js';
import type { Field } from '../shape/fields.js';
import { settled, split } from './conditions.js';
import type { Context, Run } from './run.js';
import { Known, Opaque, Thing, type Value } from './values.js';

/** The assignment, the `return`, the call or the table entry that an expression is a part of. */
function anchorOf(origin: Node, stateKey: unknown): Node | undefined {
  let entry: Node | undefined;
  for (let node = origin, parent = node.getParent(); parent; node = parent, parent = node.getParent()) {
    if (is(parent, 'PropertyAssignment')) entry ??= parent;
    const isTable = is(parent, 'VariableDeclaration', 'PropertyDeclaration') || isAccess(parent);
    const isOutside = !enclosingFunction(parent);
    // A whole state that is kept in a constant is chosen where the constant is used.
    if (isTable && isOutside && entry && keyOf(entry) === stateKey) return undefined;
    if (isTable) return entry ?? (isOutside ? origin : parent);
    if (isOutside) continue;
    if (is(parent, 'ArrowFunction')) return node;
    if (is(parent, 'ReturnStatement')) return parent;
    const isStored = isAssignment(operatorOf(parent));
    if ((isStored || is(parent, 'CallExpression')) && entry && keyOf(entry) !== stateKey) return entry;
    if (isStored) return parent;
    // The last name of a call is on its own line, even in a chain.
    if (is(parent, 'CallExpression')) return parent.getExpression().getLastChild() ?? parent;
  }
  return entry ?? origin;
}

function anyState(value: Value, node: Node, run: Run): Known {
  const { domain, subject } = run.world;
  const unknown = value instanceof Opaque ? value : run.unknown(subject.state.name);
  const { among } = run.knowledge(unknown);
  run.guessed = true;
  if (!among || among.length >= domain.members.length) {
    run.world.notice(node, `sets ${subject.state.name} to a value that is not known, so it may become any state`);
  }
  const values = (among ?? domain.values).filter((one) => domain.isOpen || domain.has(one));
  const chosen = split(run, unknown, values.length > 0 ? values : (among ?? []), node, domain.isOpen);
  if (chosen instanceof Known) return chosen;
  const left = run.knowledge(unknown).among;
  return new Known(left ? left[run.choose(left.length)] : OTHER);
}

/** After a write to a field: if it holds the state, makes the state definite and records the change. */
export function noticeState(written: Field, node: Node, { run }: Context): void {
  const { statePath, state } = run.world.subject;
  if (!statePath.includes(written)) return;
  const holder = run.recordOf(state.parent!);
  const outer = statePath.findLast((field) => run.recordOf(field.parent!))!;
  const held = run.recordOf(outer.parent!)!.cells.get(outer.key) ?? new Known(undefined);
  if (held === run.state) return;
  const value = settled(run, held);
  const known = value instanceof Known ? value : holder ? anyState(value, node, run) : new Known(undefined);
  run.state = known;
  (holder ?? run.recordOf(outer.parent!))!.cells.set(outer.key, run.state);
  run.chooser = (known.origin && anchorOf(known.origin, state.key)) ?? node;
  run.entryActions = undefined;
  if (!run.starting) run.visits.add(run.world.domain.nameOf(known.value));
}

/** Whether a value is the state itself or an object that holds it. */
export function holdsState(value: Value, run: Run): boolean {
  if (!(value instanceof Thing)) return value === run.state;
  return value === run.world.root || (!!value.field && run.world.subject.statePath.includes(value.field));
}
