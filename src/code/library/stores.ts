// Stores that replace their state with each action: Zustand, Redux Toolkit and @xstate/store.
import { type Rows, SAME } from './rows.js';

export const STORES: Rows = {
  'zustand:createStore': `(make) => {
    if (!make) return $package('zustand:createStore');
    const cell = $cell();
    const listeners = [];
    const setState = (change, replaces) => {
      const [before, next] = [cell.value, typeof change === 'function' ? change(cell.value) : change];
      if (next === before) return;
      cell.value = (replaces ?? (typeof next !== 'object' || next === null)) ? next : { ...before, ...next };
      for (const listener of [...listeners]) if (listeners.includes(listener)) listener(cell.value, before);
    };
    const subscribe = (listener) => {
      listeners.push(listener);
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
  'zustand/middleware:subscribeWithSelector': `(make) => (set, get, api) => {
    const { subscribe } = api;
    api.subscribe = (select, listener, options) => {
      if (!listener) return subscribe(select);
      let last = select(get());
      if (options?.fireImmediately) listener(last, last);
      return subscribe((state) => {
        const [before, next] = [last, select(state)];
        if (!(options?.equalityFn ?? Object.is)(before, next)) listener((last = next), before);
      });
    };
    return make(set, get, api);
  }`,
  'zustand/middleware:persist': `(make, options) => (set, get, api) => {
    $signal('restores');
    api.persist = $unknown();
    const first = make(set, get, api);
    const onRestored = options?.onRehydrateStorage?.(first);
    if (onRestored) $handOut($wraps(() => { onRestored(get(), $unknown()); }, onRestored));
    return first;
  }`,
  'zustand/middleware:combine': '(first, make) => (...args) => ({ ...first, ...make(...args) })',
  'zustand/middleware:redux':
    '(reducer, first) => (set) => ({ dispatch: (action) => set((state) => reducer(state, action)), ...first })',
  'zustand/middleware:immer': `(make) => (set, get, api) => {
    const { setState } = api;
    api.setState = (change, replaces) => setState(typeof change === 'function' ? (state) => $produce(state, change) : change, replaces);
    return make(api.setState, get, api);
  }`,

  /** Each case is an event, and each matcher may follow any. */
  $slice: `(first, cases, build) => {
    const cell = $cell(typeof first === 'function' ? first() : first);
    const [events, matchers] = [{}, []];
    let otherwise;
    // A helper may add several cases under one text.
    const add = (name, reducer) => { cases[name] = name in cases ? $either(cases[name], reducer) : reducer; };
    const builder = {
      addCase(action, reducer) { add($isKnown(action) && typeof action === 'string' ? action : $textOf(0), reducer); return builder; },
      addMatcher(_, reducer) { matchers.push(reducer); return builder; },
      addDefaultCase(reducer) { otherwise = reducer; return builder; },
      addAsyncThunk(_, reducers) {
        for (const key of Object.keys(reducers)) {
          if (key === 'settled') matchers.push(reducers[key]); else add($textOf(0) + '.' + key, reducers[key]);
        }
        return builder;
      },
    };
    if (typeof build === 'function') build(builder); else Object.assign(cases, build);
    const apply = (reducer, action) => { cell.value = $produce(cell.value, reducer, action); };
    const event = (own) => $wraps((action) => {
      if (own) apply(own, action);
      for (const reducer of matchers) if ($unknown()) apply(reducer, action);
    }, own);
    const reducerOf = (given) => (typeof given === 'function' ? given : given.reducer);
    for (const key of Object.keys(cases)) events[key] = event(reducerOf(cases[key]));
    // The default case is for what no matcher takes.
    const matched = event();
    if (otherwise) events.other = $wraps((action) => (matchers.length > 0 && $unknown() ? matched(action) : apply(otherwise, action)), otherwise);
    else if (matchers.length > 0) events.other = matched;
    $signal('store', cell, events);
    return Object.setPrototypeOf({
      get caseReducers() { return Object.fromEntries(Object.keys(cases).map((key) => [key, reducerOf(cases[key])])); },
    }, $unknown());
  }`,
  '@reduxjs/toolkit:createSlice': `({ initialState, reducers, extraReducers }) => {
    const create = { reducer: (fn) => fn, preparedReducer: (_, fn) => fn, asyncThunk: (_, { pending, fulfilled, rejected, settled } = {}) => {
      const settle = (own) => (state, action) => $produce(own ? $produce(state, own, action) : state, settled, action);
      const all = (settled ? [pending, settle(fulfilled), settle(rejected)] : [pending, fulfilled, rejected]).filter(Boolean);
      return all.reduce((one, other) => $either(one, other), () => {});
    } };
    return $slice(initialState, { ...(typeof reducers === 'function' ? reducers(create) : reducers) }, extraReducers);
  }`,
  '@reduxjs/toolkit:createReducer': '(first, build) => $slice(first, {}, build)',
  /** Nothing is known of the entities. */
  '@reduxjs/toolkit:createEntityAdapter': `() => {
    const change = (state) => Object.assign(state, { ids: $unknown(), entities: $unknown() });
    return Object.setPrototypeOf({
      getInitialState: (extra) => ({ ...change({}), ...extra }),
      addOne: change, addMany: change, setOne: change, setMany: change, setAll: change, updateOne: change, updateMany: change,
      upsertOne: change, upsertMany: change, removeOne: change, removeMany: change, removeAll: change,
    }, $unknown());
  }`,

  $eventStore: `(context, on, update) => {
    const cell = $cell(context);
    const events = {};
    const getSnapshot = () => ({ context: cell.value, status: 'active' });
    const send = (event) => events[event.type]?.(event);
    const receive = (first, payload) => {
      const [queue, effects, trigger] = [[[first, payload]], [], {}];
      for (const key of Object.keys(on)) trigger[key] = (event) => { queue.push([key, event]); };
      const enqueue = { trigger, effect: (work) => { effects.push(work); }, emit: $unknown() };
      for (let i = 0; i < queue.length; i++) cell.value = update(on[queue[i][0]], cell.value, queue[i][1] ?? {}, enqueue);
      for (const work of effects) work({ send, trigger: events, getSnapshot });
    };
    for (const key of Object.keys(on)) events[key] = $wraps((event) => receive(key, event), undefined);
    $signal('store', cell, events);
    const store = {
      send, trigger: events, getSnapshot, get: getSnapshot,
      // An extension may undo, reset or restore.
      get with() { $handOut({ extension() { cell.value = $unknown(); } }); return () => store; },
    };
    return Object.setPrototypeOf(store, $unknown());
  }`,
  // Version 2 merges a result into the context. Later ones replace it, and only the call's form may tell which it is.
  '@xstate/store:createStore': `(config, on) => $eventStore(on ? config : config.context, on ?? config.on, (assigner, context, event, queue) => {
    if (typeof assigner === 'function') {
      const next = assigner(context, event, queue);
      if (next === undefined || next === context) return context;
      const mayMerge = Object.keys(context).some((key) => !(key in next));
      return mayMerge && (on || $unknown()) ? { ...context, ...next } : next;
    }
    const next = { ...context };
    for (const key of Object.keys(assigner)) next[key] = typeof assigner[key] === 'function' ? assigner[key](context, event) : assigner[key];
    return next;
  })`,
  '@xstate/store:createStoreWithProducer':
    '(_, config, on) => $eventStore(on ? config : config.context, on ?? config.on, (recipe, context, ...args) => $produce(context, recipe, ...args))',
};
