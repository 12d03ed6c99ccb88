import type { StateSpace } from '../explore/state-space.js';
import { controlScheme } from './control.js';
import { fullScheme } from './full.js';
import type { Kripke, Scheme } from './kripke.js';
import { reducedScheme } from './reduced.js';
import { ssvvScheme } from './ssvv.js';
import { type Mentions, stepScheme } from './step.js';

const CONVERTERS: Record<Scheme, (space: StateSpace, mentions: Mentions) => Kripke> = {
  step: stepScheme,
  ssvv: ssvvScheme,
  full: fullScheme,
  reduced: reducedScheme,
  control: controlScheme,
};

/** Only the scheme `step` depends on `mentions`. */
export function toKripke(space: StateSpace, scheme: Scheme, mentions: Mentions): Kripke {
  return CONVERTERS[scheme](space, mentions);
}
