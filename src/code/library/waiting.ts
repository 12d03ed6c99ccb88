// Promises, generators and timers.
import { newArray } from '../interpret/arrays.js';
import { cases } from '../interpret/conditions.js';
import { type Native, siteOf } from '../interpret/contracts.js';
import { sourcesOf } from '../interpret/lattice.js';
import { newPromise, settle } from '../interpret/promises.js';
import { GIVEN, LIVE, startTask, WORK } from '../interpret/tasks.js';
import { Constant, FALSE, Ref, TRUE, UNDEFINED } from '../interpret/values.js';
import { argument, type Row, type Rows } from './rows.js';

/** `name` is what its event ends in. */
const timer =
  (name: string, task: 'timer' | 'interval' = 'timer', hasDelay = false): Native =>
  (call) =>
    startTask(call.path, siteOf(call, 'task', name, { task, name }), [
      [WORK, argument(call, 0)],
      [GIVEN, newArray(call.path, call, call.args.slice(hasDelay ? 2 : 1), call.more)],
      ['delay', hasDelay ? argument(call, 1) : UNDEFINED],
    ]);

/** Sets whether the timer of a handle is to come. */
const switchTo =
  (isLive: Constant, usesSelf = false): Native =>
  (call) => {
    const handle = usesSelf ? call.self : argument(call, 0);
    return cases(call.path, handle).map(({ path, atom }) => {
      if (atom instanceof Ref && atom.kind === 'task' && path.view(path.read(atom, LIVE)) !== isLive) {
        path.write(atom, LIVE, isLive, atom.role === 'summary' ? { sources: sourcesOf(handle) } : undefined);
        if (isLive === TRUE && !path.tasks.includes(atom)) path.tasks = [...path.tasks, atom];
      }
      return { path, value: usesSelf ? handle : UNDEFINED };
    });
  };

const CLEAR: Row = { acts: switchTo(FALSE) };

export const WAITING: Rows = {
  setTimeout: timer('timeout', 'timer', true),
  setInterval: timer('interval', 'interval', true),
  setImmediate: timer('setImmediate'),
  queueMicrotask: timer('queueMicrotask'),
  requestAnimationFrame: timer('requestAnimationFrame'),
  requestIdleCallback: '(work) => $idle(() => work($unknown()))',
  $idle: timer('requestIdleCallback'),
  $mounted: timer('mounted'),
  $nextTick: timer('nextTick'),
  clearTimeout: CLEAR,
  clearInterval: CLEAR,
  clearImmediate: CLEAR,
  cancelAnimationFrame: CLEAR,
  cancelIdleCallback: CLEAR,
  'Timeout#refresh': switchTo(TRUE, true),
  'Timeout#close': switchTo(FALSE, true),
  'Timeout#ref': 'function () { return this; }',
  'Timeout#unref': 'function () { return this; }',

  $promise: (call) => newPromise(call.path, call),
  /** `$settle(promise, value, how)`, where `how` is `resolve`, `reject`, or `rethrow` for what was just caught. */
  $settle: (call) => {
    const { value: how } = argument(call, 2) as Constant;
    if (how !== 'rethrow') call.path.thrownAt = undefined;
    return settle(call.path, argument(call, 0), argument(call, 1), how !== 'resolve').map((path) => ({
      path,
      value: UNDEFINED,
    }));
  },
  'Promise.withResolvers': `() => {
    const promise = $promise();
    const resolve = (value) => $settle(promise, value, 'resolve');
    const reject = (error) => $settle(promise, error, 'reject');
    return { promise, resolve, reject };
  }`,
  'Promise()': `(executor) => {
    const { promise, resolve, reject } = Promise.withResolvers();
    try { executor(resolve, reject); } catch (error) { $settle(promise, error, 'rethrow'); }
    return promise;
  }`,
  'Promise.resolve': 'async (value) => value',
  'Promise.reject': "(error) => { const promise = $promise(); $settle(promise, error, 'reject'); return promise; }",
  'Promise#then': `async function (onValue, onError) {
    let value;
    try { value = await this; } catch (error) { if (!onError) throw error; return onError(error); }
    return onValue ? onValue(value) : value;
  }`,
  'Promise#catch': 'async function (onError) { try { return await this; } catch (error) { return onError(error); } }',
  'Promise#finally': 'async function (cleanUp) { try { return await this; } finally { cleanUp(); } }',
  // Where no part is the code's own promise, the whole is like any promise of other code.
  'Promise.all': `(parts) => $hasOwnPromise(parts) ? new Promise((resolve, reject) => {
    const all = [...parts], values = all.map(() => undefined);
    let left = all.length;
    all.forEach(async (part, i) => { try { values[i] = await part; if (--left === 0) resolve(values); } catch (error) { reject(error); } });
  }) : $unknown()`,
  'Promise.allSettled':
    'async (parts) => { for (const part of $hasOwnPromise(parts) ? parts : [$unknown()]) try { await part; } catch {} return [...$unknown()]; }',
  'Promise.race': `(parts) => $hasOwnPromise(parts) ? new Promise((resolve, reject) => {
    for (const part of parts) (async () => { try { resolve(await part); } catch (error) { reject(error); } })();
  }) : $unknown()`,
  $hasOwnPromise: '(parts) => [...parts].some((part) => $isKnown(part) && part instanceof Promise)',

  /** `$resume(continuation, value, throws)` gives `{ value, done, rest }`. */
  $resume: (call, it) =>
    cases(call.path, argument(call, 0)).flatMap(({ path, atom }) =>
      atom instanceof Ref
        ? it.resume(
            path,
            atom,
            {
              value: argument(call, 1),
              throws: argument(call, 2) instanceof Constant && (argument(call, 2) as Constant).value === true,
            },
            call,
          )
        : [],
    ),
  $generator: `(rest) => {
    const go = (given, throws) => {
      const from = rest;
      rest = undefined;
      if (!from) { if (throws) throw given; return { done: true, value: undefined }; }
      const step = $resume(from, given, throws);
      rest = step.rest;
      return step;
    };
    const generator = {
      next: (value) => go(value, false),
      throw: (error) => go(error, true),
      return: (value) => { rest = undefined; return { done: true, value }; },
      [Symbol.iterator]: () => generator,
    };
    return generator;
  }`,
  $asyncGenerator: `(rest) => {
    const generator = {
      next: async (given) => {
        const from = rest;
        rest = undefined;
        const step = from ? await $resume(from, given, false) : { done: true };
        rest = step.rest;
        return step;
      },
      [Symbol.asyncIterator]: () => generator,
    };
    return generator;
  }`,
  $iterator: `(source) => {
    if (!$isKnown(source)) return { next: () => $unknown() };
    if (Array.isArray(source) || typeof source === 'string') return [...source];
    return (source[Symbol.asyncIterator] ?? source[Symbol.iterator]).call(source);
  }`,
  $drain: `(source) => {
    const make = source[Symbol.iterator];
    if (!$isKnown(make)) return [...$unknown()];
    const iterator = make.call(source);
    if (Array.isArray(iterator)) return iterator;
    const items = [];
    for (let step = iterator.next(); !step.done; step = iterator.next()) items.push(step.value);
    return items;
  }`,
};
