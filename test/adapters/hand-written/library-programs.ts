// Small random programs, written out in the style of each library. A program has the fields `state` and `flag`, the
// events P, Q and R, and a reaction to each change of `state`.
import fc from 'fast-check';

export const EVENTS = ['P', 'Q', 'R'];

// A piece of a program is a function from a style's words to text.
const state = fc.constantFrom("'a'", "'b'", "'c'");
const condition = fc.oneof(
  state.map((name) => (words) => `${words.read('state')} === ${name}`),
  fc.constantFrom('', '!').map((not) => (words) => not + words.read('flag')),
);
const NEXT = { state: (old) => `(${old} === 'a' ? 'b' : ${old} === 'b' ? 'c' : 'a')`, flag: (old) => `!${old}` };
const advance = (field) => (words) => words.write(field, NEXT[field](words.read(field)));
const update = (field) => (words) => words.update?.(field, NEXT[field]) ?? advance(field)(words);
const field = fc.constantFrom('state', 'flag');
const change = fc.oneof(
  state.map((name) => (words) => words.write('state', name)),
  field.map(advance),
  field.map(update),
);
const statement = fc.oneof(
  change,
  fc.tuple(condition, change, change).map(
    ([test, yes, no]) =>
      (words) =>
        `if (${test(words)}) { ${yes(words)} } else { ${no(words)} }`,
  ),
);
const blockOf = (minLength, maxLength) =>
  fc.array(statement, { minLength, maxLength }).map((all) => (words) => all.map((one) => one(words)).join(' '));

/** It only ever leads from b to c, so reactions come to an end. */
const reaction = fc.tuple(fc.constantFrom(advance, update), fc.boolean()).map(
  ([toggle, leaves]) =>
    (words) =>
      `if (${words.read('state')} === 'b') { ${toggle('flag')(words)} ` +
      `${leaves ? `if (${words.read('flag')}) { ${words.write('state', "'c'")} }` : ''} }`,
);

/** Reads what it has just written, which a React handler does not see, and makes every state reachable. */
const tour = (words) =>
  `${advance('state')(words)} if (${words.read('state')} === 'c') { ${update('flag')(words)} ${update('state')(words)} }`;

const programs = (Q) => fc.record({ P: blockOf(1, 2), Q, R: fc.constant(tour), reaction });

export const synchronous = programs(change);

/** Q waits, and then tests the state: in React, that of the render that made it. */
export const waiting = programs(
  fc.tuple(change, state, change).map(
    ([first, name, last]) =>
      (words) =>
        `${first(words)} ${(words.later ?? inTimer)((late) => `if (${late.read('state')} !== ${name}) { ${advance('state')(late)} } else { ${last(late)} }`, words)}`,
  ),
);

const inTimer = (work, words) => `setTimeout(() => { ${work(words)} }, 1);`;
const assigning = (place) => ({ read: place, write: (name, value) => `${place(name)} = ${value};` });
const each = (program, words, write, separator = ',\n') =>
  EVENTS.map((type) => write(type, program[type](words))).join(separator);
const methods = (program, words, separator) => each(program, words, (type, body) => `${type}() { ${body} }`, separator);

const USE_STATE = {
  read: (name) => name,
  write: (name, value) => `set_${name}(${value});`,
  update: (name, next) => `set_${name}((old) => ${next('old')});`,
};

const hook = (...lines) => `
  import { useCallback, useEffect, useReducer, useRef, useState } from 'react';
  export function useMachine() {
    ${lines.join('\n')}
    return { state, flag, P, Q, R };
  }`;
const effect = (program, words) => `useEffect(() => { ${program.reaction(words)} }, [state]);`;
const handlers = (program, words, wrap = (_type, fn) => fn) =>
  each(program, words, (type, body) => `const ${type} = ${wrap(type, `() => { ${body} }`)};`, '\n');
/** P keeps the values of the first render for ever. */
const memoised = (type, fn) => `useCallback(${fn}, ${type === 'P' ? '[]' : '[state, flag]'})`;

const TWO_STATES = "const [state, set_state] = useState('a'); const [flag, set_flag] = useState(() => false);";
const STATE_AND_REF = `const flag = useRef(false);
  const [state, dispatch] = useReducer((old, to) => to ?? ${NEXT.state('old')}, 'a');`;
const USE_REDUCER = {
  read: (name) => (name === 'flag' ? 'flag.current' : name),
  write: (name, value) => (name === 'flag' ? `flag.current = ${value};` : `dispatch(${value});`),
  update: (name) => (name === 'state' ? 'dispatch(null);' : undefined),
};

/** `start` gives the object with the events, and the one with the fields. `tools` renders and flushes. */
function startHook({ useMachine }, { render }) {
  let result;
  render(() => {
    result = useMachine();
    return null;
  });
  return { events: () => result, fields: () => ({ state: result.state, flag: result.flag.current ?? result.flag }) };
}

const started = (machine, fields = () => machine) => ({ events: () => machine, fields });
const startFactory = ({ make }) => {
  const machine = make();
  return started(machine, () => machine.fields);
};

const vue = (declarations, words, source) => ({
  source: (program) => `
    import { reactive, ref, shallowRef, watch } from '@vue/runtime-core';
    export function make() {
      ${declarations}
      watch(${source}, () => { ${program.reaction(words)} });
      return { ${methods(program, words)}, get fields() { return { state: ${words.read('state')}, flag: ${words.read('flag')} }; } };
    }`,
  start: startFactory,
});

