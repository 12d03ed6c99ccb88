import type { Transition } from './chart.js';
import type { Locate } from './source.js';

export const EDIT_KINDS = ['block-event', 'add-transition', 'retarget', 'add-guard'] as const;
export type EditKind = (typeof EDIT_KINDS)[number];

/** A change to the machine as written. States go by their names in the chart, and the root by ''. */
export type ChartEdit =
  | /** The state ignores the event, which one around it handles. */ {
      kind: 'block-event';
      from: string;
      event: string;
    }
  | { kind: 'add-transition'; from: string; event: string; to: string }
  | { kind: 'retarget'; transition: Transition; to: string }
  | /** Beside any guard that it has. */ {
      kind: 'add-guard';
      transition: Transition;
      guard: string;
      isNegated: boolean;
    };

/** Makes changed copies of a model. */
export interface Editor<Edited> {
  kinds: readonly EditKind[];
  /** The guards that the machine has, by name. */
  guards: readonly string[];
  /** What to write, and where. Undefined if this edit cannot be made. */
  written(edit: ChartEdit): { text: string; locate: Locate } | undefined;
  /** Every other transition keeps its id. */
  edited(edits: readonly ChartEdit[]): Edited;
}
