import { describe, expect, test } from 'vitest';
import { readHandWritten } from '../../../adapters/hand-written/index.js';
import { verify } from '../../../src/index.js';
import { project } from '../../code/project/project.js';
import { explored, machinesIn } from './support.js';

describe('reducers', () => {
  const machine = machinesIn(
    `
import { match, P } from 'ts-pattern';
import { produce } from 'immer';
import { Phase, FINAL, Kinds } from '@/phase';
type Light = 'off' | 'on' | 'blinking';
type Push = { type: 'PUSH' } | { type: 'HOLD'; long: boolean };
export function eventFirst(state: Light = 'off', event: Push): Light {
  switch (event.type) {
    case 'PUSH':
      switch (state) {
        case 'on':
        case 'blinking':
          return 'off';
        default:
          return 'on';
      }
    case 'HOLD':
      return state === 'on' && event.long ? 'blinking' : state;
  }
}
export const aliased = (phase: Phase = Phase.New, kind: (typeof Kinds)[keyof typeof Kinds]): Phase =>
  FINAL.includes(phase) ? phase : kind === Kinds.Next ? Phase.Open : Phase.Done;
type Fetch = { kind: 'idle' } | { kind: 'busy'; tries: number } | { kind: 'failed' };
const idle: Fetch = { kind: 'idle' };
export function tagged(state: Fetch, event: 'go' | 'fail'): Fetch {
  if (state.kind === 'idle' && event === 'go') return { kind: 'busy', tries: 0 };
  if (state.kind !== 'busy' || event !== 'fail') return state;
  return state.tries < 2 ? { ...state, tries: state.tries + 1 } : { kind: 'failed' };
}
export const matched = (state: Light = 'off', event: Push): Light =>
  match<[Light, Push], Light>([state, event])
    .with(['off', { type: 'PUSH' }], () => 'on')
    .with([P.not('off'), { type: 'PUSH' }], () => 'off')
    .with([P.union('on', 'blinking'), { type: 'HOLD', long: P.select() }], (long) => (long ? 'blinking' : 'on'))
    .with([P._, { type: 'HOLD' }], () => isDark(), () => 'blinking')
    .otherwise(() => state);
declare function isDark(): boolean;
export function withEffects(state: Light = 'off', event: Push): [Light, string[]] {
  return event.type === 'PUSH' && state === 'off' ? ['on', ['click']] : [state, []];
}
export const drafted = (state: { light: Light } = { light: 'off' }, event: Push) =>
  produce(state, (draft) => {
    if (event.type === 'PUSH' && draft.light === 'off') draft.light = 'on';
  }) as { light: Light };
const RULES = [
  { from: 'off', on: 'PUSH', to: 'on' },
  { from: 'on', on: 'HOLD', to: 'blinking' },
] as const;
export function listed(state: Light = 'off', event: Push): Light {
  const rule = RULES.find(({ from, on }) => from === state && on === event.type);
  return rule ? rule.to : state;
}
const DARK: { light: Light } = { light: 'off' };
export function copied(state = DARK, event: Push): { light: Light } {
  if (event.type === 'HOLD') return DARK;
  const next = { ...state };
  if (state.light === 'off') next.light = 'on';
  return next;
}
const ADD = 'todo/add';
export function untyped(state = { status: 'empty' }, action) {
  switch (action.type) {
    case ADD: return { ...state, status: 'filled' };
    case 'clear': return state.status === 'filled' ? { status: 'empty' } : state;
    default: return state;
  }
}`,
    {
      'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./lib/*"] } } }',
      'lib/phase.ts': `export const enum Phase { New, Open, Done }
        export const FINAL = [Phase.Done];
        export const Kinds = { Next: 'next', Stop: 'stop' } as const;`,
    },
  );

  test('switches nest in either order, with stacked cases and a default', () => {
    expect(machine('eventFirst').steps).toEqual([
      'blinking PUSH off',
      'off PUSH on',
      'on HOLD [long] blinking',
      'on PUSH off',
    ]);
  });

  test('enums, constants and arrays come through path aliases', () => {
    expect(machine('aliased').moves).toEqual(['New Next Open', 'New Stop Done', 'Open Stop Done']);
  });

  test('a tagged union starts at the one constant of its type, and keeps its counter', () => {
    const { moves, nodes } = machine('tagged');
    expect(moves).toEqual(['busy fail failed', 'idle go busy']);
    expect(nodes.map(({ memory }) => memory.tries)).toEqual([undefined, 0, 1, 2, undefined]);
  });

  test('ts-pattern matches tuples, unions, negations, selections and guards', () => {
    expect(machine('matched').steps).toEqual([
      'blinking HOLD [!long] on',
      'blinking HOLD [long] blinking',
      'blinking PUSH off',
      'off HOLD [isDark] blinking',
      'off PUSH on',
      'on HOLD [!long] on',
      'on HOLD [long] blinking',
      'on PUSH off',
    ]);
  });

  test.each(['withEffects', 'drafted'])('%s gives its next state indirectly', (name) => {
    expect(machine(name).moves).toEqual(['off PUSH on']);
  });

  test('a copy may be changed in place, and a constant returned', () => {
    expect(machine('copied').moves).toEqual(['off PUSH on', 'on HOLD off']);
  });

  test('a list of rules is a table, and its entry is the source', () => {
    expect(machine('listed').choosers).toEqual([
      "blinking: { from: 'on', on: 'HOLD', to: 'blinking' },",
      "on: { from: 'off', on: 'PUSH', to: 'on' },",
    ]);
  });

  test('with no types, the constants in the code are the states and the events', () => {
    expect(machine('untyped').moves).toEqual(['empty ADD filled', 'filled clear empty']);
  });
});

