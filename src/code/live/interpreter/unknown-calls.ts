import { ACTION, isEffect } from '../effects.js';
import { asValues } from './calls.js';
import { isClosure } from './closure.js';
import { interpret } from './functions.js';
import type { List } from './iteration.js';
import { repeated } from './paths.js';
import type { Run } from './run.js';
import { GiveUp, Unseen } from './signals.js';
import { derive, type Symbolic } from './symbolic.js';

/** What the closures of one unknown call have been seen to do. */
interface Conduct {
  writes: boolean;
  callsUnknown: boolean;
}

/** The closures that an unknown call is running. */
const running = new WeakMap<object, Conduct>();

/**
 * A call that cannot be followed. It may change any of the path's objects that it can reach, and call any of its
 * closures. It is taken not to change the context.
 */
export function callUnknown(run: Run, callee: readonly unknown[], args: List): Symbolic {
  const { heap } = run;
  const inputs = [...callee, ...asValues(args)];
  const cause = heap.derive(inputs);
  if (cause.readings.includes(ACTION)) throw new Unseen('sends from code that kripkit cannot follow');
  run.job.used.add(cause);
  heap.escape(inputs);
  const conduct: Conduct = { writes: false, callsUnknown: false };
  const result = repeated(run, cause, () => {
    const reached = [...heap.contents([...heap.escaped])];
    if (reached.some(isEffect)) throw new GiveUp('hands its work to code that kripkit cannot follow');
    for (const object of reached) {
      if (running.has(object)) running.get(object)!.callsUnknown = true;
      else if (heap.owns(object) && !isClosure(object) && !run.job.placeInContext(object)) heap.blur(object, cause);
    }
    const idle = reached.filter((object) => isClosure(object) && !running.has(object));
    return callOne(run, idle, cause, conduct);
  });
  // The closures were not run again from inside themselves, which loses nothing only if they change nothing.
  if (conduct.writes && conduct.callsUnknown) throw new GiveUp('has callbacks that may interrupt each other');
  run.forgetParts();
  run.mayThrow(result);
  return result;
}

/** Calls any one of `closures`, or none, with any arguments. */
function callOne(run: Run, closures: readonly object[], cause: Symbolic, conduct: Conduct): unknown {
  const { heap } = run;
  const chosen = closures.find(() => run.decide(derive([cause])));
  const mark = heap.journal.length;
  for (const closure of closures) running.set(closure, conduct);
  try {
    return chosen && interpret(run, chosen, derive([cause]), derive([cause]));
  } finally {
    for (const closure of closures) running.delete(closure);
    conduct.writes ||= heap.journal.slice(mark).some(({ target }) => target && heap.isOlderThanTrial(target));
  }
}
