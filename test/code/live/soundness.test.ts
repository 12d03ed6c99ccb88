import { inspect, isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { describe, it } from 'vitest';
import { isUnknown, Unknown } from '../../../src/automaton/unknown.js';
import { openEnded, REST, unknownsIn } from '../../../src/code/live/index.js';
import { assertVaried, scaled } from '../../support/runs.js';
import { compile, type Kind, programOf } from './programs.js';
import { runActions, runAssign, runGuard, runValue } from './support.js';

const RUNS = scaled(60);
const VALUES = [undefined, null, true, false, 0, 1, 2, -1, 'a', 'name', '', [], [1, 'a'], { n: 1 }, { a: 0, name: 2 }];
const LISTS = [[], [0], [1, 2], ['a', { n: 1 }, null]];

function deepFreeze(value) {
  if (typeof value === 'object' && value !== null) Object.values(Object.freeze(value)).forEach(deepFreeze);
  return value;
}

/** The arguments, with `hole()` at each unknown place. */
function argumentsWith(hole, event) {
  const context = {
    n: 1,
    flag: false,
    list: [1, 2],
    table: { a: 2 },
    form: { name: 'a', hidden: hole() },
    mixed: [0, hole(), { n: hole() }],
    secret: hole(),
  };
  return deepFreeze({ args: { context, event }, params: { p: 1, q: hole() } });
}

const unknown = new Unknown('has no sample');
const abstract = argumentsWith(() => unknown, openEnded({ type: 'GO' }, unknown));

/** Arguments that the abstract ones stand for. */
function concrete(seed: number) {
  let state = seed;
  const draw = (options) => {
    state = (Math.imul(state, 1103515245) + 12345) >>> 0;
    return structuredClone(options[(state >>> 12) % options.length]);
  };
  const fields = ['a', 'b', 'n'].filter(() => draw([true, true, false])).map((key) => [key, draw(VALUES)]);
  return argumentsWith(() => draw(VALUES), { type: 'GO', ...Object.fromEntries(fields), list: draw(LISTS) });
}

function covers(ours, real, seen = new Set()): boolean {
  if (isUnknown(ours) || seen.has(real)) return true;
  if (typeof ours !== 'object' || ours === null || typeof real !== 'object' || real === null)
    return Object.is(ours, real);
  if (Array.isArray(ours) !== Array.isArray(real) || ours.length !== real.length) return Boolean(ours[REST]);
  const inner = new Set(seen).add(real);
  const isListed = (key) => Object.hasOwn(real, key) && covers(ours[key], real[key], inner);
  const mayBeMissing = (key) => !Object.hasOwn(real, key) && seen.size === 0 && isUnknown(ours[key]);
  return (
    Object.keys(ours).every((key) => isListed(key) || mayBeMissing(key)) &&
    (Boolean(ours[REST]) || Object.keys(real).every((key) => Object.hasOwn(ours, key)))
  );
}

function recorder() {
  const log = [];
  const record = (name) => (value) => void log.push([name, value]);
  const enqueue = Object.assign(record('enqueue'), { raise: record('raise') });
  const check = (value) => log.push(['check', value]) % 2 === 0;
  return { log, effects: { enqueue, check } };
}

/** The answer for each way in which `choose` can go, with what was enqueued as its value. */
function everyPath(fn) {
  const answers = [];
  const pending = [[]];
  for (const prefix of pending) {
    if (pending.length > 300) return [{ kind: 'cannot-tell' }];
    const { log, effects } = recorder();
    const taken = [];
    const answer = runActions(fn, { ...abstract.args, ...effects }, abstract.params, () => {
      if (taken.length >= prefix.length) pending.push([...taken, false]);
      taken.push(prefix[taken.length] ?? true);
      return taken.at(-1);
    });
    if (answer.value !== false) answers.push(answer.kind === 'value' ? { kind: 'value', value: log } : answer);
  }
  return answers;
}

const { args, params } = abstract;
const withValue = (answer, change) => (answer.kind === 'value' ? { ...answer, value: change(answer.value) } : answer);

const ROLES: Record<string, { kind: Kind; ours(fn); real(fn, given) }> = {
  runGuard: {
    kind: 'guard',
    ours: (fn) => [runGuard(fn, args, params)],
    real: (fn, given) => Boolean(fn(given.args, given.params)),
  },
  runValue: {
    kind: 'value',
    ours: (fn) => [runValue(fn, args, params)],
    real: (fn, given) => fn(given.args, given.params),
  },
  runAssign: {
    kind: 'assign',
    ours: (fn) => [withValue(runAssign(fn, args, params), (update) => ({ ...args.context, ...update }))],
    real: (fn, given) => ({ ...given.args.context, ...fn(given.args, given.params) }),
  },
  runActions: {
    kind: 'actions',
    ours: everyPath,
    real(fn, given) {
      const { log, effects } = recorder();
      fn({ ...given.args, ...effects }, given.params);
      return log;
    },
  },
};

describe('every real result is covered by ours', () => {
  it.each(Object.keys(ROLES))('%s', async (name) => {
    const { kind, ours, real } = ROLES[name];
    const numbers = fc.array(fc.nat(9999), { minLength: 10, maxLength: 160, size: 'max' });
    let [drawn, compared, told] = [0, 0, 0];
    await assertVaried(
      fc.property(
        numbers.map((list) => programOf(kind, list)),
        (program) => {
          drawn++;
          const fn = compile(program);
          const answers = ours(fn);
          if (answers.some((answer) => answer.kind === 'cannot-tell' || answer.kind === 'mutation')) return;
          if (answers.some(({ value }) => !isUnknown(value) && !value?.[REST])) told++;
          for (let seed = 1; seed <= 40; seed++) {
            const given = concrete(seed);
            let result: unknown;
            try {
              result = real(fn, given);
            } catch {
              continue;
            }
            compared++;
            if (!answers.some((answer) => answer.kind === 'value' && covers(answer.value, result)))
              throw new Error(inspect({ given, result, answers }, { depth: 6 }));
          }
        },
      ),
      { numRuns: RUNS },
      // "Unknown" covers everything, so most answers must say more than that.
      () => told > drawn / 2 && compared > drawn * 20,
    );
  });
});

it('interprets known values as the engine does', async () => {
  let [drawn, exact] = [0, 0];
  await assertVaried(
    fc.property(fc.array(fc.nat(9999), { minLength: 10, maxLength: 160, size: 'max' }), fc.nat(), (numbers, seed) => {
      drawn++;
      const program = programOf('value', numbers).replace(/Date\.now\(\)|Math\.random\(\)/g, '7');
      const given = concrete(seed);
      // Reading the clock, to no end, is what starts the interpreter.
      const answer = runValue(compile(program.replace('let x', 'Date.now(); let x')), given.args, given.params);
      let expected: { kind: string; value?: unknown; error?: unknown };
      try {
        expected = { kind: 'value', value: compile(program)(given.args, given.params) };
      } catch {
        expected = { kind: 'crash', error: answer.error };
      }
      if (answer.kind === 'mutation' || answer.kind === 'cannot-tell' || unknownsIn(answer).length > 0) return;
      // What bound functions and classes return is unknown, and a throw that turns on an unknown is left out.
      if (expected.kind === 'crash' && /bound|Box/.test(program)) return;
      exact++;
      if (!isDeepStrictEqual(answer, expected))
        throw new Error(inspect({ program, given, answer, expected }, { depth: 6 }));
    }),
    { numRuns: RUNS },
    () => exact > drawn * 0.8,
  );
});
