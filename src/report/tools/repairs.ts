import { listSome } from '../../automaton/suggest.js';
import { plural } from '../../automaton/words.js';
import { type Change, type ChangeKind, REMOVAL_KINDS } from '../../tools/repair/changes.js';
import type { Repairs } from '../../tools/repair/repair.js';
import type { Repair } from '../../tools/repair/trial.js';
import { inert, type Palette, palette, showSource } from '../terminal-text.js';

const WAYS: Record<ChangeKind, string> = {
  'remove-transition': 'removing transitions',
  'remove-state': 'removing states',
  relabel: 'changing labels',
  'block-event': 'blocking events',
  'add-transition': 'adding transitions',
  retarget: 'changing targets',
  'add-guard': 'adding guards',
};

function changeText(change: Change): string {
  const place = change.source ? ` (${showSource(change.source)})` : '';
  if (change.kind === 'remove-state') return `remove the state ${change.state}${place}, with the transitions into it`;
  if (change.kind === 'relabel') return `make ${change.proposition} ${change.value} in ${change.state}${place}`;
  const { from, event, label } = change;
  const [trigger, state] = [label ? `"${label}"` : event, from ? `in ${from}` : 'on the root'];
  if (change.kind === 'block-event') return `block ${trigger} ${state}${place}`;
  if (change.kind === 'add-transition')
    return `add ${trigger ? `${trigger} ${state}, leading` : `a transition from ${from}`} to ${change.to}${place}`;
  const transition = trigger ? `${trigger} ${state}` : `the transition from ${from}`;
  if (change.kind === 'retarget') return `send ${transition} to ${change.to}, not ${change.was}${place}`;
  if (change.kind === 'add-guard') return `take ${transition} only if ${change.guard}${place}`;
  const { to, guard } = change;
  if (!trigger) return `remove ${transition} to ${to}${place}`;
  return `remove ${trigger}${guard ? ` [${guard}]` : ''} ${state}${place}, or ${guard ? 'tighten its guard' : 'guard it'}`;
}

function repairLines(
  { changes, assumed, vacuous, unreachable, notes }: Repair,
  index: number,
  paint: Palette,
): string[] {
  const remarks = [assumed && 'assumed', vacuous && 'vacuous'].filter(Boolean);
  const lost = unreachable.filter(
    (name) => !changes.some((change) => change.kind === 'remove-state' && change.state === name),
  );
  const lines = [
    ...changes.flatMap((change, position) => [
      `${position > 0 ? 'and ' : ''}${inert(changeText(change))}`,
      ...('edit' in change ? [`  ${paint.green(inert(change.edit))}`] : []),
    ]),
    ...(lost.length ? [paint.dim(inert(`Then no run reaches ${listSome(lost)}.`))] : []),
    ...notes.map((note) => paint.yellow(inert(note))),
  ];
  if (remarks.length) lines[0] += `  ${paint.yellow(`(${remarks.join(', ')})`)}`;
  return lines.map((line, position) => `${(position === 0 ? `${index + 1}.` : '').padStart(4)} ${line}`);
}

function conclusion(
  { outcome, repairs, smallest, failing, allow }: Repairs & { allow: ChangeKind[] },
  paint: Palette,
): string {
  if (outcome === 'not-needed')
    return `${paint.green('✔')} Every property holds already, so there is nothing to repair.`;
  if (outcome === 'none') {
    const removals = allow.filter((kind) => REMOVAL_KINDS.some((each) => each === kind));
    return `There is no repair: no way of ${(removals.length ? removals : allow).map((kind) => WAYS[kind]).join(' or ')} makes every property hold without a new dead end.`;
  }
  if (outcome === 'undecided') {
    return `${paint.yellow('?')} ${failing.length ? 'No repair was found, but there may be one.' : 'Nothing is known to fail, but not every property is decided.'}`;
  }
  const least =
    smallest && repairs[0]!.changes.length > 1
      ? ` No repair that removes has fewer than ${plural(repairs[0]!.changes.length, 'change')}.`
      : '';
  return `With ${repairs.length > 1 ? 'any one of these repairs' : 'this repair'}, every property holds and there is no new dead end.${least}`;
}

export function repairsText(report: Repairs & { allow: ChangeKind[] }, colour: boolean): string {
  const paint = palette(colour);
  const blocks = [
    report.failing.map((name) => `${paint.red('✘')} ${paint.bold(inert(name))}`),
    ...report.repairs.map((repair, index) => repairLines(repair, index, paint)),
    [conclusion(report, paint), ...report.notes.map((note) => paint.yellow(inert(note)))],
  ];
  return `${blocks.flatMap((lines) => (lines.length ? [lines.join('\n')] : [])).join('\n\n')}\n`;
}
