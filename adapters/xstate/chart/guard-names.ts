import { cached } from '../../../src/automaton/lazy.js';
import type { Machine } from './internals.js';
import { inlineName, referenceName, shortened } from './names.js';
import { partsOfGuards } from './references.js';

function paramsText(guard: unknown): string {
  const { params } = Object(guard) as { params?: unknown };
  if (typeof params === 'function') return inlineName({ name: '', toString: () => String(params) } as { name: string });
  try {
    return shortened(JSON.stringify(params) ?? '');
  } catch {
    return '…';
  }
}

/** Gives each of a machine's guards the name that it has as an input. Guards that may differ get different names. */
export class GuardNames {
  private readonly names = new Map<unknown, string>();
  /** For each name, the guards that go by it. */
  private readonly bearers = new Map<string, Set<unknown>>();

  constructor(machine: Machine, guards: readonly unknown[]) {
    const leaves: unknown[] = [];
    for (const [guard, { kind }] of partsOfGuards(machine, guards)) {
      if (kind !== 'leaf') this.names.set(guard, this.baseName(guard));
      else {
        leaves.push(guard);
        cached(this.bearers, this.baseName(guard), () => new Set()).add(
          referenceName(guard) ? paramsText(guard) : guard,
        );
      }
    }
    for (const guard of leaves) this.names.set(guard, this.distinctName(guard));
    this.inputs = [...new Set(Array.from(leaves, (guard) => this.of(guard)))];
  }

  /** The names of the guards that are not made of others. */
  readonly inputs: readonly string[];

  of(guard: unknown): string {
    return this.names.get(guard) ?? this.distinctName(guard);
  }

  /** Whether the guard is in the machine's config, and not made while it runs. */
  isWritten(guard: unknown): boolean {
    return this.names.has(guard);
  }

  private baseName(guard: unknown): string {
    return referenceName(guard) ?? (typeof guard === 'function' ? inlineName(guard) : String(guard));
  }

  private distinctName(guard: unknown): string {
    const name = this.baseName(guard);
    const bearers = [...(this.bearers.get(name) ?? [])];
    if (bearers.length < 2) return name;
    if (typeof guard !== 'function') return paramsText(guard) ? `${name}(${paramsText(guard)})` : name;
    return bearers.indexOf(guard) > 0 ? `${name} #${bearers.indexOf(guard) + 1}` : name;
  }
}
