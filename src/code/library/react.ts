// React. A handler is a closure of the render that made it, so it sees that render's values by itself. A setter
// changes its cell at once, and the render and its effects follow when the step's own code has run.
import type { Rows } from './rows.js';

export const REACT: Rows = {
  /** Calls a function as React would. `view.result` is what it last returned, and `view.handlers` those in its JSX. */
  $mount: `(render, props) => {
    const view = { hooks: [], index: 0, due: null, isStale: false, props, result: undefined, handlers: undefined };
    const draw = () => {
      const due = [];
      view.isStale = false;
      view.index = 0;
      view.due = due;
      view.handlers = {};
      $runtime.view = view;
      try { view.result = render(...view.props); } finally { $runtime.view = null; view.due = null; view.index = 0; }
      return due;
    };
    const commit = async (first) => {
      for (let due = first ?? draw(); ; due = draw()) {
        // What was rendered is a state of its own, even if an effect leaves it at once.
        if (due.length > 0 && $signal('hasMoved')) await $signal('pause');
        for (const isLayout of [true, false]) {
          const now = due.filter((effect) => effect.isLayout === isLayout);
          for (const { hook } of now) { const { cleanUp } = hook; hook.cleanUp = undefined; if (cleanUp) cleanUp(); }
          for (const { hook, create } of now) { const cleanUp = create(); if (typeof cleanUp === 'function') hook.cleanUp = cleanUp; }
        }
        if (!view.isStale) return;
      }
    };
    const due = draw();
    if (view.hooks.length === 0) return view;
    $runtime.afterStep.push(() => { if (view.isStale) commit(); });
    view.rerender = (...next) => { view.props = next; view.isStale = true; };
    commit(due);
    return view;
  }`,
  $hook: `(make) => {
    const { view } = $runtime;
    if (!view) return make({});
    if (view.index === view.hooks.length) view.hooks.push(make(view));
    return view.hooks[view.index++];
  }`,
  $hasChanged: '(before, deps) => !before || !deps || deps.some((dep, i) => !Object.is(dep, before[i]))',
  $jsx: `(tag, props, ...children) => {
    const handlers = $runtime.view?.handlers;
    if (!handlers) $handOut(props);
    else for (const key of Object.keys(props)) {
      const prop = props[key];
      if (!$isKnown(key) || !$isKnown(prop)) continue;
      const name = typeof prop === 'function' && $signal('handlerName', prop, tag, key);
      if (name) handlers[name] = name in handlers ? $either(handlers[name], prop) : prop;
      else if (typeof prop === 'object') $handOut(prop);
    }
    for (const child of children) if (typeof child === 'function' && $isKnown(child)) child($unknown());
    return $unknown();
  }`,
  'react:createElement':
    '(tag, props, ...children) => $jsx(typeof tag === "string" ? tag : "", props ?? {}, ...children)',
  'react:useReducer': `(reducer, first, init) => {
    const hook = $hook((view) => {
      const cell = $cell(init ? init(first) : first);
      const hook = { cell, reducer };
      hook.dispatch = (action) => {
        const next = hook.reducer(cell.value, action);
        if (next === cell.value) return;
        cell.value = next;
        view.isStale = true;
      };
      return hook;
    });
    hook.reducer = reducer;
    return [hook.cell.value, hook.dispatch];
  }`,
  'react:useState': `(first) => {
    const hook = $hook((view) => {
      const cell = $cell(typeof first === 'function' ? first() : first);
      const set = (given) => {
        const next = typeof given === 'function' ? given(cell.value) : given;
        if (next === cell.value) return;
        cell.value = next;
        view.isStale = true;
      };
      return { cell, set };
    });
    return [hook.cell.value, hook.set];
  }`,
  'react:useRef': "(first) => $hook(() => $cell(first, 'current'))",
  'react:createRef': '() => ({ current: $unknown() })',
  'react:useMemo': `(compute, deps) => {
    const hook = $hook(() => ({}));
    if ($hasChanged(hook.deps, deps)) { hook.value = compute(); hook.deps = deps; }
    return hook.value;
  }`,
  'react:useCallback': `(fn, deps) => {
    const hook = $hook(() => ({}));
    if ($hasChanged(hook.deps, deps)) { hook.value = fn; hook.deps = deps; }
    return hook.value;
  }`,
  'react:useEffectEvent': `(fn) => {
    const hook = $hook(() => { const hook = { call: $wraps((...args) => hook.fn(...args), fn) }; return hook; });
    hook.fn = fn;
    return hook.call;
  }`,
  $effect: `(isLayout) => (create, deps) => {
    const hook = $hook(() => ({}));
    if (!$hasChanged(hook.deps, deps)) return;
    hook.deps = deps;
    $runtime.view?.due.push({ hook, create, isLayout });
  }`,
  'react:useEffect': '$effect(false)',
  'react:useLayoutEffect': '$effect(true)',
  'react:useInsertionEffect': '$effect(true)',
  'react:useImperativeHandle': '(_, make) => $handOut(make())',
  'react:useDebugValue': '() => {}',
  'react:useTransition': '() => [!!$unknown(), $now]',
  'react:startTransition': '$now',
  'react:memo': '(component) => component',
  'react:forwardRef': '(component) => component',
  'react:Component': `class Component {
    #updates = null;
    constructor(props, context) { this.props = props; this.context = context; }
    setState(change, then) { this.#updates = [...(this.#updates ?? []), { change, then }]; }
    forceUpdate(then) { this.setState(null, then); }
    static $mount(self, props) {
      const view = { result: self, handlers: undefined };
      const draw = () => {
        const derived = self.constructor.getDerivedStateFromProps?.(self.props, self.state);
        if (derived) self.state = { ...self.state, ...derived };
        view.handlers = {};
        $runtime.view = view;
        try { self.render?.(); } finally { $runtime.view = null; }
      };
      const commit = async (oldProps) => {
        for (; self.#updates; oldProps = self.props) {
          const [updates, oldState] = [self.#updates, self.state];
          self.#updates = null;
          for (const { change } of updates) {
            const patch = typeof change === 'function' ? change(self.state, self.props) : change;
            if (patch) self.state = { ...self.state, ...patch };
          }
          const isWanted = !self.shouldComponentUpdate || $unknown();
          if (isWanted) draw();
          const thens = updates.filter(({ then }) => then);
          if ((self.componentDidUpdate || thens.length > 0) && $signal('hasMoved')) await $signal('pause');
          if (isWanted) self.componentDidUpdate?.(oldProps, oldState);
          for (const { then } of thens) then.call(self);
        }
      };
      self.props = props;
      draw();
      $runtime.afterStep.push(() => { if (self.#updates) commit(self.props); });
      view.rerender = (next) => { const old = self.props; self.props = next; self.forceUpdate(); commit(old); };
      if (self.componentDidMount) (async () => { await $signal('pause'); self.componentDidMount(); })();
      return view;
    }
  }`,
  'react:PureComponent': "$package('react:Component')",
  'react-dom:flushSync': '(work) => { const result = work(); $afterStep(); return result; }',
  'react-dom:unstable_batchedUpdates': '$now',
  $now: '(work) => work()',
};
