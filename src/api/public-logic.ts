export type { ObservedStep, Observer } from './observers/observer.js';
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
} from './requirements.js';