const zustand = (wrap, words) => ({
  source: (program) => `
    import { createStore } from 'zustand/vanilla';
    import { combine, devtools, subscribeWithSelector } from 'zustand/middleware';
    import { immer } from 'zustand/middleware/immer';
    export function make() {
      const store = createStore(subscribeWithSelector(${wrap(`(set, get) => ({ ${methods(program, words)} })`)}));
      const { setState: set, getState: get } = store;
      store.subscribe((all) => all.state, () => { ${program.reaction(words)} });
      return store;
    }`,
  start({ make }) {
    const { getState } = make();
    return { events: getState, fields: getState };
  },
});

const FIRST = "{ state: 'a', flag: false }";
const closure = (program) => `
  let state = 'a', flag = false;
  return { ${methods(
    program,
    assigning((name) => name),
  )}, get fields() { return { state, flag }; } };`;
const THIS = assigning((name) => `this.${name}`);

export const STYLES = {
  'useState and useCallback': {
    source: (program) => hook(TWO_STATES, handlers(program, USE_STATE, memoised)),
    start: startHook,
  },
  'useReducer, useRef and useEffect': {
    // With an effect, an exact model takes more work than is allowed.
    isCoarse: true,
    source: (program) => hook(STATE_AND_REF, effect(program, USE_REDUCER), handlers(program, USE_REDUCER)),
    start: startHook,
  },
  setState: {
    source(program) {
      const words = {
        read: (name) => `this.state.${name === 'state' ? 'status' : name}`,
        write: (name, value) => `this.setState({ ${name === 'state' ? 'status' : name}: ${value} });`,
        update: (name, next) =>
          `this.setState((old) => ({ ${name === 'state' ? `status: ${next('old.status')}` : `flag: ${next('old.flag')}`} }));`,
      };
      return `
        import { Component, createElement } from 'react';
        export class Machine extends Component {
          state = { status: 'a', flag: false };
          ${each(program, words, (type, body) => `${type} = () => { ${body} };`, '\n')}
          componentDidUpdate(_, before) { if (before.status !== this.state.status) { ${program.reaction(words)} } }
          render() { return createElement('input', { onClick: this.P, onFocus: this.Q, onBlur: this.R }); }
        }`;
    },
    start({ Machine }, { render }) {
      const instance = render(Machine).getInstance();
      return started(instance, () => ({ state: instance.state.status, flag: instance.state.flag }));
    },
  },
  'Zustand with combine': zustand((actions) => `devtools(combine(${FIRST}, ${actions}), { enabled: false })`, {
    read: (name) => `get().${name}`,
    write: (name, value) => `set({ ${name}: ${value} });`,
    update: (name, next) => `set((old) => ({ ${name}: ${next(`old.${name}`)} }));`,
  }),
  'Zustand with immer': zustand((actions) => `immer((...args) => ({ ...${FIRST}, ...(${actions})(...args) }))`, {
    read: (name) => `get().${name}`,
    write: (name, value) => `set((draft) => { draft.${name} = ${value}; });`,
  }),
  'ref and shallowRef': vue(
    "const state = ref('a'); const flag = shallowRef(false);",
    assigning((name) => `${name}.value`),
    'state',
  ),
  reactive: vue(
    "const flag = ref(false); const all = reactive({ state: 'a', flag });",
    assigning((name) => `all.${name}`),
    '() => all.state',
  ),
  MobX: {
    source: (program) => `
      import { configure, makeAutoObservable } from 'mobx';
      configure({ enforceActions: 'never' });
      export class Machine {
        state = 'a'; flag = false;
        constructor() { makeAutoObservable(this); }
        ${each(program, { ...THIS, later: (work) => `yield work(); ${work(THIS)}` }, (type, body) => `*${type}() { ${body} }`, '\n')}
      }`,
    start: ({ Machine }) => started(new Machine()),
  },
  '@xstate/store': {
    source(program) {
      const now = assigning((name) => `next.${name}`);
      let late = () => '';
      const later = (work) => {
        late = work;
        return 'enqueue.effect(() => { setTimeout(() => store.trigger.late(), 1); });';
      };
      const on = (type, body) =>
        `${type}: (context, _, enqueue) => { const next = { ...context }; ${body} return next; }`;
      return `
        import { createStore } from '@xstate/store';
        export function make() {
          const store = createStore({ context: ${FIRST}, on: { ${each(program, { ...now, later }, on)}, ${on('late', late(now))} } });
          return store;
        }`;
    },
    start({ make }) {
      const store = make();
      return started(store.trigger, () => store.getSnapshot().context);
    },
  },
  'a prototype': {
    source: (program) => `
      export function Machine() { this.state = 'a'; this.flag = false; }
      ${each(program, THIS, (type, body) => `Machine.prototype.${type} = function () { ${body} };`, '\n')}`,
    start: ({ Machine }) => started(new Machine()),
  },
  'an IIFE': {
    source: (program) => `export const machine = (function () { ${closure(program)} })();`,
    start: ({ machine }) => started(machine, () => machine.fields),
  },
  'a CommonJS factory': {
    source: (program) => `module.exports = function make() { ${closure(program)} };`,
    start: (make) => startFactory({ make }),
  },
};
