import type { StateSpace } from '../explore/state-space.js';
import type { Kripke } from './kripke.js';
import { PhaseBuilder } from './phases.js';

/** States, events and actions as nodes, with guards ignored (Velder 2006). */
export function ssvvScheme(space: StateSpace): Kripke {
  return new PhaseBuilder('ssvv', space).addAll(() => [undefined]).build();
}
