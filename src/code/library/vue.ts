// Vue and Pinia.
import { type Rows, SAME } from './rows.js';

const EXPORTS: Rows = {
  'vue:ref': '(first) => ($isCell(first) ? first : $cell(first))',
  'vue:shallowRef': '(first) => ($isCell(first) ? first : Object.assign($cell(first), { __v_isShallow: true }))',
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
    return { __v_isRef: true, get value() { return get($unknown()); }, set value(next) { set?.(next); } };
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
  /**
   * A watcher compares its sources after each step. Where that cannot tell every change, it may also call back at any
   * time: for what changes outside the code or deep in an object, a getter whose result is new each time, a shallow ref
   * (which calls back for an equal value too), and a watcher that sees values in mid-step.
   */
  'vue:watch': `(source, callback, options) => {
    const sources = $isKnown(source) && Array.isArray(source) ? source : [source];
    const read = () => sources.map((one) => ($isKnown(one) ? $package('vue:toValue')(one) : $unknown()));
    const [cleanUps, shown] = [[], (values) => (sources === source ? values : values?.[0])];
    const cleanUp = () => { for (const work of cleanUps.splice(0)) work(); };
    let [last, isOn, isPaused, isQueued, isFollowed] = [read(), true, false, false, !options?.deep];
    const stop = () => { isOn = false; cleanUp(); };
    const run = (now, before) => {
      cleanUp();
      callback(shown(now), shown(before), (work) => { cleanUps.push(work); });
      if (options?.once) stop();
    };
    const isSync = options?.flush === 'sync';
    const anyTime = $wraps(() => { if (isOn) run(isSync ? $unknown() : read(), isFollowed && !isSync ? read() : $unknown()); }, callback);
    const isSteady = (value, i) => $isCell(sources[i]) || Object.is(value, $package('vue:toValue')(sources[i]));
    isFollowed &&= last.every((value, i) => $isKnown(value) && value !== sources[i] && isSteady(value, i));
    if (!isFollowed || isSync || sources.some((one) => one.__v_isShallow)) $handOut(anyTime);
    const isDue = () => isOn && !isPaused && isFollowed && $hasChanged(last, read());
    if (isFollowed) $runtime.afterStep.push(async () => {
      if (isQueued || !isDue()) return;
      isQueued = true;
      await $signal('pause');
      isQueued = false;
      if (!isDue()) return;
      const before = last;
      last = read();
      if (last.some((value, i) => typeof value === 'object' && value !== null && !isSteady(value, i))) { isFollowed = false; $handOut(anyTime); }
      run(last, before);
    });
    if (options?.immediate) run(last, sources === source ? [] : undefined);
    return Object.assign(() => stop(), { stop, pause() { isPaused = true; }, resume() { isPaused = false; } });
  }`,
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
    const $patch = (change) => (typeof change === 'function' ? change(store) : $mergeInto(store, change));
    // Plugins add what they like.
    Object.setPrototypeOf(store, Object.setPrototypeOf({
      $patch, $reset: () => Object.assign(store, options.state()),
      get $state() { return store; }, set $state(state) { Object.assign(store, state); },
    }, $unknown()));
    $signal('store', $cell(store));
    return () => store;
  }`,
  'pinia:storeToRefs': "$package('vue:toRefs')",
  $mergeInto: `(target, patch) => {
    const isPlain = (value) => $isKnown(value) && typeof value === 'object' && value?.constructor === Object;
    if (!$isKnown(patch)) return void Object.assign(target, patch);
    for (const key of Object.keys(patch)) {
      if (isPlain(patch[key]) && isPlain(target[key])) $mergeInto(target[key], patch[key]);
      else target[key] = patch[key];
    }
  }`,
};

/** Nuxt imports these by itself, so a file may use their bare names without declaring them. */
const AUTO_IMPORTS: Rows = Object.fromEntries(
  Object.keys(EXPORTS)
    .filter((name) => name.includes(':'))
    .map((name) => [name.split(':')[1], `$package('${name}')`]),
);

export const VUE: Rows = { ...EXPORTS, ...AUTO_IMPORTS };
