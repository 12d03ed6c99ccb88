import { freemem } from 'node:os';
import { getHeapStatistics } from 'node:v8';
import { formatCount } from '../automaton/words.js';

/** How a front end follows and stops a long run. */
export interface Controls {
  interrupted(): boolean;
  progress(text: string): void;
  /** The user's own code runs for at most this many seconds from now, or (undefined) no longer runs. */
  guardUserCode?(running: { machine: string; seconds: number } | undefined): void;
}

export const SILENT: Controls = { interrupted: () => false, progress: () => {} };

export interface Limits {
  maxStates: number;
  /** Seconds. */
  timeout: number;
}

export const DEFAULT_LIMITS: Limits = { maxStates: 20_000_000, timeout: 120 };

const SECONDS_BETWEEN_LOOKS = 0.02;
const FULLEST_HEAP = 0.7;
const SPARE_BYTES = 128 << 20;

// Fake timers replace Date.now and performance.now, but leave this clock alone.
const now = () => process.uptime();

function isLowOnMemory(): boolean {
  const { used_heap_size, heap_size_limit, external_memory } = getHeapStatistics();
  // The limit counts the young generation too, which cannot hold what lives long.
  const oldGeneration = heap_size_limit - Math.min(heap_size_limit / 2, 192 << 20);
  const available =
    process.platform === 'darwin' ? Number.POSITIVE_INFINITY : (process.availableMemory?.() ?? freemem());
  // Checking a graph takes about as much room again as holding it.
  return used_heap_size > oldGeneration * FULLEST_HEAP || available < external_memory + SPARE_BYTES;
}

/** The states, time and memory that a search may use. Long loops ask `stop` every so often. */
export class Budget {
  private readonly deadline: number;
  private nextLook = now() + SECONDS_BETWEEN_LOOKS;

  constructor(
    readonly limits: Limits,
    readonly controls: Controls = SILENT,
    seconds = limits.timeout,
  ) {
    this.deadline = now() + seconds;
  }

  get secondsLeft(): number {
    return Math.max(0, this.deadline - now());
  }

  /** Why the search must end now, if it must, as a clause. `describe` words its progress. */
  stop(describe?: () => string): string | undefined {
    const time = now();
    if (time > this.deadline) return `the time limit of ${this.limits.timeout} s was reached`;
    if (this.controls.interrupted()) return 'it was interrupted';
    if (time < this.nextLook) return undefined;
    this.nextLook = time + SECONDS_BETWEEN_LOOKS;
    if (describe) this.controls.progress(describe());
    return isLowOnMemory() ? 'memory ran low' : undefined;
  }

  /** A search that used up the time still leaves a quarter as much again for checking what it found. */
  forChecking(): Budget {
    return new Budget(this.limits, this.controls, Math.max(this.secondsLeft, this.limits.timeout / 4));
  }
}

export { formatCount };
