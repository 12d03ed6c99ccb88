import { cached } from '../../../../src/automaton/lazy.js';
import type { Cause, ControlHost, HostAnswer, MacrostepEnd, Operation } from './operations.js';
import type { Control } from './shadow.js';

/** Past this many, no more questions are kept. */
const MOST_QUESTIONS = 200_000;

interface Question {
  readonly operation: Operation;
  readonly cause: Cause;
  readonly next: Branches;
}

/** What follows each answer. */
type Branches = Map<unknown, Question | MacrostepEnd>;

function keyOf(answer: HostAnswer): unknown {
  return typeof answer === 'object' ? JSON.stringify(answer) : answer;
}

/**
 * Remembers XState's questions as one decision tree for each event type, and puts them to the host itself. XState is
 * asked again only when the host gives an answer that it has not given at that point before.
 */
export class ControlTrees implements Control {
  private readonly roots: Branches = new Map();
  private questions = 0;

  constructor(private readonly authority: Control) {}

  step(host: ControlHost, words: readonly number[], type: string): MacrostepEnd {
    const answers: HostAnswer[] = [];
    let next = this.roots.get(type);
    while (next && 'operation' in next) {
      const answer = host.answer(next.operation, next.cause);
      answers.push(answer);
      next = next.next.get(keyOf(answer));
    }
    return next ?? this.extend(host, words, type, answers);
  }

  /** The host has acted on the first questions already, so XState is given the answers that it gave. */
  private extend(
    host: ControlHost,
    words: readonly number[],
    type: string,
    given: readonly HostAnswer[],
  ): MacrostepEnd {
    let branches: Branches | undefined = this.roots;
    let key: unknown = type;
    let asked = 0;
    const answer = (operation: Operation, cause: Cause): HostAnswer => {
      const isNew = asked >= given.length;
      if (isNew && this.questions++ >= MOST_QUESTIONS) branches = undefined;
      const question = branches && (cached(branches, key, () => ({ operation, cause, next: new Map() })) as Question);
      const result = isNew ? host.answer(operation, cause) : given[asked]!;
      asked++;
      [branches, key] = [question?.next, keyOf(result)];
      return result;
    };
    const ending = this.authority.step({ answer }, words, type);
    branches?.set(key, ending);
    return ending;
  }
}
