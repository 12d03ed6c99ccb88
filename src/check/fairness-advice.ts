import type { Transition } from '../automaton/chart.js';
import type { Step, StepEvent } from '../automaton/step.js';
import { isFull } from '../explore/state-set.js';
import type { Formula } from '../logic/formula.js';
import { parse } from '../logic/parse.js';
import { printArgument, printName } from '../logic/print.js';
import type { Checker } from './checker.js';
import type { Fairness } from './labels.js';

const MOST_CANDIDATES = 8;
const LARGEST_SPACE = 200_000;

/** The steps of a loop, and the leaf states that it passes through. */
export interface Loop {
  steps: readonly Step[];
  leaves: readonly string[];
}

/** An event, and the first transition that it fires in some step. */
export interface Exit {
  event: StepEvent;
  first: Transition;
}

/** A way to check one formula again under other fairness. */
export interface FairnessTrial {
  fairness: Fairness;
  /** The size of the model. */
  states: number;
  exits(): Exit[];
  under(fairness: Fairness): { holds(): boolean; hidesStates(): boolean };
}

export function fairnessTrialOn(checker: Checker, formula: Formula): FairnessTrial {
  return {
    fairness: checker.options.fairness,
    states: checker.space.size,
    exits: () =>
      checker.space.parts.steps.flatMap(({ event, transitions: [first] }) => (event && first ? { event, first } : [])),
    under(fairness) {
      const fairer = checker.withFairness(fairness);
      return {
        holds: () => fairer.verdict(formula) === 'holds',
        hidesStates: () => !isFull(fairer.labelling(formula).fair().sure),
      };
    },
  };
}

/** Constraints that say "in the end this event is sent, or the machine is elsewhere", for events that the loop avoids. */
function candidates(exits: readonly Exit[], { steps, leaves }: Loop): string[] {
  const taken = new Set(steps.flatMap((step) => step.transitions));
  const isOnLoop = (state: string) =>
    state === '' || leaves.some((leaf) => leaf === state || leaf.startsWith(`${state}.`));
  const places = [...new Set(leaves)];
  const elsewhere = places.length === 1 ? `!${printName(places[0]!)}` : `!(${places.map(printName).join(' | ')})`;
  const avoided = exits
    .filter(({ first }) => !taken.has(first) && isOnLoop(first.from))
    .sort((a, b) => b.first.to.length - a.first.to.length);
  const withEvents = avoided.flatMap(({ event, first }) => {
    const sent = `event(${printArgument(event.type)})`;
    // A machine that has no states is never elsewhere.
    return [
      ...(first.from ? [`${sent} | !${printName(first.from)}`] : []),
      places.length ? `${sent} | ${elsewhere}` : sent,
    ];
  });
  if (withEvents.length > 0) return [...new Set(withEvents)].slice(0, MOST_CANDIDATES);
  return places.length ? [`!(${places.map((leaf) => `state(${printArgument(leaf)})`).join(' | ')})`] : [];
}

/** For a formula that fails on a loop: advice on a fairness constraint that has been checked to make it hold. */
export function fairnessAdvice({ fairness, states, exits, under }: FairnessTrial, loop: Loop): string | undefined {
  if (states > LARGEST_SPACE) return undefined;
  if (!fairness.byDefault && under({ ...fairness, byDefault: true }).holds()) {
    return 'It holds under default fairness, by which a pending timer fires and a pending promise settles.';
  }
  const enough = candidates(exits(), loop).find((text) => {
    const fairer = under({ ...fairness, constraints: [...fairness.constraints, parse(text)] });
    // A constraint that leaves some state with no fair run would only hide that state.
    return !fairer.hidesStates() && fairer.holds();
  });
  return (
    enough && `If no real run loops like this for ever, say so: it holds with the fairness constraint '${enough}'.`
  );
}
