// What an adapter notices, as data. `src/findings` decides what is worth reporting, and puts it into words.
import type { Locate } from './source.js';

export interface Placed {
  /** What it is about: a state, unless its kind says otherwise. */
  subject: string;
  locate: Locate;
}

/** Names the code that is to blame, as the subject of a sentence: "The guard isPaid". */
type Culprit = string;

/** Something that went wrong during a step. After a `crash` or an `endless-step` the machine is `crashed`. */
export type Fault = Placed &
  (
    | { kind: 'crash'; cause: 'throw'; culprit: Culprit; thrown: string }
    | /** In code that a timer, a promise or a callback has called. `isWritten` is false for a TypeError. */ {
        kind: 'crash';
        cause: 'uncaught';
        thrown: string;
        isWritten: boolean;
      }
    | { kind: 'crash'; cause: 'unhandled-failure'; actor: string | undefined }
    | /** With no `limit`, the step is proved to go round for ever. */ { kind: 'endless-step'; limit?: StepLimit }
    | /** With no `path`, only the argument as a whole is known to change. */ {
        kind: 'mutated-context';
        culprit: Culprit;
        path?: string;
      }
  );

export interface StepLimit {
  of: 'actors' | 'microsteps';
  most: number;
}

/** What a chart does with an event. */
export interface Handling {
  event: string;
  handledIn: readonly string[];
  leadsTo: readonly string[];
}

/** A run that an adapter has found by itself: each event, and the state after it. */
export interface Shown {
  run: readonly { event: string; state: string }[];
}

export type LateEffect = { movesTo: string } | { opens: string };

/** A fact that does not change what the machine does. It is noted on a step, or on the automaton if the source shows it. */
export type Remark = Placed & {
  /** For a fact from the source: a state whose shortest scenario shows it. */
  state?: string | undefined;
} & (
    | { kind: 'unhandled-rejection'; promise: string; effect: 'crash' | 'none' }
    | /** Its subject is the name. */ {
        kind: 'missing-implementation';
        of: 'guard' | 'action' | 'actor' | 'delay';
        meant?: string | undefined;
      }
    | { kind: 'unhandled-event'; isSent: boolean; meant: string | undefined }
    | /** Its subject is the field. */ ({ kind: 'overwritten-handle'; holds: 'timer' | 'resource' } & Shown)
    | /** Its subject is the late event. */ ({ kind: 'outlives-stop'; stop: string; effect: LateEffect } & Shown)
    | { kind: 'unknown-state'; isTag: boolean; meant: string | undefined }
    | /** Its subject is the key. `home` is the part that would read it. */ {
        kind: 'unknown-key';
        part: string;
        version: number;
        meant: string | undefined;
        isRenamed: boolean;
        home: string | undefined;
      }
    | { kind: 'conflicting-targets'; trigger: string; targets: readonly [string, string] }
    | /** Its subject is the function that makes the action. */ { kind: 'discarded-action'; within: string }
    | ({ kind: 'dropped-event'; sender: string; lostIn: string } & Handling)
    | /** Its subject is a callback, which may send the event at any time while its `state` is active. */ ({
        kind: 'sent-back';
      } & Handling)
  );

export type Fact = Fault | Remark;

/** Equal for facts that say the same, wherever they are written. */
export const factKey = (fact: Fact): string => JSON.stringify(fact);
