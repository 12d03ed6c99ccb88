import { all, any, type Condition, input, negated } from '../../../src/automaton/condition.js';
import { cached } from '../../../src/automaton/lazy.js';
import { NoStructure, type Part } from '../../../src/automaton/structure.js';
import type { StateValue } from '../chart/internals.js';
import type { Node } from '../chart/nodes.js';
import { resolveGuard } from '../chart/references.js';
import type { Statechart } from '../chart/statechart.js';
import { statesIn } from '../chart/tree.js';
import type { System } from '../step/system.js';
import { refuseComputed, refuseIf } from './accept.js';

const DEEPEST_GUARD = 50;
/** A guard whose params are computed is like no other. */
const TOKENS = new WeakMap<object, symbol>();

/** A guard as the conditions that it is made of. */
export type GuardFormula =
  | { kind: 'in'; states: Node[] | undefined }
  | { kind: 'unknown'; name: string; identity: string }
  | { kind: 'and' | 'or' | 'not'; parts: GuardFormula[] };

function stateTest(chart: Statechart, value: StateValue): GuardFormula {
  if (typeof value !== 'string' || !value.startsWith('#')) return { kind: 'in', states: statesIn(chart.root, value) };
  try {
    return { kind: 'in', states: [chart.configuration.nodeOf(chart.copy.getStateNodeById(value))] };
  } catch {
    throw new NoStructure(`stateIn names ${value}, which is no state`);
  }
}

export function compileGuard(system: System, guard: unknown, depth = 0): GuardFormula {
  const { chart } = system.root;
  refuseIf(!guard || depth > DEEPEST_GUARD, 'a guard is missing, or refers to itself');
  const inner = (part: unknown) => compileGuard(system, part, depth + 1);
  const resolved = resolveGuard(chart.machine, guard);
  if (resolved.kind === 'alias') return inner(resolved.parts[0]);
  if (resolved.kind === 'in') {
    refuseIf(resolved.value === undefined || resolved.value === null, 'a stateIn is given no state');
    return stateTest(chart, resolved.value!);
  }
  if (resolved.kind !== 'leaf') return { kind: resolved.kind, parts: resolved.parts.map(inner) };
  refuseIf(resolved.test && !system.guardsAreFree, 'its guards are not free');
  const name = chart.guardNames.of(guard);
  const { params } = Object(guard) as { params?: unknown };
  refuseComputed(system, params, 'params');
  if (typeof params === 'function' && !TOKENS.has(guard as object)) TOKENS.set(guard as object, Symbol());
  const tag = TOKENS.get(guard as object) ?? params;
  return { kind: 'unknown', name, identity: tag === undefined ? name : `${name} ${system.values.intern(tag)}` };
}

export function unknownsIn(guard: GuardFormula | undefined): Extract<GuardFormula, { kind: 'unknown' }>[] {
  if (!guard || guard.kind === 'in') return [];
  return guard.kind === 'unknown' ? [guard] : guard.parts.flatMap(unknownsIn);
}

/** What unknown guards answer during one step. An answer stands until the event or the context may have changed. */
export class GuardAnswers {
  private readonly standing = new Map<string, { stands: Condition; value: Condition; times: number }>();
  /** A step shows only the first answer of a guard. */
  private readonly shown = new Map<string, Condition>();
  private readonly thisRound = new Map<string, Condition>();

  constructor(
    private readonly trigger: string,
    private readonly isActive: (node: Node) => Condition,
    private readonly add: (part: Part) => void,
  ) {}

  /** Called before each selection of transitions. */
  newRound(): void {
    this.thisRound.clear();
  }

  unsettle(when: Condition): void {
    for (const answer of this.standing.values()) answer.stands = all([answer.stands, negated(when)]);
  }

  /** The truth of a guard, which is asked only where `asked` is true. */
  ask(guard: GuardFormula, asked: Condition): Condition {
    if (guard.kind === 'in') return guard.states !== undefined && all(guard.states.map(this.isActive));
    if (guard.kind === 'unknown') return asked !== false && this.answer(guard, asked);
    if (guard.kind === 'not') return negated(this.ask(guard.parts[0]!, asked));
    const [combine, goesOn] = guard.kind === 'and' ? [all, (value: Condition) => value] : [any, negated];
    const values: Condition[] = [];
    for (const part of guard.parts) values.push(this.ask(part, all([asked, ...values.map(goesOn)])));
    return combine(values);
  }

  private answer({ name, identity }: Extract<GuardFormula, { kind: 'unknown' }>, asked: Condition): Condition {
    const known = cached(this.standing, identity, () => ({ stands: false, value: false, times: 0 }));
    known.value = cached(this.thisRound, identity, () => {
      const fresh = input(++known.times === 1 ? identity : `${identity}\n${known.times}`);
      return any([all([known.stands, known.value]), all([negated(known.stands), fresh])]);
    });
    known.stands = any([known.stands, asked]);

    const before = this.shown.get(name) ?? false;
    const isFirst = all([asked, negated(before)]);
    this.shown.set(name, any([before, asked]));
    const showing = (value: boolean) => {
      const when = all([isFirst, value ? known.value : negated(known.value)]);
      return { when, effect: { inputs: { [name]: value }, doubt: { trigger: this.trigger, exhaustive: false } } };
    };
    if (isFirst !== false) this.add({ options: [showing(true), showing(false), { when: negated(isFirst) }] });
    return known.value;
  }
}
