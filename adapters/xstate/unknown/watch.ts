import type { Reading } from './dependent.js';

/** The state of the run of real code that is under way, if any. */
export const watch: { running: boolean; touched: Reading | undefined } = { running: false, touched: undefined };

const STOP = new Error('This code read a value that kripkit cannot know.');

/** Stops the running code. It may catch that, so the record is what counts. */
export function touch(reading: Reading): never {
  watch.touched ??= reading;
  throw STOP;
}

export type Attempt = { value: unknown } | { error: unknown } | { touched: Reading };

/** Runs real code until it ends or touches an unknown. */
export function attempt(code: () => unknown): Attempt {
  const { running, touched } = watch;
  watch.running = true;
  watch.touched = undefined;
  try {
    const value = code();
    return watch.touched ? { touched: watch.touched } : { value };
  } catch (error) {
    return watch.touched ? { touched: watch.touched } : { error };
  } finally {
    watch.running = running;
    watch.touched = touched;
  }
}