describe('classes', () => {
  const machine = machinesIn(
    `
import { Base } from './base';
export class Child extends Base<'a' | 'b' | 'c'> {
  constructor() { super('a'); }
  forward() {
    if (this.current === 'a')
      this.moveTo('b');
  }
  override reset() { if (this.current === 'b') super.reset(); }
  finish = () => { if (this.current === 'b') this.current = 'c'; };
}
export class Numbered {
  static readonly SHUT = 1;
  readonly OPEN = 0;
  #ready: number;
  constructor() { this.#ready = this.OPEN; this.close = this.close.bind(this); }
  close() { if (this.#ready !== Numbered.SHUT) this.#ready = Numbered.SHUT; }
}
declare function parse(text: string): void;
declare function report(): void;
export class Guarded {
  private state: 'ready' | 'parsed' | 'broken' = 'ready';
  feed(text: string) {
    this.expect(this.state === 'ready');
    try {
      parse(text);
      this.state = 'parsed';
    } catch {
      this.state = 'broken';
    } finally {
      report();
    }
  }
  private expect(fact: boolean) { if (!fact) throw new Error('unexpected'); }
}
enum Token { Open, Close }
export class Destructured {
  private state: 'out' | 'in' = 'out';
  private saved: { state: 'out' | 'in' } = { state: 'out' };
  write({ token }: { token: Token; text: string }) {
    if (token === Token.Open && this.state === 'out') this.state = 'in';
    else if (token === Token.Close) ({ state: this.state } = this.saved);
  }
}
export class Scanner {
  private state: 'start' | 'digits' | 'done' | 'bad' = 'start';
  private position = 0;
  write(text: string) {
    while (this.position < text.length) {
      const code = text.charCodeAt(this.position++);
      if (this.state === 'start') this.state = code === 35 ? 'digits' : 'bad';
      else if (this.state === 'digits' && code === 59) this.state = 'done';
    }
  }
}
export class Nested {
  state: { status: 'idle' | 'busy'; paused: boolean; data?: string } = { status: 'idle', paused: false };
  #dispatch(action: { type: 'run' } | { type: 'pause' }) {
    const reducer = (state: Nested['state']): Nested['state'] =>
      action.type === 'run' ? { ...state, status: 'busy' } : { ...state, paused: true };
    this.state = reducer(this.state);
  }
  run() { if (this.state.status === 'idle') this.#dispatch({ type: 'run' }); }
  pause() { this.#dispatch({ type: 'pause' }); }
}
abstract class Table<S extends string, E extends string> {
  constructor(protected state: S, private readonly rules: Partial<Record<S, Partial<Record<E, S>>>>) {}
  send(event: E) { this.state = this.rules[this.state]?.[event] ?? this.state; }
}
export class Gate extends Table<'open' | 'shut', 'push' | 'coin'> {
  constructor() {
    super('shut', {
      shut: { coin: 'open' },
      open: { push: 'shut' },
    });
  }
}
export class Listed {
  private state: 'idle' | 'up' | 'down' = 'idle';
  private go(from: string[], to: Listed['state']) {
    if (from.indexOf(this.state) === -1) return false;
    this.state = to;
    return true;
  }
  toggle() { if (!this.go(['idle', 'down'], 'up')) this.go(['up'], 'down'); }
}`,
    {
      'base.ts': `export abstract class Base<S extends string> {
        private state: S;
        constructor(private readonly first: S) { this.state = first; }
        protected get current() { return this.state; }
        protected set current(next: S) { this.state = next; }
        protected moveTo(next: S) { this.current = next; }
        reset() { this.state = this.first; }
      }`,
    },
  );

  test('a base class in another file, with accessors, super and an arrow field', () => {
    expect(machine('Child').moves).toEqual(['a forward b', 'b finish c', 'b reset a']);
  });

  test('a generic base class is given its events and its table', () => {
    expect(machine('Gate').steps).toEqual(['open push shut', 'shut coin open']);
    expect(machine('Gate').choosers).toEqual(["open: shut: { coin: 'open' },", "shut: open: { push: 'shut' },"]);
  });

  test('a number is named by the constants that it is given', () => {
    expect(machine('Numbered').steps).toEqual(['OPEN close SHUT']);
  });

  test('a call may throw inside try, and a call that throws first is no step', () => {
    expect(machine('Guarded').steps).toEqual([
      'ready feed [!parse.throws] /parse,report parsed',
      'ready feed [parse.throws] /parse,report broken',
    ]);
  });

  test('an event may be destructured, and the state assigned by a pattern', () => {
    expect(machine('Destructured').moves).toEqual(['in Close out', 'out Open in']);
  });

  test('a loop over unknown data takes any number of turns in one step', () => {
    const { moves, gaps } = machine('Scanner');
    expect(moves).toEqual(['digits write done', 'start write bad', 'start write digits', 'start write done']);
    expect(gaps).toEqual([]);
  });

  test('the state may be in an object that an inner reducer replaces', () => {
    const { moves, nodes } = machine('Nested');
    expect(moves).toEqual(['idle run busy']);
    expect(nodes.map(({ name, memory }) => `${name} ${memory.paused}`).sort()).toEqual([
      'busy false',
      'busy true',
      'idle false',
      'idle true',
    ]);
  });

  test('a setter that is given the allowed states is followed, and its call is the source', () => {
    const { moves, choosers } = machine('Listed');
    expect(moves).toEqual(['down toggle up', 'idle toggle up', 'up toggle down']);
    expect(choosers.every((line) => line.includes('toggle()'))).toBe(true);
  });
});

