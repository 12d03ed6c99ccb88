// MobX. An observable is the plain object, and a reaction may run between any two steps.
import { type Rows, SAME } from './rows.js';

export const MOBX: Rows = {
  'mobx:makeAutoObservable': `(self, annotations, options) => {
    for (const key of $methods(self, true)) self[key] = $flow(self[key]);
    for (const key of annotations || options ? $methods(self, false) : []) {
      const annotation = annotations?.[key];
      if (annotation === $bound || (options?.autoBind && annotation !== false)) self[key] = self[key].bind(self);
    }
    return self;
  }`,
  $bound: '(fn) => fn',
  'mobx:makeObservable': "$package('mobx:makeAutoObservable')",
  'mobx:extendObservable': "(self, more) => $package('mobx:makeAutoObservable')(Object.assign(self, more))",
  'mobx:observable': `Object.assign((value) => $package('mobx:makeAutoObservable')(value), {
    box: (first) => { const cell = $cell(first); return { get: () => cell.value, set: (next) => { cell.value = next; } }; },
    object: (value) => value, array: (items) => [...(items ?? [])], map: (entries) => new Map(entries), set: (items) => new Set(items),
  })`,
  'mobx:action': 'Object.assign((name, fn) => fn ?? name, { bound: $bound })',
  'mobx:flow': 'Object.assign((fn) => $flow(fn), { bound: $bound })',
  /** Runs a generator as an async function. Cancelling runs its `finally` blocks, which only a throw can reach here. */
  $flow: `(fn) => $wraps(function (...args) {
    const generator = fn.apply(this, args);
    let isCancelled = false;
    const promise = (async () => {
      let step = generator.next();
      while (!step.done) {
        let value, isThrown = false;
        try { value = await step.value; } catch (error) { value = error; isThrown = true; }
        if (isCancelled) return Promise.reject($unknown());
        step = isThrown ? generator.throw(value) : generator.next(value);
      }
      return step.value;
    })();
    promise.cancel = () => {
      isCancelled = true;
      if ($unknown()) try { generator.throw($unknown()); } catch {}
    };
    return promise;
  }, fn)`,
  'mobx:flowResult': SAME,
  'mobx:toJS': 'structuredClone',
  'mobx:runInAction': '(name, work) => (work ?? name)()',
  'mobx:transaction': '$now',
  'mobx:untracked': '$now',
  'mobx:autorun': '$autorun',
  'mobx:configure': '() => {}',
  'mobx-react-lite:observer': SAME,
  // MobX makes any array that is put in an observable field one of its own, so every array has these.
  'Array#clear': 'function () { return this.splice(0); }',
  'Array#replace': 'function (items) { return this.splice(0, this.length, ...items); }',
  'Array#remove': 'function (item) { const i = this.indexOf(item); if (i >= 0) this.splice(i, 1); return i >= 0; }',
};
