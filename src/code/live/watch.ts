import { promiseHooks } from 'node:v8';
import type { Reading } from './dependent.js';

/** The run of real code that is under way, if any, and the first unknown that it has touched. */
export const watch: { running: boolean; touched: Reading | undefined; touches: number } = {
  running: false,
  touched: undefined,
  touches: 0,
};

export const STOP = new Error('This code read a value that kripkit cannot know.');

/**
 * Records that the running code has read an unknown, so that its result is never used. Code may loop until a read
 * gives the right value, or until one does not throw. So reads take turns: a stretch that throws, a stretch that does
 * not. Returns whether to throw.
 */
export function touch(reading: Reading, atFirst: 'throw' | 'go on'): boolean {
  if (watch.touched === undefined) {
    watch.touched = reading;
    watch.touches = 0;
  }
  return watch.touches++ % 256 < 128 === (atFirst === 'throw');
}

export type Attempt = { value: unknown } | { error: unknown } | { touched: Reading };

/** Runs real code, and tells whether it touched an unknown, even if it caught what that threw. */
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

/** An async helper that is stopped rejects its promise, and Node ends a process that leaves one unhandled. */
export function catchingRejections<T>(work: () => T): T {
  const promises: Promise<unknown>[] = [];
  const unhook = promiseHooks.onInit((promise) => promises.push(promise));
  try {
    return work();
  } finally {
    unhook();
    for (const promise of promises) promise.catch(() => {});
  }
}

/** Runs our own code from inside the user's. */
export function unwatched<T>(code: () => T): T {
  const { running } = watch;
  watch.running = false;
  try {
    return code();
  } finally {
    watch.running = running;
  }
}