describe('curried functions', () => {
  const machine = machinesIn(`type Door = 'shut' | 'open';
type Push = { type: 'PUSH' } | { type: 'PULL' };
export const stateFirst = (state: Door = 'shut') => (event: Push): Door =>
  event.type === 'PUSH' ? 'open' : state === 'open' ? 'shut' : state;
export function eventFirst(event: Push) {
  return (state: Door = 'shut'): Door => (event.type === 'PUSH' ? 'open' : state === 'open' ? 'shut' : state);
}
export const keeper = (state: Door = 'shut') => (event: Push): Door =>
  (state = event.type === 'PUSH' ? 'open' : state === 'open' ? 'shut' : state);`);

  test.each(['stateFirst', 'eventFirst', 'keeper'])('%s is read', (name) => {
    expect(machine(name).moves).toEqual(['open PULL shut', 'shut PUSH open']);
  });
});

describe('closures, modules and slices', () => {
  const machine = machinesIn(`
import { createSlice, createReducer } from '@reduxjs/toolkit';
import { load } from './thunks';
declare function x1(): boolean;
function z1() { console.log('z1'); }
function z2() { console.log('z2'); }
let y = 0;
export function A0(e: number) {
  const old = y;
  switch (y) {
    case 0: if (e === 10 && x1()) { z1(); y = 1; } break;
    case 1: if (e !== 10) y = 0; break;
  }
  if (y !== old) switch (y) { case 1: z2(); }
}
export function literal() {
  return { status: 'shut' as 'shut' | 'ajar', open() { if (this.status === 'shut') this.status = 'ajar'; } };
}
export const single = (() => {
  const box = { mode: 'x' as 'x' | 'y' };
  return () => { box.mode = box.mode === 'x' ? 'y' : 'x'; };
})();
interface Job { status: 'idle' | 'loading' | 'failed'; runs: boolean }
const initialState: Job = { status: 'idle', runs: false };
export const job = createSlice({
  name: 'job',
  initialState,
  reducers: {
    start(state) { if (state.status === 'idle') state.runs = true; },
    reset: () => initialState,
    fail: { prepare: () => ({ payload: 1 }), reducer: (state) => { state.status = 'failed'; } },
  },
  extraReducers: (builder) => {
    builder.addCase(load.pending, (state) => { if (state.runs) state.status = 'loading'; });
  },
});
export const built = createReducer(initialState, (builder) =>
  builder.addCase('go', (state) => ({ ...state, status: 'loading' })).addMatcher(isError, (state) => { state.status = 'failed'; }),
);`);

  test('a numbered state has inputs, outputs, entry actions, and an event for every other number', () => {
    const { steps, starts } = machine('A0');
    expect(steps).toEqual(['0 10 [x1] /z1,z2 1', '1 other 0']);
    expect(starts[0].edges[0].step.entryActions).toBe(1);
  });

  test('a factory may return an object that holds its own state', () => {
    expect(machine('literal').steps).toEqual(['shut open ajar']);
  });

  test('a function that is called at once may return a single function', () => {
    expect(machine('single').moves).toEqual(['x single y', 'y single x']);
  });

  test('a slice has drafts, returned states, prepared reducers and extra reducers', () => {
    expect(machine('job').moves).toEqual([
      'failed load.pending loading',
      'failed reset idle',
      'idle fail failed',
      'idle load.pending loading',
      'loading fail failed',
      'loading reset idle',
    ]);
  });

  test('a matcher may follow any action', () => {
    expect(machine('built').moves).toEqual([
      'failed go loading',
      'idle go failed',
      'idle go loading',
      'idle other failed',
      'loading go failed',
      'loading other failed',
    ]);
  });
});

