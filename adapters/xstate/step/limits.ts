// Past any of these, the state that the step starts from has a gap, so nothing holds by luck.
import type { Environment } from '../../../src/automaton/model.js';

/** Microsteps in one step, over all actors. */
export const MOST_MICROSTEPS = 10_000;
/** Actors started in one step. */
export const MOST_STARTS = 300;
/** Unknown conditions along one way for a step to go. */
export const MOST_CHOICES = 200;
/** Ways for one step to go. */
export const MOST_OUTCOMES = 4096;
/** Microsteps over all the ways for one step to go. */
export const MOST_WORK = 15_000;
/** No further actor is spawned from one logic while this many from earlier steps exist. */
export const MOST_SPAWNED = 5;
export const MOST_ACTORS = 64;
/** Distinct pairs of a machine and the name that it runs under. */
export const MOST_COMPONENTS = 256;
/** Timers that wait to deliver an event of the same type as an earlier one. */
export const MOST_REPEATED_TIMERS = 5;

/** A limit on what piles up, with room for all that the option `atMost` lets come. */
export const withRoomFor = ({ atMost = {} }: Environment, limit: number): number =>
  Object.values(atMost).reduce((sum, count) => sum + count, limit);
