interface Timeout {
  /** The type of the event that it delivers. */
  type: string;
  delay: number;
  deadline: number;
  fire(): void;
}

/** In a long chain, a timer of no length may take a millisecond. */
const latestFor = ({ delay, deadline }: Timeout) => deadline + Number(delay < 1);

/**
 * A simulated clock. Once it is told the time, each timer fires just at its deadline. Until then any time may pass
 * between steps, so a timer waits only for older ones that are no longer.
 */
export class StepClock {
  /** Set just before XState asks for a timeout. */
  nextType = '';
  private now: number | undefined;
  private readonly pending = new Set<Timeout>();

  readonly setTimeout = (fire: () => void, delay: number): Timeout => {
    const timeout = {
      type: this.nextType,
      delay,
      deadline: (this.now ?? 0) + Math.max(0, Math.trunc(delay) || 0),
      fire,
    };
    this.pending.add(timeout);
    return timeout;
  };

  readonly clearTimeout = (timeout: Timeout): void => {
    this.pending.delete(timeout);
  };

  /** Lets time pass with no timer firing, and returns why not if it cannot. */
  waitUntil(time: number): string | undefined {
    if (time < (this.now ?? 0)) return 'time runs backwards';
    const [due] = [...this.pending].filter((each) => latestFor(each) < time).sort((a, b) => a.deadline - b.deadline);
    this.now = time;
    return due && `the timer for ${due.type} fires first, at ${due.deadline} ms`;
  }

  /** Fires the timer for an event, and returns why not if it cannot. `label` tells apart timers for one event. */
  fire(type: string, label: string): string | undefined {
    const all = [...this.pending];
    const candidates = all.filter((timeout) => timeout.type === type);
    const free = candidates.filter((timeout) => !this.obstacleTo(timeout, all));
    const chosen = free.find(({ delay }) => label.includes(`after ${delay} ms`)) ?? free[0];
    if (!chosen) return candidates[0] ? this.obstacleTo(candidates[0], all) : `no timer for ${type} is pending`;
    this.pending.delete(chosen);
    chosen.fire();
    return undefined;
  }

  private obstacleTo(timeout: Timeout, all: readonly Timeout[]): string | undefined {
    const { now } = this;
    if (now !== undefined && timeout.deadline > now)
      return `the timer for ${timeout.type} is not due until ${timeout.deadline} ms`;
    const blocker = all
      .slice(0, all.indexOf(timeout))
      .find((older) => older.delay <= timeout.delay || (now !== undefined && older.deadline <= timeout.deadline));
    return blocker && `the timer for ${blocker.type} fires first`;
  }
}
