import { cached } from '../../src/automaton/lazy.js';
import type { Trigger } from './labels.js';

/** `:0.5`, ` (0.5)`, ` [p=0.5]` or ` 50%` at the end of a name, or that number alone. */
const TRAILING = /(?:^|[:,([\s])(?:p ?= ?)?(\d*\.?\d+(?:e-\d+)?)(%?)[)\]]?$/i;
const LONGEST_NUMBER = 40;
/** Tools round to two digits. */
const ROUNDING = 0.0051;
/** The event of a Markov chain, whose edges have only a number. */
const CHAIN_EVENT = 'step';

interface Move {
  from: string;
  trigger: Trigger;
}

function withoutNumber(trigger: Trigger): { trigger: Trigger; chance: number } | undefined {
  const name = trigger.actions?.[0] ?? trigger.event;
  const found = TRAILING.exec(name.slice(-LONGEST_NUMBER));
  const chance = found ? Number(found[1]) / (found[2] ? 100 : 1) : Infinity;
  if (!found || chance > 1) return undefined;
  const words = name.slice(0, -found[0].length).trimEnd().replace(/[:,]$/, '').trimEnd();
  if (trigger.actions?.length) return { trigger: { ...trigger, actions: words ? [words] : [] }, chance };
  return { trigger: { ...trigger, event: words || CHAIN_EVENT }, chance };
}

const written = ({ trigger }: Move) => [trigger.event, ...(trigger.actions ?? [])].join('/');

/** Whether these numbers, with no fraction among them, still look like the work of a tool that writes probabilities. */
const areAllCertain = (moves: readonly Move[]) => moves.every((move) => /: ?1\.0+$/.test(written(move)));

/** The moves without their probabilities, if the numbers on them are that: those of each state and input add up to 1. */
export function withoutProbabilities<M extends Move>(moves: readonly M[]): { moves: readonly M[]; notices: string[] } {
  const numbered = moves.map(({ trigger }) => withoutNumber(trigger));
  const example = moves.find((_, i) => numbered[i] && numbered[i].chance % 1 !== 0);
  if (!example && !areAllCertain(moves)) return { moves, notices: [] };

  const groups = new Map<string, number[]>();
  numbered.forEach((each, i) => {
    if (each) cached(groups, JSON.stringify([moves[i]!.from, each.trigger.event]), () => []).push(each.chance);
  });
  const addsUp = (chances: number[]) => Math.abs(chances.reduce((a, b) => a + b) - 1) <= ROUNDING * chances.length;
  if (groups.size === 0) return { moves, notices: [] };
  if (![...groups.values()].every(addsUp)) {
    const notice = `The number in "${written(example ?? moves[0]!)}" is read as part of a name, since those of a state and input do not add up to 1. kripkit does not compute with probabilities.`;
    return { moves, notices: [notice] };
  }
  return {
    moves: moves.map((move, i) => ({ ...move, trigger: numbered[i]?.trigger ?? move.trigger })),
    notices: [
      'The probabilities on the edges were dropped: each edge may be taken, and a run of probability 0 counts like any other.',
    ],
  };
}
