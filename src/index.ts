export { type XMachineDefinition, xMachine } from '../adapters/x-machine/index.js';
export { assertVerified } from './api/assert-verified.js';
export { cover } from './api/cover.js';
export { type DrawOptions, draw } from './api/draw.js';
export { characterise, explain, forget, quotient } from './api/explain.js';
export { toGraph } from './api/graph.js';
export { learn } from './api/learn.js';
export { repair } from './api/repair.js';
export { replay } from './api/replay.js';
export { verify, verifyAsync } from './api/verify.js';
export type { KripkeDefinition, MealyDefinition, NetworkDefinition } from './automaton/definitions.js';
export { KripkitError } from './automaton/errors.js';
export type { Source } from './automaton/source.js';
export type { ObservedStep, Observer } from './check/observers/observer.js';
export { defineSpec, type Options, type Spec } from './engines/options.js';
export {
  always,
  alwaysPossible,
  type Condition,
  eventually,
  handles,
  leadsTo,
  never,
  neverAfter,
  oneAtATime,
  onlyAfter,
  type Requirements,
  reachable,
  requirementsFor,
  within,
} from './logic/requirements.js';
export type { Finding, ModelReport, PropertyReport, Report } from './report/types.js';
export type { Cover } from './tools/cover/cover-model.js';
export type { Explanation } from './tools/explain/explain-model.js';
export type { LearnOptions, Lesson } from './tools/learn/lesson.js';
export type { RepairOptions, RepairReport } from './tools/repair/repair-model.js';
export type { Replay } from './tools/replay/replay.js';
export type { Scenario, ScenarioStep } from './trace/scenario.js';
