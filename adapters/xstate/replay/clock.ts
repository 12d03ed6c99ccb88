interface Timeout {
  /** The type of the event that it delivers. */
  type: string;
  delay: number;
  fire(): void;
}

/** A simulated clock on which any time may pass between steps, so a timer waits only for older ones that are no longer. */
export class StepClock {
  /** Set just before XState asks for a timeout. */
  nextType = '';
  private readonly pending = new Set<Timeout>();

  readonly setTimeout = (fire: () => void, delay: number): Timeout => {
    const timeout = { type: this.nextType, delay, fire };
    this.pending.add(timeout);
    return timeout;
  };

  readonly clearTimeout = (timeout: Timeout): void => {
    this.pending.delete(timeout);
  };

  /** Fires the timer for an event, and returns why not if it cannot. `label` tells apart timers for one event. */
  fire(type: string, label: string): string | undefined {
    const all = [...this.pending];
    const blockerOf = (timeout: Timeout) =>
      all.slice(0, all.indexOf(timeout)).find(({ delay }) => delay <= timeout.delay);
    const candidates = all.filter((timeout) => timeout.type === type);
    const free = candidates.filter((timeout) => !blockerOf(timeout));
    const chosen = free.find(({ delay }) => label.includes(`after ${delay} ms`)) ?? free[0];
    if (!chosen)
      return candidates[0]
        ? `the timer for ${blockerOf(candidates[0])!.type} fires first`
        : `no timer for ${type} is pending`;
    this.pending.delete(chosen);
    chosen.fire();
    return undefined;
  }
}
