import type { Transition } from '../../automaton/chart.js';
import { cached, once } from '../../automaton/lazy.js';
import { listSome } from '../../automaton/suggest.js';
import type { Evidence } from '../evidence.js';
import { findingKind } from '../kind.js';

type Reason =
  | { is: 'shadowed'; by: readonly Transition[] }
  /** Where its guard holds, if it ever does, one of `by` is taken. */
  | { is: 'refused'; by: readonly Transition[] }
  | { is: 'passed-through' | 'never-due' };

const keyOf = ({ component, event }: Transition) => JSON.stringify([component, event]);

/** Why transitions are dead, as far as what did fire shows it. */
class Reasons {
  private readonly byTrigger = new Map<string, Transition[]>();
  private readonly resting = new Map<string, boolean>();
  private readonly events = once(() => new Set(this.whole?.parts.steps.map(({ event }) => event?.type)));
  private readonly whole;

  constructor(private readonly evidence: Evidence) {
    for (const each of evidence.chart.transitions) cached(this.byTrigger, keyOf(each), () => []).push(each);
    this.whole = evidence.graphs.find(({ space }) => space.isComplete)?.space;
  }

  /** The transitions that its state has for its trigger, in the order tried. */
  branchesOf(dead: Transition): Transition[] {
    return this.byTrigger.get(keyOf(dead))!.filter(({ from }) => from === dead.from);
  }

  of(dead: Transition): Reason | undefined {
    const { evidence, whole } = this;
    // Only where transitions are tried in order does one keep another from firing.
    if (!evidence.model.fallsThrough) return undefined;
    const branches = this.branchesOf(dead);
    const earlier = branches.slice(0, branches.indexOf(dead));
    const twin = earlier.find(({ guard }) => guard === undefined);
    if (twin) return { is: 'shadowed', by: [twin] };
    if (!whole) return undefined;
    if (dead.event !== '' && !this.restsIn(dead.from)) return { is: 'passed-through' };
    if (dead.event.startsWith('xstate.after.') && !this.events().has(dead.event)) return { is: 'never-due' };
    const elsewhere = this.byTrigger.get(keyOf(dead))!.filter((other) => this.overrules(other, dead));
    const by = [...earlier, ...elsewhere].filter(({ id }) => evidence.occurring!.fired.has(id));
    if (dead.guard) return { is: 'refused', by };
    return by.length > 0 ? { is: 'shadowed', by } : undefined;
  }

  /** An inner state is asked first, and a region that leaves its parallel state shuts out the others. */
  private overrules({ from, to }: Transition, dead: Transition): boolean {
    const { tree } = this.evidence;
    if (tree.isWithin(dead.from, from)) return false;
    if (tree.isWithin(from, dead.from)) return true;
    const regionOf = (state: string, other: string) =>
      tree.line(state).findLast((each) => !tree.isWithin(other, each))!;
    const [own, rival] = [regionOf(dead.from, from), regionOf(from, dead.from)];
    const areRegions = tree.state(own)?.initial && tree.state(rival)?.initial;
    return !!areRegions && to.some((target) => !tree.isWithin(target, rival));
  }

  private restsIn(state: string): boolean {
    const { whole } = this;
    return state === '' || cached(this.resting, state, () => whole!.some(whole!.automaton.test('state', state)));
  }
}

function deadTransitionsIn(evidence: Evidence) {
  const { chart, occurring } = evidence;
  const dead = chart.transitions.filter(({ id, from }) => occurring?.entered.has(from) && !occurring.fired.has(id));
  const reasons = once(() => new Reasons(evidence));
  return dead.map((transition) => {
    const branches = reasons().branchesOf(transition);
    const place = { number: branches.indexOf(transition) + 1, of: branches.length };
    const subject = `${transition.from}:${transition.event}`;
    return { subject, locate: transition.locate, transition, place, reason: reasons().of(transition) };
  });
}

const guardText = ({ guard }: Transition) => (guard ? ` [${guard}]` : '');
const targetText = ({ to }: Transition) => (to.length ? ` to ${to.join(', ')}` : '');

function reasonText(dead: Transition, reason: Reason): string {
  if (!('by' in reason))
    return reason.is === 'never-due'
      ? 'The state is always left before its timer is due.'
      : 'The machine only passes through that state, and never waits there.';
  const rivals = listSome(
    reason.by.map((rival) => {
      const which = rival.from === dead.from ? 'the earlier branch' : `the one from ${rival.from}`;
      return `${which}${guardText(rival)}${targetText(rival)}`;
    }),
  );
  if (reason.is === 'shadowed') return `It is shadowed by ${rivals}.`;
  return `Its guard is never true there${rivals && `, except where it is shadowed by ${rivals}`}.`;
}

export const deadTransition = findingKind({
  name: 'dead-transition',
  level: 'warning',
  summary: 'A transition is never taken, though its state is reached',
  rule: deadTransitionsIn,
  sentence({ transition, place, reason }) {
    const trigger = transition.label ?? transition.event;
    const which = trigger && place.of > 1 ? `Branch ${place.number} of ${place.of} of the` : 'The';
    const what = `${which} transition${trigger && ` ${trigger}`}${guardText(transition)}`;
    const why = reason ? ` ${reasonText(transition, reason)}` : '';
    return `${what} from ${transition.from || 'the root'}${targetText(transition)} is never taken.${why}`;
  },
});
