// The state libraries beside React, and a few helpers. `vue:ref` is the export `ref` of the package `vue`.
import type { Rows } from './rows.js';

const SAME = '(value) => value';
const NOTHING = '() => {}';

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
  'zustand:createStore': `(make) => {
    if (!make) return $package('zustand:createStore');
    const cell = $cell();
    const listeners = [];
    const setState = (change, replaces) => {
      const [before, next] = [cell.value, typeof change === 'function' ? change(cell.value) : change];
      if (next === before) return;
      cell.value = (replaces ?? (typeof next !== 'object' || next === null)) ? next : { ...before, ...next };
      for (const listener of listeners) listener(cell.value, before);
    };
    const subscribe = (listener, selected) => {
      if (selected) $handOut(selected); else listeners.push(listener);
      return () => { const i = listeners.indexOf(listener); if (i >= 0) listeners.splice(i, 1); };
    };
    const api = { setState, getState: () => cell.value, getInitialState: () => first, subscribe };
    const first = (cell.value = make((...args) => api.setState(...args), api.getState, api));
    $signal('store', cell);
    return api;
  }`,
  'zustand:create': `(make) => {
    if (!make) return $package('zustand:create');
    const api = $package('zustand:createStore')(make);
    return Object.assign((select = (state) => state) => select(api.getState()), api);
  }`,
  'zustand:default': "$package('zustand:create')",
  'zustand:createWithEqualityFn': "$package('zustand:create')",
  'zustand/middleware:devtools': SAME,
  'zustand/middleware:subscribeWithSelector': SAME,
  'zustand/middleware:persist':
    "(make) => (set, get, api) => { $signal('restores'); api.persist = $unknown(); return make(set, get, api); }",
  'zustand/middleware:combine': '(first, make) => (...args) => ({ ...first, ...make(...args) })',
  'zustand/middleware:redux':
    '(reducer, first) => (set) => ({ dispatch: (action) => set((state) => reducer(state, action)), ...first })',
  'zustand/middleware:immer': `(make) => (set, get, api) => {
    const { setState } = api;
    api.setState = (change, replaces) => setState(typeof change === 'function' ? (state) => $produce(state, change) : change, replaces);
    return make(api.setState, get, api);
  }`,

  'immer:produce':
    "(base, recipe) => typeof base === 'function' ? (state = recipe, ...args) => $produce(state, base, ...args) : $produce(base, recipe)",
  'immer:default': "$package('immer:produce')",
  'immer:castDraft': SAME,
  'immer:current': 'structuredClone',
  'use-immer:useImmerReducer':
    "(reducer, ...first) => $package('react:useReducer')((state, action) => $produce(state, reducer, action), ...first)",

  /** Each case is an event, and each matcher may follow any. */
  $slice: `(first, cases, build) => {
    const cell = $cell(typeof first === 'function' ? first() : first);
    const [events, matchers] = [{}, []];
    let otherwise;
    const builder = {
      addCase(action, reducer) { cases[$isKnown(action) && typeof action === 'string' ? action : $textOf(0)] = reducer; return builder; },
      addMatcher(_, reducer) { matchers.push(reducer); return builder; },
      addDefaultCase(reducer) { otherwise = reducer; return builder; },
      addAsyncThunk(_, reducers) {
        for (const key of Object.keys(reducers)) cases[$textOf(0) + '.' + key] = reducers[key];
        return builder;
      },
    };
    if (typeof build === 'function') build(builder); else Object.assign(cases, build);
    const apply = (reducer, action) => { cell.value = $produce(cell.value, reducer, action); };
    const event = (own) => $wraps((action) => {
      if (own) apply(own, action);
      for (const reducer of matchers) if ($unknown()) apply(reducer, action);
    }, own);
    for (const key of Object.keys(cases)) events[key] = event(typeof cases[key] === 'function' ? cases[key] : cases[key].reducer);
    if (otherwise || matchers.length > 0) events.other = event(otherwise);
    $signal('store', cell, events);
    return $unknown();
  }`,
  '@reduxjs/toolkit:createSlice': `({ initialState, reducers, extraReducers }) => {
    const create = { reducer: (fn) => fn, preparedReducer: (_, fn) => fn, asyncThunk: (_, { pending, fulfilled, rejected, settled } = {}) => {
      const all = [pending, fulfilled, rejected, settled].filter(Boolean);
      return all.reduce((one, other) => $either(one, other), () => {});
    } };
    return $slice(initialState, { ...(typeof reducers === 'function' ? reducers(create) : reducers) }, extraReducers);
  }`,
  '@reduxjs/toolkit:createReducer': '(first, build) => $slice(first, {}, build)',

  $eventStore: `(context, on, update) => {
    const cell = $cell(context);
    const [events, queue] = [{}, { effect: (work) => { work(); }, emit: $unknown() }];
    for (const key of Object.keys(on)) {
      events[key] = $wraps((event) => {
        const effects = [];
        cell.value = update(on[key], cell.value, event ?? {}, { ...queue, effect: (work) => { effects.push(work); } });
        for (const work of effects) work();
      }, undefined);
    }
    $signal('store', cell, events);
    const getSnapshot = () => ({ context: cell.value, status: 'active' });
    const send = (event) => events[event.type]?.(event);
    return Object.setPrototypeOf({ send, trigger: events, getSnapshot, get: getSnapshot }, $unknown());
  }`,
  '@xstate/store:createStore': `(config, on) => $eventStore(on ? config : config.context, on ?? config.on, (assigner, context, event, queue) => {
    if (typeof assigner === 'function') {
      const next = assigner(context, event, queue);
      return next === undefined || next === context ? context : { ...context, ...next };
    }
    const next = { ...context };
    for (const key of Object.keys(assigner)) next[key] = typeof assigner[key] === 'function' ? assigner[key](context, event) : assigner[key];
    return next;
  })`,
  '@xstate/store:createStoreWithProducer':
    '(_, config, on) => $eventStore(on ? config : config.context, on ?? config.on, (recipe, context, ...args) => $produce(context, recipe, ...args))',

  'vue:ref': '(first) => ($isCell(first) ? first : $cell(first))',
  'vue:shallowRef': "$package('vue:ref')",
  // A reactive object reads and writes through the refs in it.
  'vue:reactive': `(object) => {
    for (const key of $isKnown(object) && !Array.isArray(object) ? Object.keys(object) : []) {
      const ref = object[key];
      if ($isCell(ref)) Object.defineProperty(object, key, { get: () => ref.value, set: (value) => { ref.value = value; } });
    }
    return object;
  }`,
  'vue:shallowReactive': SAME,
  'vue:readonly': SAME,
  'vue:shallowReadonly': SAME,
  'vue:markRaw': SAME,
  'vue:toRaw': SAME,
  'vue:computed': `(given) => {
    const { get, set } = typeof given === 'function' ? { get: given } : given;
    return { __v_isRef: true, get value() { return get(); }, set value(next) { set?.(next); } };
  }`,
  'vue:isRef': '(value) => $isCell(value) || !!value?.__v_isRef',
  'vue:unref': "(value) => ($package('vue:isRef')(value) ? value.value : value)",
  'vue:toValue': "(value) => (typeof value === 'function' ? value() : $package('vue:unref')(value))",
  'vue:toRef': `(object, key) => {
    if (key !== undefined) return $package('vue:computed')({ get: () => object[key], set: (value) => { object[key] = value; } });
    if (!$isKnown(object)) return $unknown();
    return typeof object === 'function' ? $package('vue:computed')(object) : $package('vue:ref')(object);
  }`,
  'vue:toRefs':
    "(object) => $isKnown(object) ? Object.fromEntries(Object.keys(object).map((key) => [key, $package('vue:toRef')(object, key)])) : $unknown()",
  'vue:nextTick': '(work) => Promise.resolve().then(work)',
  /** A source that may change outside the code, or deep inside an object, may call back at any time. */
  'vue:watch': `(source, callback, options) => {
    const sources = $isKnown(source) && Array.isArray(source) ? source : [source];
    const read = () => sources.map((one) => ($isKnown(one) ? $package('vue:toValue')(one) : $unknown()));
    const [cleanUps, shown] = [[], (values) => (sources === source ? values : values?.[0])];
    const run = (now, before) => {
      for (const cleanUp of cleanUps.splice(0)) cleanUp();
      callback(shown(now), shown(before), (cleanUp) => { cleanUps.push(cleanUp); });
    };
    let [last, isOn] = [read(), true];
    const isFollowed = !options?.deep && last.every((value, i) => $isKnown(value) && value !== sources[i]);
    if (!isFollowed) $handOut($wraps(() => { if (isOn) run(read(), $unknown()); }, callback));
    else $runtime.afterStep.push(async () => {
      if (!isOn || !$hasChanged(last, read())) return;
      const before = last;
      last = read();
      if (options?.once) isOn = false;
      await $signal('pause');
      run(last, before);
    });
    if (options?.immediate) run(last, undefined);
    return () => { isOn = false; };
  }`,
  $autorun:
    '(work) => { const run = $wraps(() => work((cleanUp) => $handOut(cleanUp)), work); run(); $handOut(run); return () => {}; }',
  'vue:watchEffect': '$autorun',
  'vue:onMounted': '(work) => { $mounted(work); }',
  'vue:defineComponent': "(options) => (typeof options === 'function' ? options : (options.setup ?? options))",
  'pinia:defineStore': `(id, given) => {
    const options = given ?? id;
    let store;
    if (typeof options === 'function') store = $package('vue:reactive')(options());
    else {
      store = { ...options.state?.() };
      for (const key of Object.keys(options.getters ?? {})) Object.defineProperty(store, key, { get: () => options.getters[key].call(store, store) });
      for (const key of Object.keys(options.actions ?? {})) store[key] = options.actions[key].bind(store);
    }
    const $patch = (change) => (typeof change === 'function' ? change(store) : Object.assign(store, change));
    Object.setPrototypeOf(store, { $patch, $reset: () => Object.assign(store, options.state()), get $state() { return store; } });
    $signal('store', $cell(store));
    return () => store;
  }`,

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

  'mobx:makeAutoObservable':
    '(self) => { for (const key of $generatorMethods(self)) self[key] = $flow(self[key]); return self; }',
  'mobx:makeObservable': "$package('mobx:makeAutoObservable')",
  'mobx:extendObservable': "(self, more) => $package('mobx:makeAutoObservable')(Object.assign(self, more))",
  'mobx:observable': `Object.assign((value) => $package('mobx:makeAutoObservable')(value), {
    box: (first) => { const cell = $cell(first); return { get: () => cell.value, set: (next) => { cell.value = next; } }; },
    object: (value) => value, array: (items) => [...(items ?? [])], map: (entries) => new Map(entries), set: (items) => new Set(items),
  })`,
  'mobx:action': 'Object.assign((name, fn) => fn ?? name, { bound: undefined })',
  'mobx:flow': '$flow',
  'mobx:flowResult': SAME,
  'mobx:toJS': 'structuredClone',
  'mobx:runInAction': '(name, work) => (work ?? name)()',
  'mobx:transaction': '$now',
  'mobx:untracked': '$now',
  'mobx:autorun': '$autorun',
  'mobx:configure': NOTHING,
  'mobx-react-lite:observer': SAME,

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
