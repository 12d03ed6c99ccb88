import { expect, test } from 'vitest';
import { verify } from '../../../src/index.js';
import { fileOf, machinesIn, verdicts } from './support.js';

const machine = machinesIn(`
declare function work(): Promise<boolean>;
declare function listen(topic: string, callback: () => void): void;
declare const items: AsyncIterable<string>;
type S = 'a' | 'b' | 'c' | 'd';
export class Cancelled {
  private state: S = 'a';
  private timer?: number;
  start() {
    if (this.state !== 'a') return;
    this.state = 'b';
    this.timer = setTimeout(() => { this.state = 'c'; }, 500);
  }
  stop() { if (this.state === 'b') { clearTimeout(this.timer); this.state = 'd'; } }
}
export class Deadline {
  private state: S = 'a';
  async run() {
    if (this.state !== 'a') return;
    this.state = 'b';
    const timer = setTimeout(() => { if (this.state !== 'b') this.state = 'd'; }, 9);
    try { await work(); } finally { clearTimeout(timer); this.state = 'c'; }
  }
}
export class LostHandle {
  private state: S = 'a';
  start(owner: { keep(handle: number): void }) {
    if (this.state === 'a') { this.state = 'b'; owner.keep(setTimeout(() => { this.state = 'c'; }, 1)); }
  }
}
export class ListedHandle {
  private state: S = 'a';
  private timers: number[] = [];
  start() { if (this.state === 'a') { this.state = 'b'; this.timers.push(setTimeout(() => { this.state = 'c'; }, 1)); } }
  stop() { if (this.state === 'b') { for (const timer of this.timers) clearTimeout(timer); this.state = 'd'; } }
}
export class Overlap {
  private state: S = 'a';
  async step() {
    await work();
    this.state = this.state === 'a' ? 'b' : this.state === 'b' ? 'c' : 'd';
  }
}
export class Handed {
  private state: S = 'a';
  constructor() { listen('tick', this.tick.bind(this)); }
  private tick() { if (this.state === 'b') this.state = 'c'; }
  arm() { if (this.state === 'a') { this.state = 'b'; listen('stop', () => { this.state = 'd'; }); } }
}
export class Chained {
  private state: S = 'a';
  go() {
    if (this.state !== 'a') return;
    this.state = 'b';
    this.inner().then(() => { this.state = 'c'; }).catch(() => { this.state = 'd'; });
  }
  private async inner() { if (!(await work()) && this.state === 'b') throw new Error(); }
}
export class Retry {
  private state: S = 'a';
  async go() {
    if (this.state !== 'a') return;
    this.state = 'b';
    for (let attempt = 0; attempt < 3; attempt++) {
      try { await work(); this.state = 'c'; return; } catch {}
    }
    this.state = 'd';
  }
}
export class Stale {
  private state: S = 'a';
  async go() { this.state = this.state === 'a' ? ((await work()) ? 'b' : 'c') : this.state; }
}
export function player() {
  let state: S = 'a';
  let id: any;
  const play = () => { if (state === 'a') { state = 'b'; id = setInterval(() => { state = 'c'; }, 5); } };
  return { play, stop() { if (state !== 'a') { clearInterval(id); state = 'a'; } } };
}
const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));
export class Nap {
  private state: S = 'a';
  async go() { if (this.state !== 'a') return; this.state = 'b'; try { await sleep(5); this.state = 'c'; } catch { this.state = 'd'; } }
}
export class Stream {
  private state: S = 'a';
  async read() {
    if (this.state !== 'a') return;
    this.state = 'b';
    for await (const item of items) if (item) this.state = 'c';
    this.state = 'd';
  }
}`);

test('a timer is an event until it is cleared', () => {
  const { moves, nodes, automaton } = machine('Cancelled');
  expect(moves).toEqual(['a start b', 'b start.timeout c', 'b stop d']);
  const waiting = nodes.find(({ name }) => name === 'b');
  expect(waiting.edges.map(({ step }) => step.settles)).toEqual([
    automaton.pending(waiting.state),
    automaton.pending(waiting.state),
  ]);
  expect(waiting.edges[1].step.label).toBe('after 500 ms');
});

test('an interval goes on until it is cleared', () => {
  const { moves, nodes, automaton } = machine('player');
  expect(moves).toEqual(['a play b', 'b play.interval c', 'b stop a', 'c stop a']);
  expect(nodes.filter(({ state }) => automaton.pending(state).length === 0).map(({ name }) => name)).toContain('a');
});

test('a handle in a local variable lasts across an await', () => {
  expect(machine('Deadline').moves).toEqual(['a run b', 'b work.rejected c', 'b work.resolved c']);
});

