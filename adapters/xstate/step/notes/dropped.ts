import { covers, type Node } from '../../chart/nodes.js';
import { ancestorsOf, isParallel } from '../../chart/tree.js';
import { handlingOf } from '../../review/handling.js';
import type { MachineActor } from '../actors/machine-actor.js';

/** Notes it if an event that a child sends comes to an actor that handles it only in other states. */
export function noteIfDropped(actor: MachineActor, event: string): void {
  const { component, committed, system } = actor;
  const { chart } = component;
  const sender = system.mail.senderOf(component, event);
  if (!sender || component.name.startsWith(`${sender}.`) || component.awaits(event, committed)) return;
  const [rule] = chart.rulesFor(event).filter(({ transition }) => transition);
  if (!rule) return;
  const isActive = (node: Node) => covers(node, committed.get(node.region.slot));
  let state = ancestorsOf(rule.site.node).find(isActive)!;
  while (state.children.length > 0 && !isParallel(state)) state = state.children.find(isActive)!;
  const lostIn = chart.nameOf(state);
  const { locate } = chart.siteOf(state);
  const subject = `${lostIn}:${event}`;
  actor.run.log.remarks.push({ kind: 'dropped-event', subject, lostIn, sender, locate, ...handlingOf(chart, event) });
}
