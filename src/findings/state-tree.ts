import type { Chart, ControlState } from '../automaton/chart.js';
import { once } from '../automaton/lazy.js';

/** How the states of a chart lie in each other, by name. The root is ''. */
export class StateTree {
  private readonly byName = once(() => new Map(this.chart.states.map((state) => [state.name, state])));

  constructor(private readonly chart: Chart) {}

  state(name: string): ControlState | undefined {
    return this.byName().get(name);
  }

  /** A state and those that it lies in, innermost first. A child actor's states end with the actor. */
  line(name: string): string[] {
    const state = this.state(name);
    return name === '' || state?.kind === 'component' ? [name] : [name, ...this.line(state?.parent ?? '')];
  }

  isWithin(name: string, ancestor: string): boolean {
    return this.line(name).includes(ancestor);
  }
}
