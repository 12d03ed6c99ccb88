// Paths are listed by running the code again for each. A *trial* lists the paths through a piece of a function and
// undoes each, so that the piece can be summed up and the paths of the whole do not multiply.
import { cached } from '../../../automaton/lazy.js';
import { type Fields, isPrimitive, isRecord } from '../containers.js';
import { isClosure } from './closure.js';
import type { Change } from './heap.js';
import { join } from './join.js';
import type { Oracle, Run } from './run.js';
import { GiveUp, IRREVERSIBLE, REDUNDANT, Thrown, unsupported } from './signals.js';
import { derive, isSymbolic, Symbolic } from './symbolic.js';

const MAX_PATHS = 1024;
/** A piece with more outcomes than this is summed up, even at some loss. */
const MAX_KEPT_APART = 16;
const MAX_ROUNDS = 12;

/** Calls `follow` once for each way in which its oracle can answer. */
export function eachPath(follow: (oracle: Oracle) => void): void {
  const answers: boolean[] = [];
  for (let count = 0; count < MAX_PATHS; count++) {
    let asked = 0;
    follow(() => {
      if (asked === answers.length) answers.push(true);
      return answers[asked++]!;
    });
    answers.length = answers.lastIndexOf(true) + 1;
    if (answers.length === 0) return;
    answers[answers.length - 1] = false;
  }
  throw new GiveUp('has too many paths to follow');
}

interface Trial {
  values: unknown[];
  thrown: unknown[];
  decisions: Symbolic[];
  /** What was undone. */
  changes: Change[];
  start: number;
}

/** Under `keep`, code that decides nothing is not undone: it has simply been run. */
function tryOut(run: Run, code: () => unknown, mode: 'keep' | 'undo' | 'repeat'): Trial {
  const { heap } = run;
  const { oracle, decisions, tentative, repeating } = run;
  const { trialStart } = heap;
  const trial: Trial = { values: [], thrown: [], decisions: [], changes: [], start: heap.time };
  try {
    eachPath((next) => {
      const mark = heap.journal.length;
      run.oracle = next;
      run.decisions = [];
      run.tentative = tentative || mode !== 'keep';
      run.repeating = repeating || mode === 'repeat';
      heap.trialStart = trial.start;
      let keep = false;
      try {
        try {
          trial.values.push(withTruth(run, code()));
        } catch (signal) {
          if (signal instanceof Thrown) trial.thrown.push(signal.value);
          else if (signal !== REDUNDANT) throw signal;
        }
        keep = run.decisions.length === 0 && mode === 'keep';
      } finally {
        trial.decisions.push(...run.decisions);
        if (!keep) trial.changes.push(...heap.rollBack(mark, trial.start));
      }
    });
    return trial;
  } finally {
    Object.assign(run, { oracle, decisions, tentative, repeating });
    heap.trialStart = trialStart;
  }
}

/** What a path has learned is undone with it, so its result must carry its own truth. */
function withTruth(run: Run, result: unknown): unknown {
  if (run.decisions.length === 0) return result;
  const value = run.resolve(result);
  const truthy = run.truthOf(value);
  if (!isSymbolic(value) || truthy === value.traits.truthy) return value;
  return new Symbolic(value.readings, { truthy, fresh: value.traits.fresh });
}

/**
 * Runs `code`. If it forks and changes nothing, its results are joined and the path goes on as one: `always`, or only
 * `if-lossless`, when keeping them apart would tell little more. If it cannot be followed, `otherwise` has the say.
 */
export function merged(run: Run, when: 'always' | 'if-lossless', code: () => unknown, otherwise?: () => unknown) {
  let trial: Trial;
  try {
    trial = tryOut(run, code, 'keep');
  } catch (signal) {
    if (signal === IRREVERSIBLE) return code();
    if (signal instanceof GiveUp && otherwise) return otherwise();
    throw signal;
  }
  const { values, thrown, decisions, changes, start } = trial;
  if (decisions.length === 0) {
    if (values.length > 0) return values[0];
    throw thrown.length > 0 ? new Thrown(thrown[0]) : REDUNDANT;
  }
  if (!arePure(changes) || values.length === 0 || (when === 'if-lossless' && isWorthForking(values))) return code();
  const cause = derive(decisions);
  redo(run, changes);
  run.heap.escape(thrown);
  if (thrown.length > 0) run.mayThrow(cause);
  return join(values, cause, { heap: run.heap, since: start });
}

