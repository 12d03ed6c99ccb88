// The packages that take a few rows each. `immer:produce` is the export `produce` of the package `immer`.
import { type Rows, SAME } from './rows.js';

/** Packages that are modelled as another. */
export const ALIASES: Readonly<Record<string, string>> = {
  'preact/hooks': 'react',
  'preact/compat': 'react',
  preact: 'react',
  '@vue/reactivity': 'vue',
  '@vue/runtime-core': 'vue',
  '@vue/composition-api': 'vue',
  'vue-demi': 'vue',
  '#imports': 'vue',
  '@preact/signals': 'signals',
  '@preact/signals-core': 'signals',
  '@preact/signals-react': 'signals',
  'zustand/vanilla': 'zustand',
  'zustand/traditional': 'zustand',
  'zustand/middleware/immer': 'zustand/middleware',
  '@xstate/store/react': '@xstate/store',
  'mobx-react': 'mobx-react-lite',
  invariant: 'tiny-invariant',
  'assert/strict': 'assert',
};

export const PACKAGES: Rows = {
  'immer:produce':
    "(base, recipe) => typeof base === 'function' ? (state = recipe, ...args) => $produce(state, base, ...args) : $produce(base, recipe)",
  'immer:default': "$package('immer:produce')",
  'immer:castDraft': SAME,
  'immer:current': 'structuredClone',
  'use-immer:useImmer': `(first) => {
    const [value, set] = $package('react:useState')(first);
    const update = (given) => set(typeof given === 'function' ? (state) => $produce(state, given) : given);
    return [value, $package('react:useCallback')(update, [])];
  }`,
  'use-immer:useImmerReducer':
    "(reducer, ...first) => $package('react:useReducer')((state, action) => $produce(state, reducer, action), ...first)",

  $autorun:
    '(work) => { const run = $wraps(() => work((cleanUp) => $handOut(cleanUp)), work); run(); $handOut(run); return () => {}; }',
  'signals:signal': '(first) => Object.assign($cell(first), { peek() { return this.value; } })',
  'signals:computed': "$package('vue:computed')",
  'signals:batch': '$now',
  'signals:effect': '$autorun',
  'solid-js:createSignal': `(first) => {
    const cell = $cell(first);
    return [() => cell.value, (next) => (cell.value = typeof next === 'function' ? next(cell.value) : next)];
  }`,
  'solid-js:batch': '$now',
  'solid-js:createEffect': '$autorun',
  'svelte/store:writable': `(first) => {
    const [cell, listeners] = [$cell(first), []];
    const set = (next) => { cell.value = next; for (const listener of listeners) listener(next); };
    const subscribe = (listener) => { if ($isKnown(listener)) { listeners.push(listener); listener(cell.value); } return $unknown(); };
    return { set, update: (change) => set(change(cell.value)), subscribe, $cell: cell };
  }`,
  'svelte/store:get': '(store) => ($isKnown(store) && store.$cell ? store.$cell.value : $unknown())',

  $matches: `(pattern, value, picked) => {
    if (!$isKnown(pattern)) return $unknown();
    if (pattern?.$test) return pattern.$test(value, picked);
    if (typeof pattern !== 'object' || pattern === null) return pattern === value;
    if (typeof value !== 'object' || value === null) return false;
    if (Array.isArray(pattern) && value.length !== pattern.length) return false;
    for (const key of Object.keys(pattern)) if (!$matches(pattern[key], value[key], picked)) return false;
    return true;
  }`,
  'ts-pattern:match': `(value) => {
    const chain = (isDone, result) => ({
      with(...args) {
        if (isDone) return this;
        const [handler, picked] = [args.pop(), {}];
        const guard = args.length === 2 && typeof args[1] === 'function' ? args.pop() : () => true;
        if (!args.some((pattern) => $matches(pattern, value, picked)) || !guard(value)) return this;
        return chain(true, handler('$only' in picked ? picked.$only : Object.keys(picked).length > 0 ? picked : value, value));
      },
      when(test, handler) { return !isDone && test(value) ? chain(true, handler(value)) : this; },
      otherwise: (handler) => (isDone ? result : handler(value)),
      exhaustive() { if (isDone) return result; throw new Error('no pattern matches'); },
      run() { return this.exhaustive(); },
      returnType() { return this; },
      narrow() { return this; },
    });
    return chain(false);
  }`,
  'ts-pattern:isMatching':
    '(pattern, ...given) => (given.length > 0 ? $matches(pattern, given[0], {}) : (value) => $matches(pattern, value, {}))',
  'ts-pattern:P': `(() => {
    const pattern = ($test) => Object.setPrototypeOf({ $test }, $unknown());
    const [any, typed] = [pattern(() => true), (type) => pattern((value) => typeof value === type)];
    return Object.setPrototypeOf({
      _: any, any, string: typed('string'), number: typed('number'), boolean: typed('boolean'),
      nullish: pattern((value) => value == null), nonNullable: pattern((value) => value != null),
      union: (...all) => pattern((value, picked) => all.some((one) => $matches(one, value, picked))),
      intersection: (...all) => pattern((value, picked) => all.every((one) => $matches(one, value, picked))),
      optional: (inner) => pattern((value, picked) => value === undefined || $matches(inner, value, picked)),
      not: (inner) => pattern((value) => !$matches(inner, value, {})),
      when: (test) => pattern((value) => test(value)),
      select: (...args) => pattern((value, picked) => {
        const isNamed = typeof args[0] === 'string';
        picked[isNamed ? args[0] : '$only'] = value;
        return args.length === (isNamed ? 1 : 0) || $matches(args.at(-1), value, picked);
      }),
    }, $unknown());
  })()`,
  'ts-pattern:Pattern': "$package('ts-pattern:P')",

  'tiny-invariant:default': '(fact) => { if (!fact) $refuse(); }',
  'assert:ok': "$package('tiny-invariant:default')",
  'assert:default':
    "Object.setPrototypeOf(Object.assign((fact) => $package('assert:ok')(fact), { ok: $package('assert:ok') }), $unknown())",
  'util:inherits': '(child, parent) => { Object.setPrototypeOf(child.prototype, parent.prototype); }',
  'inherits:default': "$package('util:inherits')",
};
