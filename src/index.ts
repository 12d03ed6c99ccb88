export type { KripkeDefinition, MealyDefinition, NetworkDefinition } from '../adapters/data/index.js';
export { type XMachineDefinition, xMachine } from '../adapters/x-machine/index.js';
export { type DrawOptions, draw } from './api/output/draw.js';
export { toGraph } from './api/output/graph.js';
export { type Replay, replay } from './api/replay.js';
export {
  always,
  alwaysPossible,
  type Condition,
  eventually,
  leadsTo,
  never,
  neverAfter,
  onlyAfter,
  type Requirements,
  reachable,
  requirementsFor,
} from './api/requirements.js';
export { characterise, type Explanation, explain, forget, quotient } from './api/tools/explain.js';
export { type LearnOptions, type Lesson, learn } from './api/tools/learn.js';
export { type RepairOptions, type RepairReport, repair } from './api/tools/repair.js';
export { verify, verifyAsync } from './api/verify.js';
export { KripkitError } from './automaton/errors.js';
export type { Source } from './automaton/source.js';
export type { ObservedStep, Observer } from './check/observers/observer.js';
export { defineSpec, type Options, type Spec } from './engines/options.js';
export type { Finding, ModelReport, PropertyReport, Report } from './report/types.js';
export type { Scenario, ScenarioStep } from './trace/scenario.js';
