import type { Remark } from '../../../src/automaton/facts.js';
import type { Node } from '../chart/nodes.js';
import type { Statechart } from '../chart/statechart.js';
import { targetsOf } from '../chart/transitions.js';
import { isHistory, mayBeActiveTogether } from '../chart/tree.js';

/** A history state may stand for any state of its parent. */
const surelyEntered = (target: Node) => (isHistory(target) ? target.parent! : target);

/** The transitions with two targets that cannot be active together. */
export function conflictingTargetsOf(chart: Statechart): Remark[] {
  return chart.rules.flatMap((rule): Remark | [] => {
    const targets = targetsOf(chart, rule);
    const rivalOf = (one: Node) =>
      targets.find((other) => !mayBeActiveTogether(surelyEntered(one), surelyEntered(other)));
    const first = targets.find(rivalOf);
    if (!first) return [];
    const { from, event, label, locate } = rule.transition!;
    return {
      kind: 'conflicting-targets',
      subject: `${from}:${event}`,
      trigger: label ?? event,
      targets: [chart.nameOf(first), chart.nameOf(rivalOf(first)!)],
      state: from || undefined,
      locate,
    };
  });
}
