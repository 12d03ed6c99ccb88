import { holdsUnknown, shield, type UserFunction } from '../../../../src/code/live/index.js';

const views = new WeakMap<object, unknown>();
const eventReaders = new WeakMap<UserFunction, boolean>();

/** An event that stops the code that reads an unknown part of it. */
export function viewOf(event: unknown): unknown {
  if (!holdsUnknown(event)) return event;
  if (!views.has(event as object)) views.set(event as object, shield(event, 'event'));
  return views.get(event as object);
}

/** False only for a function that takes its arguments apart at once, and leaves the event out. */
export function mentionsEvent(fn: UserFunction): boolean {
  if (!eventReaders.has(fn)) {
    const text = String(fn);
    eventReaders.set(
      fn,
      !/^[^(=]*\(\s*(\{\s*context\s*\}\s*)?\)/.test(text) || /\barguments\b|\[native code\]/.test(text),
    );
  }
  return eventReaders.get(fn)!;
}
