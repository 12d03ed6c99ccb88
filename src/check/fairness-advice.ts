import type { Step } from '../automaton/step.js';
import { isFull } from '../explore/state-set.js';
import type { Formula } from '../logic/formula.js';
import { parse } from '../logic/parse.js';
import { printArgument, printName } from '../logic/print.js';
import type { Checker } from './checker.js';

const MOST_CANDIDATES = 8;
const LARGEST_SPACE = 200_000;

/** The steps of a loop, and the leaf states that it passes through. */
export interface Loop {
  steps: readonly Step[];
  leaves: readonly string[];
}

/** Constraints that say "in the end this event is sent, or the machine is elsewhere", for events that the loop avoids. */
function candidates(checker: Checker, { steps, leaves }: Loop): string[] {
  const taken = new Set(steps.flatMap((step) => step.transitions));
  const isOnLoop = (state: string) =>
    state === '' || leaves.some((leaf) => leaf === state || leaf.startsWith(`${state}.`));
  const places = [...new Set(leaves)];
  const elsewhere = places.length === 1 ? `!${printName(places[0]!)}` : `!(${places.map(printName).join(' | ')})`;
  const avoided = checker.space.parts.steps
    .flatMap(({ event, transitions: [first] }) =>
      event && first && !taken.has(first) && isOnLoop(first.from) ? [{ event, first }] : [],
    )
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
export function fairnessAdvice(checker: Checker, formula: Formula, loop: Loop): string | undefined {
  const { fairness, scheme } = checker.options;
  if (scheme !== 'step' || checker.space.size > LARGEST_SPACE) return undefined;
  if (!fairness.byDefault && checker.withFairness({ ...fairness, byDefault: true }).verdict(formula) === 'holds') {
    return 'It holds under default fairness, by which a pending timer fires and a pending promise settles.';
  }
  const cure = candidates(checker, loop).find((text) => {
    const fairer = checker.withFairness({ ...fairness, constraints: [...fairness.constraints, parse(text)] });
    // A constraint that leaves some state with no fair run would only hide that state.
    return isFull(fairer.labelling(formula).fair().sure) && fairer.verdict(formula) === 'holds';
  });
  return cure && `If no real run loops like this for ever, say so: it holds with the fairness constraint '${cure}'.`;
}
