import type { Node } from 'ts-morph';
import { KripkitError } from '../../../../src/automaton/errors.js';
import { sourceOf } from '../../../../src/code/project/index.js';
import type { Evaluator } from '../evaluate/evaluator.js';
import { excerptOf, field, type MachineValue, type Member } from '../evaluate/value.js';
import type { DraftState } from './draft.js';

const MAX_NESTING = 100;
const MAX_PARTS = 100_000;

interface Gap {
  at: Node;
  message: string;
  /** The state that may have further steps. Absent where the part may change any step. */
  state: DraftState | undefined;
}

export function placeOf(node: Node): string {
  const { file, line } = sourceOf(node);
  return `${file}:${line}`;
}

/** What the readers of one chart share: its implementations, and the record of what they could not resolve. */
export class Reading {
  readonly gaps: Gap[] = [];
  /** Actions whose code is out of sight, by name. */
  readonly unseenActions = new Map<string, Node>();
  /** The places of `stopChild` actions whose actor is computed. */
  readonly computedStops = new Set<string>();
  /** The names of the custom actions that may change the context, after which a guard may answer differently. */
  readonly unimplemented = new Set<string>();
  /** The lengths of named delays, where they are known. */
  readonly delays = new Map<string, number>();
  /** Whether a step may handle events of its own making, and so pass through a state without resting there. */
  raises = false;
  /** Whether some states or ids may be out of sight. */
  hidesStates = false;
  private nesting = 0;
  private parts = 0;

  constructor(
    readonly evaluator: Evaluator,
    private readonly machine: MachineValue,
    readonly version: 4 | 5,
  ) {}

  implementation(kind: 'actions' | 'guards' | 'actors' | 'delays', name: string): Member | undefined {
    const key = kind === 'actors' && this.version === 4 ? 'services' : kind;
    return this.machine.options.map((options) => field(field(options.value(), key)?.value(), name)).findLast(Boolean);
  }

  /** `role` continues "Cannot work out": "the target". */
  unresolved(role: string, at: Node, state?: DraftState): void {
    this.gap(`Cannot work out ${role} at ${placeOf(at)}: ${excerptOf(at)}`, at, state);
  }

  gap(message: string, at: Node, state?: DraftState): void {
    // One write that is not followed loosens every part of an object, and is said once.
    const earlier = this.gaps.find((gap) => gap.at === at);
    if (!earlier) this.gaps.push({ at, message, state });
    else if (earlier.state !== state) earlier.state = undefined;
  }

  /** Reads an inner part. Constants and functions can describe a chart without end. */
  nested<T>(at: Node, read: () => T): T {
    if (this.nesting >= MAX_NESTING || ++this.parts > MAX_PARTS) {
      const limit =
        this.nesting >= MAX_NESTING ? `is nested more than ${MAX_NESTING} deep` : `has over ${MAX_PARTS} parts`;
      throw new KripkitError('too-large', `This chart ${limit}, which is past the limit for reading from source.`, {
        source: sourceOf(at),
        hint: 'Look for a state, guard or action that contains itself.',
      });
    }
    this.nesting++;
    try {
      return read();
    } finally {
      this.nesting--;
    }
  }
}
