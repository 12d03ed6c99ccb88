import { KripkitError } from '../automaton/errors.js';
import { type Options, optionsObject } from '../engines/options.js';
import { SILENT } from '../explore/budget.js';
import { readLater } from '../load/reading.js';
import { type DrawingFormat, diagramOf, RENDERERS } from './drawing.js';
import { callersOf, given } from './given.js';

export interface DrawOptions<M = unknown> extends Options<M> {
  /** The default is `svg`. */
  format?: DrawingFormat;
}

/** A picture of the automaton as written or, given a `scheme`, of its Kripke structure. It takes what `verify` takes. */
export async function draw<M extends object | string>(model: M, options: DrawOptions<M> = {}): Promise<string> {
  const { format = 'svg', ...rest }: DrawOptions = optionsObject(options, "{ format: 'dot' }");
  if (!Object.hasOwn(RENDERERS, format)) {
    throw new KripkitError('bad-option', `The option "format" must be one of ${Object.keys(RENDERERS).join(', ')}.`);
  }
  const subject = await readLater(given(model, rest, callersOf(draw)));
  return RENDERERS[format](diagramOf(subject, rest.scheme, SILENT).diagram);
}
