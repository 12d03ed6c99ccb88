import type { Transition } from '../automaton/chart.js';
import type { Step, StepEvent } from '../automaton/step.js';
import { listSome } from '../automaton/suggest.js';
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
  /** The number of its first step in the scenario. */
  first: number;
}

/** An event, and the first transition that it fires in some step. */
export interface Exit {
  event: StepEvent;
  first: Transition;
  /** The timer whose event it is. */
  timer?: string | undefined;
}

export const exitsAmong = (steps: readonly Step[]): Exit[] =>
  steps.flatMap(({ event, timers, transitions: [first] }) =>
    event && first ? { event, first, timer: timers?.fired } : [],
  );

/** A way to check one formula again under other fairness. */
export interface FairnessTrial {
  fairness: Fairness;
  /** The size of the model. */
  states: number;
  /** Whether its constraints may speak of actors. */
  knowsActors?: boolean;
  exits(): Exit[];
  under(fairness: Fairness): { holds(): boolean; hidesStates(): boolean };
}

export function fairnessTrialOn(checker: Checker, formula: Formula): FairnessTrial {
  return {
    fairness: checker.options.fairness,
    states: checker.space.size,
    knowsActors: true,
    exits: () => exitsAmong(checker.space.parts.steps),
    under(fairness) {
      const fairer = checker.withFairness(fairness);
      return {
        holds: () => fairer.verdict(formula) === 'holds',
        hidesStates: () => !isFull(fairer.labelling(formula).fair().sure),
      };
    },
  };
}

/** The timers and promises that a loop breaks off and starts again, and never lets end, each with a step that does so. */
function restartsIn({ steps, first }: Loop): { name: string; isTimer: boolean; step: number }[] {
  const ends = (name: string) =>
    steps.some(({ timers, actors }) =>
      [timers?.fired, ...(actors?.done ?? []), ...(actors?.failed ?? [])].includes(name),
    );
  const all = steps.flatMap(({ timers, actors, settles = [] }, i) => [
    ...(actors?.abandoned ?? [])
      .filter((name) => settles.includes(name))
      .map((name) => ({ name, isTimer: false, step: first + i })),
    ...(timers?.ended ?? []).map((name) => ({ name, isTimer: true, step: first + i })),
  ]);
  return all.filter(({ name }, i) => !ends(name) && all.findIndex((other) => other.name === name) === i);
}

/** Fairness is kept by a wait that is restarted, and that is more often the bug than something to assume away. */
export function restartNote(loop: Loop): string | undefined {
  const restarts = restartsIn(loop).map(({ name, isTimer, step }) => `${isTimer ? `"${name}"` : name} (step ${step})`);
  if (restarts.length === 0) return undefined;
  return `The wait for ${listSome(restarts)} is restarted in every turn, and so never ends.`;
}

/** Constraints that say "in the end this wait is left to run out". */
function patientCandidates(exits: readonly Exit[], loop: Loop, knowsActors = false): string[] {
  return restartsIn(loop).flatMap(({ name, isTimer }) => {
    if (!isTimer && !knowsActors) return [];
    if (!isTimer) return ['done', 'failed', '!running'].map((says) => `${says}(${printArgument(name)})`).join(' | ');
    const exit = exits.find(({ timer }) => timer === name);
    if (!exit) return [];
    const fires = `event(${printArgument(exit.event.type)})`;
    return exit.first.from ? `${fires} | !${printName(exit.first.from)}` : fires;
  });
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
export function fairnessAdvice(
  { fairness, states, knowsActors, exits, under }: FairnessTrial,
  loop: Loop,
): string | undefined {
  if (states > LARGEST_SPACE) return undefined;
  if (!fairness.byDefault && under({ ...fairness, byDefault: true }).holds()) {
    return 'It holds under default fairness, by which a pending timer fires and a pending promise settles.';
  }
  const isEnough = (text: string) => {
    const fairer = under({ ...fairness, constraints: [...fairness.constraints, parse(text)] });
    // A constraint that leaves some state with no fair run would only hide that state.
    return !fairer.hidesStates() && fairer.holds();
  };
  if (restartsIn(loop).length > 0) {
    // Any other way out, such as logging out, would hide what is wrong.
    const patience = patientCandidates(exits(), loop, knowsActors).slice(0, MOST_CANDIDATES).find(isEnough);
    if (patience)
      return `If no real run restarts it for ever, say so: it holds with the fairness constraint '${patience}'.`;
  }
  const enough = candidates(exits(), loop).find(isEnough);
  return (
    enough && `If no real run loops like this for ever, say so: it holds with the fairness constraint '${enough}'.`
  );
}
