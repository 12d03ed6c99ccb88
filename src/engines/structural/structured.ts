import type { Automaton, UnknownUse } from '../../automaton/automaton.js';
import type { StateSpace } from '../../explore/state-space.js';
import type { RunReader } from './evidence.js';
import type { TransitionSystem } from './system.js';

/** A model that has a structure. */
export interface Structured {
  automaton: Automaton;
  system: TransitionSystem;
  runReader: RunReader;
  /** Set where it may have runs that time rules out. */
  isUncounted?: boolean;
  /** Present where the structure was learned from the automaton's steps, and so fits that instance alone. */
  learned?: {
    /** Its first states. */
    listed: StateSpace;
    unknowns: readonly UnknownUse[];
    assumptions: readonly string[];
  };
}
