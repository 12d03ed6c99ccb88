// React. A handler is a closure of the render that made it, so it sees that render's values by itself. A setter
// changes its cell at once, and the render and its effects follow when the step's own code has run.
import type { Rows } from './rows.js';

export const REACT: Rows = {
  /** Calls a function as React would. `view.result` is what it last returned, and `view.handlers` those in its JSX. */
  $mount: `(render, props) => {
    const view = { hooks: [], layout: [], passive: [], index: 0, isDue: false, isStale: false, props, result: undefined, handlers: undefined };
    const draw = () => {
      view.isStale = false;
      view.handlers = {};
      $runtime.view = view;
      try { view.result = render(...view.props); } finally { $runtime.view = null; view.index = 0; }
    };
    const run = (effects) => {
      for (const hook of effects) if (hook.$next) { const { $cleanUp } = hook; hook.$cleanUp = null; if ($cleanUp) $cleanUp(); }
      for (const hook of effects) {
        const { $next } = hook;
        hook.$next = null;
        const cleanUp = $next?.();
        if (typeof cleanUp === 'function') hook.$cleanUp = cleanUp;
      }
    };
    const show = async () => {
      while (view.isStale) draw();
      if (!view.isDue) return;
      view.isDue = false;
      // What was rendered is a state of its own, even if an effect leaves it at once.
      await $signal('pause');
      run(view.layout);
      run(view.passive);
    };
    draw();
    if (view.hooks.length === 0) return view;
    const afterStep = () => { show(); };
    $runtime.afterStep.push(afterStep);
    view.rerender = (...next) => { view.props = next; view.isStale = true; };
    afterStep();
    return view;
  }`,
  $hook: `(make) => {
    const { view } = $runtime;
    if (!view) return make({});
    if (view.index === view.hooks.length) view.hooks.push(make(view));
    return view.hooks[view.index++];
  }`,
  $hasChanged: '(before, deps) => !before || !deps || deps.some((dep, i) => !Object.is(dep, before[i]))',
  /** Notes the dependencies of a hook, and says whether they are new. */
  $renews: `(hook, deps) => {
    if (!deps || !$isKnown(deps.length)) return true;
    let isNew = !hook.hasRun, i = 0;
    hook.hasRun = true;
    for (const dep of deps) { const key = '$' + i++; if (!Object.is(dep, hook[key])) isNew = true; hook[key] = dep; }
    return isNew;
  }`,
  $jsx: `(tag, props, ...children) => {
    const handlers = $runtime.view?.handlers;
    if (!handlers) $handOut(props);
    else for (const key of Object.keys(props)) {
      const prop = props[key];
      const name = $isKnown(key) && $signal('handlerName', prop, tag, key);
      if (name) handlers[name] = name in handlers ? $either(handlers[name], prop) : prop;
      else if (!$isKnown(prop) || typeof prop === 'object' || typeof prop === 'function') $handOut(prop);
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
    if (!$renews(hook, deps)) return hook.$value;
    // JSX that is kept outlives this render, so its handlers are handed out.
    const { view } = $runtime;
    $runtime.view = null;
    try { hook.$value = compute(); } finally { $runtime.view = view; }
    return hook.$value;
  }`,
  'react:useCallback': `(fn, deps) => {
    const hook = $hook(() => ({}));
    if ($renews(hook, deps)) hook.$value = fn;
    return hook.$value;
  }`,
  'react:useEffectEvent': `(fn) => {
    const hook = $hook(() => { const hook = { call: $wraps((...args) => hook.$fn(...args), fn) }; return hook; });
    hook.$fn = fn;
    return hook.call;
  }`,
  $effect: `(list) => (create, deps) => {
    const hook = $hook((view) => { const hook = { view, $next: null, $cleanUp: null }; view[list]?.push(hook); return hook; });
    if (!$renews(hook, deps)) return;
    hook.$next = create;
    hook.view.isDue = true;
  }`,
  'react:useEffect': '$effect("passive")',
  'react:useLayoutEffect': '$effect("layout")',
  'react:useInsertionEffect': '$effect("layout")',
  'react:useImperativeHandle': '(_, make) => $handOut(make())',
  'react:useDebugValue': '() => {}',
  'react:useTransition': '() => [!!$unknown(), $now]',
  'react:startTransition': '$now',
  'react:memo': '(component) => component',
  'react:forwardRef': '(component) => component',
  'react:Component': `class Component {
    #changes = null;
    #thens = null;
    constructor(props, context) { this.props = props; this.context = context; }
    setState(change, then) {
      this.#changes = this.#changes ? [...this.#changes, change] : [change];
      if (then) this.#thens = [...(this.#thens ?? []), then];
    }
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
      const update = (props) => {
        const changes = self.#changes ?? [];
        self.#changes = null;
        let { state } = self;
        for (const change of changes) {
          const patch = typeof change === 'function' ? change(state, props) : change;
          if (patch) state = { ...state, ...patch };
        }
        return state;
      };
      const show = async (props) => {
        const [state, thens, oldProps, oldState] = [update(props), self.#thens, self.props, self.state];
        self.#thens = null;
        (self.UNSAFE_componentWillUpdate ?? self.componentWillUpdate)?.call(self, props, state);
        self.state = state;
        if (props !== oldProps) self.props = props;
        draw();
        if (!thens && !self.componentDidUpdate && !self.#changes) return;
        await $signal('pause');
        if (!self.shouldComponentUpdate || $unknown()) {
          self.componentDidUpdate?.(oldProps, oldState, self.getSnapshotBeforeUpdate?.(oldProps, oldState));
        }
        for (const then of thens ?? []) then.call(self);
      };
      self.props = props;
      (self.UNSAFE_componentWillMount ?? self.componentWillMount)?.call(self);
      if (self.#changes) self.state = update(props);
      draw();
      $runtime.afterStep.push(() => { if (self.#changes) show(self.props); });
      view.rerender = (props) => {
        (self.UNSAFE_componentWillReceiveProps ?? self.componentWillReceiveProps)?.call(self, props);
        show(props);
      };
      // A child may throw at any time.
      const { getDerivedStateFromError } = self.constructor;
      const onError = getDerivedStateFromError ?? self.componentDidCatch;
      if (onError) $handOut($wraps((error) => {
        self.setState(getDerivedStateFromError?.(error), () => self.componentDidCatch?.(error, $unknown()));
      }, onError));
      if (self.componentDidMount) $afterPause(() => self.componentDidMount());
      return view;
    }
  }`,
  'react:PureComponent': "$package('react:Component')",
  'react-dom:flushSync': '(work) => { const result = work(); $afterStep(); return result; }',
  'react-dom:unstable_batchedUpdates': '$now',
  $afterPause: "async (work) => { await $signal('pause'); work(); }",
  $now: '(work) => work()',
};