/** The result of `code`, if it neither forks, throws nor changes anything. Otherwise nothing has happened. */
export function ifHarmless<T>(run: Run, code: () => T): T | undefined {
  try {
    const { values, thrown, decisions, changes } = tryOut(run, code, 'undo');
    if (thrown.length + decisions.length > 0 || !arePure(changes)) return undefined;
    redo(run, changes);
    return values[0] as T | undefined;
  } catch (signal) {
    if (signal === IRREVERSIBLE) return undefined;
    throw signal;
  }
}

const arePure = (changes: readonly Change[]) => changes.every(({ target }) => !target);

/** Brings back what pure code had let out or forgotten before it was undone. */
function redo(run: Run, changes: readonly Change[]): void {
  run.heap.escape(changes.map(({ escaped }) => escaped));
  if (changes.some(({ forgot }) => forgot)) run.forgetParts();
}

function isWorthForking(values: readonly unknown[]): boolean {
  if (values.length > MAX_KEPT_APART || values.every((value) => Object.is(value, values[0]))) return false;
  if (!values.some(isSymbolic)) return true;
  const isAnything = (value: unknown) => isSymbolic(value) && value.traits.truthy === undefined;
  return !values.some(isAnything) && !values.every((value) => isSymbolic(value) || isPrimitive(value));
}

/**
 * Covers running `code` any number of times, none included: whatever it may write becomes unknown, until that is all
 * it writes. Returns an unknown that covers its results.
 */
export function repeated(run: Run, cause: Symbolic, code: () => unknown): Symbolic {
  const { heap } = run;
  const lost = new Map<object, Set<PropertyKey | undefined>>();
  let hasForgotten = false;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const { values, thrown, decisions, changes, start } = tryRepeating(run, code);
    const written = changes.map(({ value }) => value);
    const summary = heap.derive([cause, ...decisions, ...values, ...written]);
    const forgets: boolean = !hasForgotten && changes.some(({ forgot }) => forgot);
    if (forgets) run.forgetParts();
    hasForgotten ||= forgets;
    let grew = forgets;
    for (const object of heap.contents([...values, ...thrown, ...written, ...changes.map(({ escaped }) => escaped)])) {
      if (isSymbolic(object) || heap.escaped.has(object)) continue;
      if (heap.birth(object) >= start) {
        if (isClosure(object)) unsupported('functions that are made in a loop over an unknown');
      } else if (!heap.joined.has(object)) {
        heap.escape([object]);
        grew = true;
      }
    }
    for (const { target, key } of changes) {
      if (!target) continue;
      const isOneProperty = key !== undefined && isRecord(target) && Object.hasOwn(target, key);
      const keys = cached(lost, target, () => new Set());
      if (keys.has(isOneProperty ? key : undefined)) continue;
      keys.add(isOneProperty ? key : undefined);
      grew = true;
      if (isOneProperty) forget(run, target, key, summary);
      else heap.blur(target, summary);
    }
    if (grew) continue;
    if (thrown.length > 0) run.mayThrow(summary);
    return summary;
  }
  throw new GiveUp('has a loop that is too intricate to follow');
}

function forget(run: Run, target: Fields, key: PropertyKey, cause: Symbolic): void {
  run.heap.escape([target[key]]);
  run.heap.set(target, key, run.heap.derive([cause, target[key]]));
}

function tryRepeating(run: Run, code: () => unknown): Trial {
  try {
    return tryOut(run, code, 'repeat');
  } catch (signal) {
    throw signal === IRREVERSIBLE
      ? new GiveUp('does something an unknown number of times that cannot be undone')
      : signal;
  }
}
