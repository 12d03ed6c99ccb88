import { cached } from '../../automaton/lazy.js';
import { shorten } from '../../automaton/words.js';

/**
 * What a box stands for. `start` is the dot that points at an initial state; `any` stands for its whole group,
 * and `folded` for states that are not drawn.
 */
export type BoxRole =
  'state' | 'final' | 'history' | 'event' | 'action' | 'start' | 'any' | 'folded' | 'compound' | 'parallel';

export interface Box {
  /** Made of letters and digits, never of the user's text. */
  id: string;
  role: BoxRole;
  /** A line for each active state, in a Kripke structure. */
  title: readonly string[];
  /** Smaller lines under the title. */
  details: readonly string[];
  /** Only `compound` and `parallel` boxes have any, and at least one. */
  children: Box[];
  classes: readonly string[];
}

export interface Arrow {
  from: Box;
  to: Box;
  lines: readonly string[];
  /** For a transition that has no target, and for a step in which nothing happens. */
  dashed?: boolean | undefined;
  classes: readonly string[];
}

/** A picture before any format: nested boxes and labelled arrows. No arrow joins a box to one inside it. */
export interface Diagram {
  name: string;
  boxes: Box[];
  arrows: Arrow[];
}

/** The propositions that a state of a Kripke model lists. */
export type LabelsOf = (state: string) => readonly string[];

const LONGEST_LINE = 60;
const MOST_ARROWS_APART = 2;
const MOST_LINES = 12;

/** One line of at most `LONGEST_LINE` characters that can all be shown. */
export function fit(text: string): string {
  return shorten(
    text.replace(/\s+/g, ' ').replace(/[\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}]/gu, '\uFFFD'),
    LONGEST_LINE,
  );
}

export function abridge(lines: readonly string[]): readonly string[] {
  if (lines.length <= MOST_LINES) return lines;
  return [...lines.slice(0, MOST_LINES - 1), `… and ${lines.length - MOST_LINES + 1} more`];
}

export function box(
  id: string,
  role: BoxRole,
  title: readonly string[] = [],
  details: readonly string[] = [],
  classes: string[] = [],
): Box {
  return { id, role, title, details, children: [], classes: [role, ...classes] };
}

export function everyBox(boxes: readonly Box[]): Box[] {
  const all = [...boxes];
  for (const each of all) for (const child of each.children) all.push(child);
  return all;
}

/** Many arrows between the same two boxes become one, with a line for each. */
export function bundle(arrows: readonly Arrow[]): Arrow[] {
  const groups = new Map<string, Arrow[]>();
  for (const arrow of arrows) cached(groups, `${arrow.from.id} ${arrow.to.id}`, () => []).push(arrow);
  return [...groups.values()].flatMap((group) => {
    // Graphviz draws one loop through the label of another.
    if (group.length <= (group[0]!.from === group[0]!.to ? 1 : MOST_ARROWS_APART)) return group;
    const lines = abridge(group.flatMap((arrow) => (arrow.lines.length > 0 ? [arrow.lines.join(' ')] : [])));
    const dashed = group.every((arrow) => arrow.dashed);
    return { ...group[0]!, lines, dashed, classes: [...new Set(group.flatMap((arrow) => arrow.classes))] };
  });
}
