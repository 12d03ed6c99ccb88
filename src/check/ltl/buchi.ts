import { cached } from '../../automaton/lazy.js';
import { type FormulaClosure, partsWithin, type Subformula } from './closure.js';

export const MOST_MOVES = 2048;

/** A transition. A run is accepted unless, from some point on, every move postpones the same promise. */
export interface BuchiMove {
  target: number;
  postponed: readonly number[];
}

/** Sets of parts are bit sets, by id. */
type Parts = bigint;

/** What must hold from here on, and what is known to have held at the position before. */
interface Obligations {
  due: Parts;
  held: Parts;
}

/** One way to meet some obligations at one position. */
interface Way extends Obligations {
  postponed: Parts;
}

const FREE: Way = { due: 0n, held: 0n, postponed: 0n };
const bit = (part: Subformula): Parts => 1n << BigInt(part.id);
const within = (a: Parts, b: Parts) => (a & b) === a;
const isNoWorse = (a: Way, b: Way) =>
  within(a.due, b.due) && within(a.postponed, b.postponed) && within(b.held, a.held);

class TooManyWays extends Error {}

function best(ways: Iterable<Way>): Way[] {
  let kept: Way[] = [];
  for (const way of ways) {
    if (kept.some((other) => isNoWorse(other, way))) continue;
    kept = kept.filter((other) => !isNoWorse(way, other));
    if (kept.push(way) > MOST_MOVES) throw new TooManyWays();
  }
  return kept;
}

const either = (a: readonly Way[], b: readonly Way[]) => best([...a, ...b]);

function both(a: readonly Way[], b: readonly Way[]): Way[] {
  if (a.length * b.length > 16 * MOST_MOVES) throw new TooManyWays();
  return best(
    a.flatMap((x) =>
      b.map((y) => ({ due: x.due | y.due, held: x.held | y.held, postponed: x.postponed | y.postponed })),
    ),
  );
}

/**
 * The generalised Büchi automaton of a path formula, with acceptance on its transitions (Couvreur 1999). It knows no
 * model. Its moves are worked out for one state and one value of the letters at a time, so only those that some run
 * needs are ever built. A past operator over a future one is met by promising its operand a position early.
 */
export class Buchi {
  /** Nothing is due any more: whatever follows is accepted. */
  static readonly DONE = 0;
  readonly initial: number;
  /** What a move can postpone: the ids of the strong untils. */
  readonly promises: readonly number[];
  private readonly states: Obligations[] = [];
  private readonly stateIds = new Map<string, number>();
  /** By id: the part as an obligation, with all that it implies at once, so that `G F p` and `F p & G F p` are one state. */
  private readonly obligation: Parts[] = [];
  /** By id: the parts whose value at the position before it may ask for. */
  private readonly recalls: Parts[] = [];

  constructor(readonly closure: FormulaClosure) {
    for (const part of closure.parts) {
      this.obligation.push(this.obligationOf(part));
      const own = part.kind === 'previous' ? bit(part.operand) : part.kind === 'since' ? bit(part) : 0n;
      this.recalls.push(partsWithin(part).reduce((all, { id }) => all | this.recalls[id]!, own));
    }
    this.promises = closure.parts.filter((part) => part.kind === 'until' && !part.weak).map(({ id }) => id);
    this.stateOf(FREE);
    const { id } = closure.root;
    this.initial = this.stateOf({ due: this.obligation[id]!, held: this.recalls[id] ? bit(closure.first) : 0n });
  }

  /** The moves on reading a position, or undefined if there are too many. `isTrue` takes an index into `closure.letters`. */
  moves(state: number, isTrue: (letter: number) => boolean): BuchiMove[] | undefined {
    const { due, held } = this.states[state]!;
    const known = new Map<Subformula, Way[]>();
    const ways = (part: Subformula): Way[] => cached(known, part, () => this.expand(part, held, isTrue, ways));
    const remembering = (way: Way): Way[] =>
      this.members(this.members(way.due).reduce((all, { id }) => all | this.recalls[id]!, 0n)).reduce(
        (sofar, part) => both(sofar, either(both(ways(part), [{ ...FREE, held: bit(part) }]), [FREE])),
        [way],
      );
    try {
      const present = this.members(due).reduce((sofar, part) => both(sofar, ways(part)), [FREE]);
      return best(present.flatMap(remembering)).map((way) => ({
        target: this.stateOf(way),
        postponed: this.members(way.postponed).map(({ id }) => id),
      }));
    } catch (error) {
      if (error instanceof TooManyWays) return undefined;
      throw error;
    }
  }

  private expand(
    part: Subformula,
    held: Parts,
    isTrue: (letter: number) => boolean,
    ways: (part: Subformula) => Way[],
  ): Way[] {
    const given = (condition: boolean) => (condition ? [FREE] : []);
    const did = (earlier: Subformula) => within(bit(earlier), held);
    switch (part.kind) {
      case 'constant':
        return given(part.value);
      case 'first':
        return given(did(part));
      case 'letter':
        return given(isTrue(part.index));
      case 'and':
        return both(ways(part.left), ways(part.right));
      case 'or':
        return either(ways(part.left), ways(part.right));
      case 'next':
        return [{ ...FREE, due: this.obligation[part.operand.id]! }];
      case 'previous':
        return given(did(part.operand));
      case 'until': {
        const later = { ...FREE, due: this.obligation[part.id]!, postponed: part.weak ? 0n : bit(part) };
        return either(ways(part.goal), both(ways(part.hold), [later]));
      }
      case 'since':
        return either(ways(part.goal), did(part) || (part.weak && did(this.closure.first)) ? ways(part.hold) : []);
    }
  }

  private obligationOf(part: Subformula): Parts {
    if (part.kind === 'and') return this.obligation[part.left.id]! | this.obligation[part.right.id]!;
    const neverEnds = part.kind === 'until' && part.goal.kind === 'constant' && !part.goal.value;
    return neverEnds ? bit(part) | this.obligation[part.hold.id]! : bit(part);
  }

  private members(set: Parts): Subformula[] {
    const digits = set.toString(2);
    return this.closure.parts.filter(({ id }) => digits[digits.length - 1 - id] === '1');
  }

  private stateOf({ due, held }: Obligations): number {
    return cached(this.stateIds, `${due.toString(32)} ${held.toString(32)}`, () => this.states.push({ due, held }) - 1);
  }
}
