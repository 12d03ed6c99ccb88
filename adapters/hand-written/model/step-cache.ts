import type { State } from '../../../src/automaton/automaton.js';
import { cached } from '../../../src/automaton/lazy.js';

const MOST_CHEAP_ENTRIES = 50_000;

interface Computed<Result> {
  result: Result;
  /** The words of the state that it depends on. */
  words: readonly number[];
  /** Such a result is never forgotten: it might come out less exact if it were computed again. */
  isDear: boolean;
}

/** Remembers what a cause did, for all the states that agree on the words that it read. */
export class StepCache<Result> {
  /** By cause, then by the list of words read, and then by their values. */
  private readonly causes = new Map<string, Map<string, { words: readonly number[]; results: Map<string, Result> }>>();
  private cheap: [Map<string, Result>, string][] = [];

  recall(cause: string, state: State, compute: () => Computed<Result>): Result {
    const keyFor = (words: readonly number[]) => words.map((word) => state[word]).join();
    const patterns = cached(this.causes, cause, () => new Map());
    for (const { words, results } of patterns.values()) {
      const known = results.get(keyFor(words));
      if (known) return known;
    }
    const { result, words, isDear } = compute();
    const { results } = cached(patterns, words.join(), () => ({ words, results: new Map() }));
    if (this.cheap.length >= MOST_CHEAP_ENTRIES) {
      for (const [map, key] of this.cheap) map.delete(key);
      this.cheap = [];
    }
    results.set(keyFor(words), result);
    if (!isDear) this.cheap.push([results, keyFor(words)]);
    return result;
  }
}