test('a timer whose handle is in a list is cleared through it', () => {
  expect(machine('ListedHandle').moves).toEqual(['a start b', 'b start.timeout c', 'b stop d']);
});

test('a timer whose handle is given away may or may not be cleared', () => {
  const { moves, nodes, automaton } = machine('LostHandle');
  expect(moves).toEqual(['a start b', 'b start.timeout c']);
  expect(nodes.flatMap(({ state }) => automaton.pending(state))).toEqual([]);
});

test('any number of calls may wait at once', () => {
  const { nodes, gaps } = machine('Overlap');
  let layer = nodes.filter(({ name }) => name === 'a');
  for (let i = 0; i < 5; i++) {
    layer = layer.flatMap(({ edges }) =>
      edges.filter(({ step }) => step.event.type === 'work.resolved').map(({ to }) => to),
    );
  }
  expect(new Set(layer.map(({ name }) => name))).toEqual(new Set(['d']));
  expect(gaps).toEqual([]);
});

test('a function that is handed out may be called at any time after that', () => {
  expect(machine('Handed').moves).toEqual(['a arm b', 'b on.stop d', 'b tick c', 'c on.stop d']);
});

test('a rejection passes through then to catch', () => {
  expect(machine('Chained').moves).toEqual(['a go b', 'b inner.rejected d', 'b inner.resolved c']);
});

test('a loop keeps its count across awaits', () => {
  const { moves, nodes } = machine('Retry');
  expect(moves).toEqual(['a go b', 'b work.rejected d', 'b work.resolved c']);
  expect(nodes.filter(({ name }) => name === 'b')).toHaveLength(3);
});

test('an await in the middle of an expression resumes in its own branch', () => {
  expect(machine('Stale').moves).toEqual([
    'a work.resolved b',
    'a work.resolved c',
    'b work.resolved c',
    'c work.resolved b',
  ]);
});

test('the option actors gives the results of a promise, and may rule out its rejection', () => {
  expect(machine('Chained', { actors: { work: { outputs: [true], errors: [] } } }).moves).toEqual([
    'a go b',
    'b inner.resolved c',
  ]);
  expect(() => machine('Chained', { actors: { wrok: {} } })).toThrow(/no such call is awaited/);
});

test('for await takes a step for each item', () => {
  expect(machine('Stream').moves).toEqual([
    'a read b',
    'b items.resolved c',
    'b items.resolved d',
    'c items.resolved d',
  ]);
});

test('a pending timer fires in a fair run, unless it is restarted for ever', () => {
  const source = (restarts) => `export class Debounce {
    private state: 'idle' | 'waiting' = 'idle';
    private timer?: number;
    poke() {
      if (this.state === 'waiting' && ${!restarts}) return console.log('busy');
      clearTimeout(this.timer);
      this.state = 'waiting';
      this.timer = setTimeout(() => { this.state = 'idle'; }, 10);
    }
  }`;
  expect([false, true].flatMap((restarts) => verdicts(source(restarts), ['AG (waiting -> AF idle)']))).toEqual([
    'holds',
    'fails',
  ]);
});

test('too many different continuations are pooled, and what rests on the pool is assumed', () => {
  const source = `declare function work(): Promise<void>;
    export class Long {
      private state: 'a' | 'b' | 'c' = 'a';
      private calls = 0;
      async go() { ${'await work(); '.repeat(12)} this.calls++; if (this.state === 'a') this.state = 'b'; }
    }`;
  const report = verify(fileOf(source), {
    properties: ['AG !c', 'AG (b -> AG b)', 'AG !b', 'AG context.calls < 1000'],
  });
  expect(report.properties.map(({ verdict, assumed }) => [verdict, !!assumed])).toEqual([
    ['holds', false],
    ['holds', false],
    ['fails', true],
    ['undecided', false],
  ]);
  expect(report.unknowns.map(({ name }) => name)).toEqual(['What is waiting', 'context.calls']);
});

test('a helper that only sleeps never rejects', () => {
  expect(machine('Nap').moves).toEqual(['a go b', 'b sleep.resolved c']);
});

test('a function that is handed to a lock may run before the call returns', () => {
  const source = `import { withLock } from 'locks';
    export class Safe {
      private state: 'shut' | 'open' = 'shut';
      open() { withLock(() => { if (this.state === 'shut') this.state = 'open'; }); }
    }`;
  const { properties } = verify(fileOf(source), {
    properties: ['AG (event(open) -> open)', 'AG (event(open) & shut -> !input("withLock.callsBack"))'],
  });
  expect(properties.map(({ verdict, assumed }) => [verdict, !!assumed])).toEqual([
    ['fails', true],
    ['holds', false],
  ]);
});
