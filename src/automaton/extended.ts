import type { Automaton, State } from './automaton.js';

/**
 * An automaton whose states are those of `inner` with more words at the end. What `own` does not define is asked of
 * `inner`, without those words.
 */
export function extended(
  inner: Automaton,
  words: number,
  own: Pick<Automaton, 'starts' | 'steps'> & Partial<Automaton>,
): Automaton {
  const { width, memory } = inner;
  const short = (state: State) => state.subarray(0, width);
  const members: Partial<Automaton> = {
    width: width + words,
    ownWidth: inner.ownWidth ?? width,
    test(kind, name) {
      const test = inner.test(kind, name);
      const buffer = new Int32Array(width);
      return (state) => {
        for (let i = 0; i < width; i++) buffer[i] = state[i]!;
        return test(buffer);
      };
    },
    memory: memory && {
      ...memory,
      read: (state) => memory.read(short(state)),
      field: (state, name) => memory.field(short(state), name),
    },
    ...own,
  };
  const forwarded = (member: unknown) =>
    typeof member === 'function'
      ? (...args: unknown[]) =>
          member.apply(
            inner,
            args.map((each) => (each instanceof Int32Array ? short(each) : each)),
          )
      : member;
  return new Proxy(members, {
    get(known, key) {
      if (!(key in known)) Reflect.set(known, key, forwarded(Reflect.get(inner, key)));
      return Reflect.get(known, key);
    },
  }) as Automaton;
}