test('a match over the state and the event needs no return type', () => {
  const source = `import { match } from 'ts-pattern';
    type State = { status: 'idle' } | { status: 'busy' };
    export const initial: State = { status: 'idle' };
    export const next = (current: State, event: { type: 'go' }) =>
      match([current, event]).with([{ status: 'idle' }, { type: 'go' }], () => ({ status: 'busy' })).otherwise(() => current);`;
  expect(machinesIn(source)('next').moves).toEqual(['idle go busy']);
});

test('symbols name fields and states', () => {
  const source = `const STATE = Symbol('state'), SHUT = Symbol('shut'), OPEN = Symbol('open'), NOTE = Symbol();
    export class Gate {
      constructor() { this[STATE] = SHUT; }
      open() { if (this[STATE] === SHUT) this[STATE] = OPEN; }
      note(text) { this[NOTE] = text; }
    }`;
  const { moves, model } = machinesIn(source)('Gate');
  expect([moves, model.notices]).toEqual([['SHUT open OPEN'], []]);
});

test('JavaScript takes its states from a frozen object, through a setter', () => {
  const source = `const MODES = Object.freeze({ IDLE: 0, BUSY: 1 });
    export class Job {
      constructor() { this._state = MODES.IDLE; }
      start() { if (this._state === MODES.IDLE) this._to(MODES.BUSY); }
      _to(next) { this._state = next; }
    }`;
  const { properties } = verify(project({ 'job.js': source })('job.js'), {
    properties: ['AG (event(start) -> BUSY)', 'EF BUSY'],
  });
  expect(properties.map(({ verdict }) => verdict)).toEqual(['holds', 'holds']);
});

describe('plain JavaScript', () => {
  const movesOf = (source) =>
    explored(readHandWritten(project({ 'plain.js': source })('plain.js'), {})[0]).nodes.flatMap(({ name, edges }) =>
      edges.filter(({ to }) => to.name !== name).map(({ step, to }) => `${name} ${step.event.type} ${to.name}`),
    );

  test('a constructor function in a UMD wrapper that may give up early', () => {
    const source = `(function (root, make) { if (typeof module !== 'undefined') module.exports = make(); else root.Link = make(); })(this, function () {
      if (!('WebSocket' in window)) return;
      function Link() { this.readyState = WebSocket.CONNECTING; }
      Link.prototype.open = function () { this.readyState = WebSocket.OPEN; };
      return Link;
    });`;
    expect(movesOf(source)).toEqual(['CONNECTING open OPEN']);
  });

  test('a method whose loop has a state takes a step for each turn', () => {
    const source = `export class Words { count(text) {
      let state = 'gap';
      for (const c of text) if (state === 'gap' && c !== ' ') state = 'word'; else if (c === ' ') state = 'gap';
    } }`;
    expect(new Set(movesOf(source))).toEqual(new Set(['gap turn word', 'word turn gap']));
  });

  test('constants that are numbered with n++', () => {
    const source = `var S = 0;
      var STATE = { BEGIN: S++, TEXT: S++ };
      S = STATE;
      function Parser() { this.state = S.BEGIN; }
      Parser.prototype = { write: function () { if (this.state === S.BEGIN) this.state = S.TEXT; } };
      module.exports = Parser;`;
    expect(movesOf(source)).toEqual(['BEGIN write TEXT']);
  });

  test('a class that only holds a timer', () => {
    const source = `export class Poller {
      start() { this.id ??= setInterval(poll, 5); }
      pause() { clearInterval(this.id); this.id = null; }
    }`;
    expect(new Set(movesOf(source))).toEqual(new Set(['empty start held', 'held pause empty']));
  });
});
