import type { Automaton } from '../automaton/automaton.js';
import type { Transition } from '../automaton/chart.js';
import { type JsonObject, toJsonObject } from '../automaton/json-value.js';
import type { Source } from '../automaton/source.js';
import type { Step } from '../automaton/step.js';
import { areCompatible, type Kripke, labelAt, stepAt } from '../convert/kripke.js';
import { IDLE } from '../explore/state-space.js';
import { scheduleOf, timeMatters } from '../time/schedule.js';
import { type GraphRun, isListed, stepsWithin, type Trail, type TrailMove } from './run.js';

export interface ScenarioState {
  /** The active leaf states. */
  state: string[];
  /** The memory. In a network with copies, how many are in each leaf. */
  context: JsonObject;
  /** Present once the machine has crashed. */
  crashed?: true;
}

export interface FiredTransition {
  /** '' for a transition on the root. */
  from: string;
  /** Its first target, or `from` if it has none. */
  to: string;
  event: string;
  /** The network member or child actor that moved. */
  component?: string;
  source?: Source;
}

export interface ScenarioStep extends ScenarioState {
  /** Absent in a Kripke model, and in a step in which nothing happens. */
  event?: { type: string } & JsonObject;
  /** The event in plain words, where its type is synthetic. */
  label?: string;
  /** Milliseconds since the start, where time matters. In a loop, for the first turn. */
  time?: number;
  inputs: Record<string, boolean>;
  actions: string[];
  transitions: FiredTransition[];
}

export interface Scenario {
  kind: 'counterexample' | 'witness';
  /** The conjunct that it is about, where a property is a conjunction. */
  formula?: string;
  start: ScenarioState & { inputs?: Record<string, boolean>; actions?: string[] };
  steps: ScenarioStep[];
  /** The index of the first step that repeats; `steps.length` if it stays put for ever; null if it is finite. */
  loop: number | null;
  /** Where a wait is too long: the time until which nothing more happens. */
  until?: number;
  /** What it shows, in plain words. */
  summary?: string;
}

export type { Trail, TrailMove };

/** Maps a run back to whole steps: a step counts as soon as its first edge is taken. */
export function trailOf(kripke: Kripke, run: GraphRun): Trail {
  const { space, graph } = kripke;
  const moveTo = (node: number, step: Step): TrailMove => ({
    step,
    state: space.state(kripke.stateOf(node)),
    inputs: labelAt(kripke, node).inputs,
  });
  const start = { ...moveTo(run.start, kripke.starts.find(({ node }) => node === run.start)!.step), inputs: undefined };
  const moves = run.edges
    .filter((edge) => isListed(kripke, edge))
    .map((edge) => moveTo(graph.targets[edge]!, stepAt(kripke, edge)!));
  if (run.loop === null) {
    const staysPut = run.edges.some((edge) => stepAt(kripke, edge) && !isListed(kripke, edge));
    return { start, moves, loop: staysPut ? moves.length : null };
  }
  const loop = stepsWithin(kripke, run, run.loop);
  const onlyIdles = moves.slice(loop).every(({ step }) => step === IDLE);
  return { start, moves: onlyIdles ? moves.slice(0, loop) : moves, loop };
}

export function firedTransition({ from, to, event, component, locate }: Transition): FiredTransition {
  const source = locate();
  return { from, to: to[0] ?? from, event, ...(component && { component }), ...(source && { source }) };
}

function inputsOf({ step, inputs = {} }: TrailMove): Record<string, boolean> {
  return { ...step.when.find((term) => areCompatible(term, inputs)), ...inputs };
}

export function toScenario(
  automaton: Automaton,
  kind: Scenario['kind'],
  trail: Trail,
  times = timeMatters(automaton, trail) ? scheduleOf(automaton, trail) : undefined,
): Scenario {
  const { start, moves, loop } = trail;
  const place = ({ state }: TrailMove): ScenarioState => ({
    state: automaton.leaves(state),
    context: toJsonObject(automaton.memory?.read(state) ?? automaton.copies?.all(state) ?? {}),
    ...(automaton.status(state) === 'crashed' && { crashed: true }),
  });
  const steps = moves.map((move, i): ScenarioStep => {
    const { event, label, actions, transitions } = move.step;
    return {
      ...(event && { event: { type: event.type, ...toJsonObject(event) } }),
      ...(label && { label }),
      ...(times && { time: times[i + 1]! }),
      inputs: inputsOf(move),
      actions: [...actions],
      ...place(move),
      transitions: transitions.map(firedTransition),
    };
  });
  const inputs = inputsOf(start);
  const { actions } = start.step;
  return {
    kind,
    start: {
      ...place(start),
      ...(Object.keys(inputs).length > 0 && { inputs }),
      ...(actions.length > 0 && { actions: [...actions] }),
    },
    steps,
    loop,
  };
}
