import type { Chart, Transition } from '../../automaton/chart.js';
import type { Locate, Source } from '../../automaton/source.js';
import type { FiredTransition, Scenario } from '../../trace/scenario.js';
import type { Parts } from '../draw/fold.js';
import { type Markup, markup } from '../markup.js';
import type { Finding } from '../types.js';

/** Regions that stay as they are all through a scenario are left out, if there are more of them than this. */
const MOST_RESTING_STATES = 4;

const isAt = ({ locate }: { locate: Locate }, source: Source | undefined) => {
  const own = source && locate();
  return own !== undefined && own.file === source?.file && own.line === source.line && own.column === source.column;
};

/** Says which parts of a chart a report names, and by which classes a drawing has them. */
export class Marks {
  private readonly stateIndex: Map<string, number>;
  private readonly transitionIndex: Map<Transition, number>;

  constructor(private readonly chart: Chart) {
    this.stateIndex = new Map(chart.states.map(({ name }, index) => [name, index]));
    this.transitionIndex = new Map(chart.transitions.map((transition, index) => [transition, index]));
  }

  classes({ states = [], transitions = [] }: Partial<Parts>): string {
    return [
      ...states.filter((name) => this.stateIndex.has(name)).map((name) => `state-${this.stateIndex.get(name)}`),
      ...transitions.map((transition) => `transition-${this.transitionIndex.get(transition)}`),
    ].join(' ');
  }

  /** The states, and all that they lie in. */
  active(leaves: readonly string[]): string[] {
    const names = new Set(leaves);
    for (const name of names) names.add(this.chart.states[this.stateIndex.get(name) ?? -1]?.parent ?? name);
    return [...names];
  }

  fired(transitions: readonly FiredTransition[]): Transition[] {
    return transitions.flatMap(({ from, to, event, source }) =>
      this.transitions((each) => each.from === from && each.event === event && (each.to[0] ?? from) === to, source),
    );
  }

  /** What a finding is about: what its subject names, or else what is written at its place. */
  subject({ subject, source }: Finding): Parts {
    const named = [subject, ...subject.split(', ')].filter((name) => this.stateIndex.has(name));
    if (named.length > 0) return { states: [...new Set(named)], transitions: [] };
    const transitions = this.transitions(({ from, event }) => `${from}:${event}` === subject, source);
    if (transitions.length > 0) return { states: [], transitions };
    const states = this.chart.states.filter((state) => subject.startsWith(`${state.name}:`) || isAt(state, source));
    return { states: states.map(({ name }) => name), transitions: this.transitions((each) => isAt(each, source)) };
  }

  /** Unreachable states with the transitions from them, and dead transitions. */
  unused(findings: readonly Finding[]): Parts {
    const states = findings.filter(({ kind }) => kind === 'unreachable-state').map(({ subject }) => subject);
    const dead = findings.filter(({ kind }) => kind === 'dead-transition').map((finding) => this.subject(finding));
    const unreachable = new Set(states);
    return {
      states,
      transitions: [
        ...dead.flatMap(({ transitions }) => transitions),
        ...this.transitions(({ from }) => unreachable.has(from)),
      ],
    };
  }

  /** What a scenario passes through, and its subject with all that leaves it. With no step, also what leads there. */
  partsOf(scenario: Scenario | undefined, subject: Parts): Parts {
    const places = scenario ? [scenario.start, ...scenario.steps] : [];
    const leaves = [...new Set(places.flatMap(({ state }) => state))];
    const resting = leaves.filter((leaf) => places.every(({ state }) => state.includes(leaf)));
    const isCrowded = resting.length > MOST_RESTING_STATES && resting.length < leaves.length;
    const shown = isCrowded ? leaves.filter((leaf) => !resting.includes(leaf)) : leaves;
    const fired = scenario?.steps.flatMap(({ transitions }) => this.fired(transitions)) ?? [];
    const about = [...subject.states, ...subject.transitions.map(({ from }) => from)];
    const own = new Set(about.length > 0 ? about : shown.filter((leaf) => places.at(-1)!.state.includes(leaf)));
    const near = this.transitions(
      ({ from, to }) => own.has(from) || (fired.length === 0 && to.some((name) => own.has(name))),
    );
    const transitions = [...fired, ...near];
    const states = [...shown, ...own, ...transitions.flatMap(({ from, to }) => [from, ...to])];
    return { states: states.filter(Boolean), transitions };
  }

  /** What can be searched for: each state and transition in words, with its class. */
  index(): Markup[] {
    const entry = (parts: Partial<Parts>, name: string, more: readonly (string | undefined)[]) =>
      markup`<i data-part="${this.classes(parts)}" data-words="${more.join(' ')}">${name}</i>`;
    return [
      ...this.chart.states.map(({ name, entry: actions }) => entry({ states: [name] }, name, actions)),
      ...this.chart.transitions.map((transition) => {
        const { from, event, label = event, guard, actions } = transition;
        return entry({ transitions: [transition] }, `${label} in ${from || 'any state'}`, [label, guard, ...actions]);
      }),
    ];
  }

  /** Of transitions that look alike, the place in the source tells which is meant. */
  private transitions(test: (transition: Transition) => boolean, source?: Source): Transition[] {
    const alike = this.chart.transitions.filter(test);
    const exact = alike.length > 1 ? alike.filter((transition) => isAt(transition, source)) : [];
    return exact.length ? exact : alike;
  }
}
