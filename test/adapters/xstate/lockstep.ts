// Walks real actors and a model side by side.
import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import { isUnknown } from '../../../src/automaton/unknown.js';
import { SAMPLES, samplesFor } from '../../support/random-statechart.js';
import { type Move, RealSystem } from '../../support/real-actor.js';
import { automatonOf, stepsFrom } from './support.js';

const MOST_PAIRS = 25;
const OUTSIDE = [
  { type: 'A' },
  { type: 'B' },
  { type: 'm.x' },
  ...SAMPLES.events.P.map((sample) => ({ type: 'P', ...sample })),
];

/** Everything that the world may do next, apart from sending events to children. */
export function movesOf(real: RealSystem): Move[] {
  if (real.seen().status !== 'running') return [];
  const promises = [...real.actors()].filter(
    ([path, actor]) => /job_\w+$/.test(path) && actor.getSnapshot().status === 'active',
  );
  return [
    ...OUTSIDE.map((event) => ({ event, to: '' })),
    ...real.timersThatMayFire().map((timer) => ({ timer })),
    ...promises.flatMap(([promise]) => [
      ...SAMPLES.outputs.map((output) => ({ promise, output })),
      { promise, rejects: true },
    ]),
  ];
}

export const isStep = (move: Move, real: RealSystem) =>
  !('event' in move) || real.fired || real.seen().status === 'crashed';

/** Whether a step is of the same kind as a move, with the same event so far as it is known. */
export function standsFor(step, move: Move, real: RealSystem): boolean {
  const { type, ...payload } = step.event;
  if ('timer' in move) return /after /.test(step.label ?? '') && (real.firstEvent ?? type) === type;
  if ('promise' in move)
    return (
      step.label === `${move.promise} ${move.rejects ? 'fails' : 'is done'}` &&
      (payload.output ?? move.output) === move.output
    );
  return step.label === undefined && type === move.event.type && (payload.n ?? move.event.n) === move.event.n;
}

/** How a state of the model, and the step into it, differ from the real thing. Unknown fields match any value. */
export function difference(automaton, { state, step }, real: RealSystem, actionsAsSet = false): object | undefined {
  if (real.endless) return step.fault?.kind === 'endless-step' ? undefined : { expected: 'an endless step' };
  const seen = real.seen();
  const status = automaton.status(state);
  if (seen.status === 'crashed' || status === 'crashed')
    return seen.status === status ? undefined : { status, seen, fault: step.fault };

  const broken = [...real.actors()]
    .filter(([, actor]) => actor.getSnapshot().status === 'error')
    .map(([path]) => `${path}.`);
  const isShown = (name) =>
    !broken.some((path) => name.startsWith(path) && /^[^.]+$|^s\d/.test(name.slice(path.length)));
  const context = {};
  for (const [field, value] of Object.entries(automaton.memory?.read(state) ?? seen.context)) {
    if (isShown(field) && !(isUnknown(value) && !(field in seen.context)))
      context[field] = isUnknown(value) ? seen.context[field] : value?.sessionId ? 'ref' : value;
  }
  // A real actor does not report the actions that XState performs itself.
  const listed = (actions) => (actionsAsSet ? [...new Set(actions)].sort() : actions);
  const actions = listed(step.actions.filter((action) => action !== 'bump'));
  const model = { status, leaves: automaton.leaves(state).filter(isShown).sort(), context, actions };
  const expected = { ...seen, actions: listed(real.actions) };
  return isDeepStrictEqual(model, expected) ? undefined : { model, expected };
}

/** Checks that the model and real actors can take the same steps from each pair of states that they reach together. */
export function expectSameSteps(xstate, chart): number {
  const machine = chart.build(xstate);
  const automaton = automatonOf(machine, samplesFor(chart));
  const pairs = new Map();
  const arrive = (edge, moves: Move[], real: RealSystem) => {
    const key = `${edge.state} ${real.key()}`;
    if (real.hasNamesakes) return;
    const found = difference(automaton, edge, real);
    assert(!found, JSON.stringify({ moves, found }));
    if (real.endless || real.seen().status === 'crashed') return;
    // Each transition's first action names it. Those of different actors interleave.
    const marks = edge.step.transitions.map(({ actions }) => actions[0]).filter((mark) => /^t\d+_n$/.test(mark));
    assert.deepEqual(
      marks,
      real.actions.filter((action) => /^t\d+_n$/.test(action)),
    );
    if (!pairs.has(key) && pairs.size < MOST_PAIRS) pairs.set(key, { state: edge.state, moves, real });
  };
  const starts = stepsFrom(automaton);
  assert.equal(starts.length, 1);
  arrive(starts[0], [], new RealSystem(xstate, machine));

  for (const { state, moves, real } of pairs.values()) {
    const edges = stepsFrom(automaton, state).filter(
      ({ step }) => !step.label?.includes(' to ') && !step.event.type.endsWith('(other)'),
    );
    if (automaton.gap(state)) continue;
    for (const move of movesOf(real)) {
      const path = [...moves, move];
      const after = new RealSystem(xstate, machine, path);
      const index = edges.findIndex(({ step }) => standsFor(step, move, after));
      assert.equal(index >= 0, isStep(move, after), `Only one of them takes a step: ${JSON.stringify(path)}`);
      if (index >= 0) arrive(edges.splice(index, 1)[0], path, after);
    }
    assert.equal(edges.length, 0, `No real actor can take ${edges[0]?.step.label} after ${JSON.stringify(moves)}`);
  }
  return pairs.size;
}
