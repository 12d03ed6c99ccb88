// The machine as a chart: its states, the transitions that runs take, and those that are written and never taken.
import type { Chart, ControlState, Transition } from '../../../src/automaton/chart.js';
import { sourceAtOffset } from '../../../src/automaton/source.js';
import {
  BOOLEAN,
  Constant,
  join,
  kindsOf,
  NUMBER,
  optionsOf,
  Ref,
  unknown,
  valueOfType,
  Work,
} from '../../../src/code/interpret/index.js';
import { placeOf } from '../../../src/code/ir/syntax.js';
import { type Member, soundsLikeAnEnd } from '../shape/domain.js';
import { APART, WIDE } from '../steps/precision.js';
import { Search } from '../steps/search.js';
import { valueAt } from '../steps/state.js';
import type { Instance } from './instance.js';
import { StepTable } from './steps.js';

/** A machine whose coarsest search takes more is not searched for transitions that no run takes. */
const MOST_WORK = 100_000;

/** The transitions of every state, whether or not it is reached, if the other fields could have any values. */
function conceivable(instance: Instance): Transition[] {
  const { world, coarsest, outside, context } = instance;
  const slots = new Map(
    [...context.values()].filter(({ changes }) => changes).flatMap((field) => field.slots.map((slot) => [slot, field])),
  );
  for (const [{ slot }, entry] of world.background.entries) {
    const field = slots.get(slot);
    const kinds = kindsOf(entry.value) & NUMBER ? NUMBER : kindsOf(entry.value) & BOOLEAN ? BOOLEAN : 0;
    if (field && (kinds || field.type()?.kinds.length === 0))
      entry.value = join(entry.value, kinds ? unknown(kinds) : valueOfType(field.type()));
  }
  const table = new StepTable(instance, coarsest);
  const { root, keys, domain } = world.state!;
  const enter = (atom: Constant) => ({
    id: `enter ${domain.add(atom).name}`,
    event: { type: '' },
    node: world.setting.subject.node,
    run(_: unknown, path: Parameters<(typeof outside)[number]['run']>[1]) {
      const holder = valueAt({ root, keys: keys.slice(0, -1) }, (ref, key) => path.settled(path.read(ref, key)));
      if (holder instanceof Ref) path.write(holder, keys.at(-1)!, atom);
      return [{ path, value: atom }];
    },
  });
  const jumps = domain.members.flatMap(({ atom }) => (atom instanceof Constant ? enter(atom) : []));
  const { choices } = new Search(
    world,
    coarsest.with([APART, WIDE]),
    () => [...outside, ...jumps],
    new Work(4 * MOST_WORK),
  ).run();
  for (const [snapshot, all] of choices)
    table.edges(
      snapshot,
      all.filter(({ trigger }) => outside.includes(trigger)),
    );
  return [...table.transitions.values()].filter(({ to }) => to.length > 0);
}

export function chartOf(instance: Instance, table: StepTable, initial: ReadonlySet<string>, isDraft: boolean): Chart {
  const { world, machine, options, cost } = instance;
  const { notices, state } = world;
  const [members, noticed] = [state!.domain.members, [...notices]];
  const taken = [...table.transitions.values()];
  const placeOfChoice = ({ locate, to }: Transition) => JSON.stringify([locate(), to]);
  const places = new Set(taken.map(placeOfChoice));
  const isKnown = ({ from, to }: Transition) =>
    [from, ...to].every((name) => members.some((member) => member.name === name));
  const untaken =
    !isDraft && cost < MOST_WORK && !state!.presence
      ? conceivable(instance).filter((one) => !places.has(placeOfChoice(one)) && isKnown(one))
      : [];
  // What cannot be read in code that no run comes to does not matter.
  for (const notice of notices) if (!noticed.includes(notice)) notices.delete(notice);
  const assigned = new Set(untaken.flatMap(({ to }) => to));
  const isAssigned = ({ name, atom }: Member) =>
    assigned.has(name) ||
    optionsOf(machine.state.value).some(
      (one) => one instanceof Constant && one.origin && one.value === (atom as Constant).value,
    );
  const { text, file } = machine.reading.module.syntax.source;
  const firstMention = ({ atom }: Member) => {
    const offset =
      atom instanceof Constant && typeof atom.value === 'string'
        ? Math.min(...['"', "'", '`'].map((quote) => text.indexOf(quote + String(atom.value) + quote) >>> 0))
        : text.length;
    return offset < text.length ? sourceAtOffset(file!, text, offset) : undefined;
  };
  const states = members.map((member): ControlState => {
    const { name, aliases = [], atom, locate } = member;
    return {
      name,
      aliases: [...new Set(aliases)].filter((alias) => !members.some((other) => other.name === alias)),
      kind: 'atomic',
      initial: initial.has(name),
      final: instance.finals.has(name),
      mayEnd: !options.final && soundsLikeAnEnd(name),
      entry: [],
      optional: !isAssigned(member),
      locate: () =>
        locate?.() ??
        firstMention(member) ??
        placeOf((atom instanceof Ref ? atom.site.place : undefined) ?? machine.state.node),
    };
  });
  return { states, transitions: [...taken, ...untaken] };
}
