import type { Handling } from '../../automaton/facts.js';
import { cached } from '../../automaton/lazy.js';
import { listSome } from '../../automaton/suggest.js';
import { PathTree } from '../../explore/path-tree.js';
import type { Routes } from '../../explore/routes.js';
import type { Evidence } from '../evidence.js';
import { findingKind, type Occurrence } from '../kind.js';

type Loss = Occurrence & Handling & { sender: string; lostIn: string };

/** A callback is not explored, so each state in which it runs is asked whether it would take the event. */
function lostFromCallbacks(routes: Routes, { chart, tree }: Evidence): Loss[] {
  const { space } = routes;
  const { automaton } = space;
  const isIn = (name: string) => (name === '' ? () => true : automaton.test('state', name));
  return (automaton.remarks?.() ?? []).flatMap((remark) => {
    if (remark.kind !== 'sent-back') return [];
    const { subject: sender, event, state = '', handledIn, leadsTo } = remark;
    if (handledIn.length === 0 || handledIn.some((name) => tree.isWithin(state, name))) return [];
    // Where most states pass it over, the event is likely for the few that expect it.
    const waits = chart.states.filter(
      ({ name, kind, final }) => kind === 'atomic' && !final && tree.isWithin(name, state),
    );
    const ready = waits.filter(({ name }) => [...handledIn, ...leadsTo].some((above) => tree.isWithin(name, above)));
    if (ready.length === 0 || ready.length * 2 < waits.length) return [];
    const [runs, excuses] = [isIn(state), [...handledIn, ...leadsTo].map(isIn)];
    // Many a callback sends an event only once, so a state that is reached only by way of it does not count.
    const starts = space.parts.starts.map(({ node }) => node);
    const before = new PathTree(space.graph, starts, (edge) => space.step(edge).event?.type !== event);
    const isLost = (node: number) => {
      const vector = space.state(node);
      return runs(vector) && !excuses.some((test) => test(vector)) && space.isRunning(node) && before.reaches(node);
    };
    const route = routes.toState(isLost);
    if (!route) return [];
    const { start, edges } = route.path;
    const leaves = automaton.leaves(space.state(edges.length ? space.graph.targets[edges.at(-1)!]! : start));
    const regionOf = (above: string) => leaves.find((leaf) => tree.isWithin(leaf, above));
    const lostIn = tree.line(handledIn[0]!).map(regionOf).find(Boolean)!;
    return { ...remark, subject: `${lostIn}:${event}`, sender, lostIn, locate: tree.state(lostIn)!.locate, route };
  });
}

function lossesIn(evidence: Evidence) {
  const fromChildren = evidence
    .onSteps('dropped-event')
    .filter(({ lostIn, leadsTo }) => !leadsTo.some((target) => evidence.tree.isWithin(lostIn, target)));
  const all: Loss[] = [...fromChildren, ...evidence.graphs.flatMap((routes) => lostFromCallbacks(routes, evidence))];
  const cost = ({ route }: Loss) => (route!.assumed ? 2 ** 30 : 0) + route!.path.edges.length;
  const byCause = new Map<string, Loss[]>();
  for (const loss of all.sort((a, b) => cost(a) - cost(b)))
    cached(byCause, JSON.stringify([loss.event, loss.handledIn]), () => []).push(loss);
  return Array.from(byCause.values(), (losses) => ({
    ...losses[0]!,
    states: [...new Set(losses.map(({ lostIn }) => lostIn))],
  }));
}

export const droppedEvent = findingKind({
  name: 'dropped-event',
  level: 'warning',
  summary: 'A child or callback sends an event in a state that does not handle it, though others do',
  rule: lossesIn,
  sentence: ({ sender, event, states, handledIn }) =>
    `${event} from ${sender} is lost if it comes in ${listSome(states)}: it is handled only in ${listSome(handledIn)}. If that is meant, write ${event}: undefined there.`,
});
