import type { Locator } from '../../src/automaton/source.js';
import type { Implementations } from './chart/internals.js';

export interface XStateOptions {
  name?: string | undefined;
  file?: string | undefined;
  /** Slow on first use, so it is called only when a report needs a place. */
  locator: Locator;
  /** Samples from the event's TypeScript type. Slow, so it is called only once the machine reads that payload. */
  payloadSamples?: ((config: object, eventType: string) => readonly object[] | undefined) | undefined;
  /** Whether the config may hold something that was taken from the clock, chance or the browser. Finding out what is slow. */
  mayTakeFromSurroundings?: (() => boolean) | undefined;
  /** The event types that a config's TypeScript types declare. As slow. */
  declaredEvents?: ((config: object) => readonly string[]) | undefined;
  notices?: readonly string[] | undefined;
  guardsAreFree?: boolean | undefined;
  /** Whether the config has states or transitions that the user did not write, which reports must not show. */
  isRewritten?: boolean | undefined;
  /** Whether a rejection that nothing handles leaves the machine where it is, as in XState 4. */
  survivesRejections?: boolean | undefined;
  /** Whether an action that is out of sight may spawn actors. */
  mayHideActors?: boolean | undefined;
  /** Parts that could not be read. Each is a gap while its state ('' for the root) is active. */
  gaps?: readonly { state: string; message: string }[] | undefined;
  implementations?: Implementations | undefined;
}
