import type { Node } from 'acorn';
import { cached } from '../../../automaton/lazy.js';
import { type Fields, isPrimitive } from '../containers.js';
import type { Reading } from '../dependent.js';
import { ACTION, type Effects } from '../effects.js';
import { attempt } from '../watch.js';
import { Heap } from './heap.js';
import { GiveUp, Signal, Thrown, Unseen } from './signals.js';
import { derive, isSymbolic, Symbolic } from './symbolic.js';

/** Picks a branch. `place` is the condition's syntax, where it has any. */
export type Oracle = (condition: Symbolic, place: Node | undefined) => boolean;

/** What all the paths through one call share. */
export interface Job {
  effects: Effects;
  /** Where an array, plain object, Map or Set sits in the context, if it does. */
  placeInContext(object: object): string | undefined;
  /** Whether the function may spawn or enqueue after a decision, which is so only when one path is followed. */
  onePath: boolean;
  /** The steps that are left. */
  fuel: number;
  /** The unknowns that were branched on, or given to code that was not followed. */
  used: Set<Symbolic>;
}

/** One path through a function: its objects, and what it has decided about unknowns. */
export class Run {
  readonly heap = new Heap();
  /** The variables around the function that it has written to. The writes themselves are never made. */
  readonly outerWrites: Fields = this.heap.make(Object.create(null));
  /** The unknowns that stand for parts of other unknowns, until a write may have changed those. */
  private parts = new Map<Symbolic, Map<unknown, Symbolic>>();
  private readonly truths = new Map<Symbolic, boolean>();
  private readonly constants = new Map<Symbolic, unknown>();
  /** The conditions decided in the innermost trial, or on the whole path outside any. */
  decisions: Symbolic[] = [];
  /** Whether the code at hand is being tried, and may not really run. */
  tentative = false;
  /** Whether the code at hand stands for any number of runs of itself. */
  repeating = false;
  /** Whether an unknown has decided anything outside trials. */
  forked = false;
  /** How many `try` blocks, and how many calls, are open. */
  tries = 0;
  calls = 0;

  constructor(
    readonly job: Job,
    public oracle: Oracle,
  ) {}

  tick(): void {
    if (--this.job.fuel < 0) throw new GiveUp('takes too long to follow');
  }

  resolve(value: unknown): unknown {
    const resolved = this.heap.resolve(value);
    return isSymbolic(resolved) && this.constants.has(resolved) ? this.constants.get(resolved) : resolved;
  }

  /** Undefined if it is not known on this path. */
  truthOf(operand: unknown): boolean | undefined {
    const value = this.resolve(operand);
    if (!isSymbolic(value)) return Boolean(value);
    const { truthy, negates, equates } = value.traits;
    if (equates && this.constants.has(equates.subject)) return this.constants.get(equates.subject) === equates.constant;
    if (!negates) return truthy ?? this.truths.get(value);
    const opposite = this.truthOf(negates);
    return opposite === undefined ? undefined : !opposite;
  }

  /** Whether a value is truthy. If that is unknown, the path forks here. */
  decide(value: unknown, place?: Node): boolean {
    const known = this.truthOf(value);
    if (known !== undefined) return known;
    const condition = this.resolve(value) as Symbolic;
    const truth = this.oracle(condition, place);
    this.decisions.push(condition);
    this.job.used.add(condition);
    if (this.heap.trialStart > 0) this.tentative = true;
    else this.forked = true;
    this.learn(condition, truth);
    return truth;
  }

  private learn(condition: Symbolic, truth: boolean): void {
    const { negates, equates } = condition.traits;
    this.remember(this.truths, condition, truth);
    if (negates) this.learn(negates, !truth);
    // What equals 0 may be -0.
    if (equates && truth && equates.constant !== 0) this.remember(this.constants, equates.subject, equates.constant);
  }

  private remember<Key, Value>(facts: Map<Key, Value>, key: Key, value: Value): void {
    facts.set(key, value);
    this.heap.journal.push({ undo: () => facts.delete(key) });
  }

  /** The same unknown for the same question about `whole`, such as one of its properties. */
  partOf(whole: Symbolic, question: unknown, make: () => Symbolic): Symbolic {
    if (!isPrimitive(question)) return make();
    const answers = cached(this.parts, whole, () => new Map<unknown, Symbolic>());
    if (!answers.has(question)) this.remember(answers, question, make());
    return answers.get(question)!;
  }

  /** After a write to an unknown, its parts may be other than they were. */
  forgetParts(): void {
    const { parts } = this;
    this.parts = new Map();
    this.heap.journal.push({ undo: () => Object.assign(this, { parts }), forgot: true });
  }

  /** An operation on an unknown may throw. That matters only where it can be caught. */
  mayThrow(cause: Symbolic): void {
    if (this.tries > 0 && this.decide(derive([cause]))) throw new Thrown(derive([cause]));
  }

  /** Runs real code on known values. If it touches an unknown after all, `otherwise` gives the result. */
  really(code: () => unknown, otherwise = (reading: Reading): unknown => this.unsure(reading)): unknown {
    const result = attempt(code);
    if ('value' in result) return result.value;
    if ('touched' in result) return otherwise(result.touched);
    throw result.error instanceof Signal ? result.error : new Thrown(result.error);
  }

  private unsure(reading: Reading): Symbolic {
    if (reading === ACTION) throw new Unseen('sends from code that kripkit cannot follow');
    const value = new Symbolic([reading]);
    this.mayThrow(value);
    return value;
  }
}
