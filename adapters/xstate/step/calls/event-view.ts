import { holdsUnknown, shield } from '../../../../src/code/live/index.js';

const views = new WeakMap<object, unknown>();

/** An event that stops the code that reads an unknown part of it. */
export function viewOf(event: unknown): unknown {
  if (!holdsUnknown(event)) return event;
  if (!views.has(event as object)) views.set(event as object, shield(event, 'event'));
  return views.get(event as object);
}
