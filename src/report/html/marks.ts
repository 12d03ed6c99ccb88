import type { Chart, Transition } from '../../automaton/chart.js';
import type { Source } from '../../automaton/source.js';
import type { FiredTransition } from '../../trace/scenario.js';
import type { Finding } from '../types.js';

const isAt = (transition: Transition, source: Source | undefined) => {
  const own = source && transition.locate();
  return own !== undefined && own.file === source?.file && own.line === source.line && own.column === source.column;
};

/** Says which parts of a drawing stand for what a report names, by their classes. */
export class Marks {
  private readonly stateIndex: Map<string, number>;

  constructor(private readonly chart: Chart) {
    this.stateIndex = new Map(chart.states.map(({ name }, index) => [name, index]));
  }

  /** The states, and all that they lie in. */
  states(leaves: readonly string[]): string[] {
    const indexes = new Set(leaves.map((leaf) => this.stateIndex.get(leaf)));
    for (const index of indexes)
      if (index !== undefined) indexes.add(this.stateIndex.get(this.chart.states[index]!.parent ?? '\0'));
    return [...indexes].flatMap((index) => (index === undefined ? [] : `state-${index}`));
  }

  fired(transitions: readonly FiredTransition[]): string[] {
    return transitions.flatMap(({ from, to, event, source }) =>
      this.transitions((each) => each.from === from && each.event === event && (each.to[0] ?? from) === to, source),
    );
  }

  /** What a finding is about. */
  subject({ kind, subject, source }: Finding): string[] {
    if (kind === 'dead-transition')
      return this.transitions(({ from, event }) => `${from}:${event}` === subject, source);
    return this.stateIndex.has(subject) ? [`state-${this.stateIndex.get(subject)}`] : [];
  }

  /** Unreachable states with the transitions from them, and dead transitions. */
  unused(findings: readonly Finding[]): string[] {
    const absences = findings.filter(({ kind }) => kind === 'unreachable-state' || kind === 'dead-transition');
    const unreachable = new Set(
      absences.filter(({ kind }) => kind === 'unreachable-state').map(({ subject }) => subject),
    );
    return [
      ...absences.flatMap((finding) => this.subject(finding)),
      ...this.transitions(({ from }) => unreachable.has(from)),
    ];
  }

  /** Of transitions that look alike, the place in the source tells which is meant. */
  private transitions(test: (transition: Transition) => boolean, source?: Source): string[] {
    const alike = [...this.chart.transitions.entries()].filter(([, transition]) => test(transition));
    const exact = alike.length > 1 ? alike.filter(([, transition]) => isAt(transition, source)) : [];
    return (exact.length ? exact : alike).map(([index]) => `transition-${index}`);
  }
}
