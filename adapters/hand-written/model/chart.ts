import type { ControlState } from '../../../src/automaton/chart.js';
import { is, sourceOf } from '../../../src/code/project/index.js';
import { constantOf } from '../code/constants.js';
import type { Primitive } from '../code/types.js';
import type { World } from '../run/world.js';
import { assignedTo } from '../shape/candidates.js';

/** The states of the chart, each at its enum member, its constant, its first mention or else the state's field. */
export function statesOf(
  { subject, domain }: World,
  initial: ReadonlySet<Primitive>,
  targets: ReadonlySet<string>,
): ControlState[] {
  const { state, usage } = subject;
  const assigned = new Set(
    assignedTo(state, usage)
      .flatMap((node) => constantOf(node) ?? [])
      .map(({ value }) => value),
  );
  const inType = (value: Primitive) => {
    const literals = usage.code.flatMap((code) => code.getDescendants()).filter((node) => is(node, 'LiteralType'));
    return literals.find((node) => constantOf(node.getLiteral())?.value === value);
  };
  return domain.members.map(({ name, value, node }) => ({
    name,
    kind: 'atomic',
    initial: initial.has(value),
    final: false,
    entry: [],
    // With no finite type, a constant may belong to another field of the same name.
    optional: !(domain.isOpen ? targets.has(name) : assigned.has(value)),
    locate: () =>
      sourceOf((is(node, 'EnumMember') ? node : inType(value)) ?? node ?? state.declarations[0] ?? usage.code[0]!),
  }));
}
