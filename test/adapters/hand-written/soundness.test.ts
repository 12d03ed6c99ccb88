import { expect, test } from 'vitest';
import { machinesIn, verdicts } from './support.js';

// Each of these reaches `bad` in some real run, by a way that is easy to overlook.
const TRAPS = {
  otherArguments: `go(a: string, b: string) { if (ok(a) && !ok(b)) this.state = 'bad'; }`,
  afterAction: `go() { if (ok('')) { act(); if (!ok('')) this.state = 'bad'; } }`,
  afterWrite: `data = ''; put(text: string) { this.data = text; } go(text: string) { if (this.data.length) { this.data = text; if (!this.data.length) this.state = 'bad'; } }`,
  afterPop: `queue: string[] = []; put(text: string) { this.queue.push(text); } go() { if (this.queue.length) { const item = this.queue.pop(); if (!this.queue.length) this.state = 'bad'; } }`,
  closedSocket: `go(socket: { open: boolean; close(): void }) { if (socket.open) { socket.close(); if (!socket.open) this.state = 'bad'; } }`,
  filledObject: `go() { const result = { ok: false }; act(result); if (result.ok) this.state = 'bad'; }`,
  askedEachTurn: `go() { let hits = 0; for (let i = 0; i < 3; i++) if (ok('')) hits++; if (hits === 1) this.state = 'bad'; }`,
  restParameter: `go(...items: string[]) { if (items.length === 3) this.state = 'bad'; }`,
  localClass: `go() { const self = this; class Job { run() { self.state = 'bad'; } } act(Job); }`,
  untypedPeer: `go(other: any) { other.state = 'bad'; }`,
  namedMethod: `go(name: string) { (this as any)[name](); } private spoil() { this.state = 'bad'; }`,
  decorated: `@act private spoil() { this.state = 'bad'; }`,
  symbolMethod: `[Symbol.iterator]() {} [Symbol.dispose]() { this.state = 'bad'; }`,
  forSubclasses: `protected spoil() { this.state = 'bad'; }`,
  sharedConstant: `private box = EMPTY; fill() { this.box.full = true; } go() { this.box = EMPTY; if (this.box.full) this.state = 'bad'; }`,
  random: `go() { if (Math.random() < 0.5 && !(Math.random() < 0.5)) this.state = 'bad'; }`,
  lateTurn: `go(n: number) { for (let i = 0; i < n; i++) if (i === 1000) this.state = 'bad'; }`,
  longCount: `go() { let hits = 0; for (let i = 0; i < 100; i++) if (ok(String(i))) hits++; if (hits === 77) this.state = 'bad'; }`,
  growingList: `go() { const seen = []; while (ok('')) seen.push(1); if (seen.length === 9) this.state = 'bad'; }`,
  computedKey: `go(key: string) { (this as any)[key] = 'bad'; }`,
  assigned: `go(patch: object) { Object.assign(this, patch); }`,
  assignedLiteral: `go() { Object.assign(this, { state: 'bad' }); }`,
  reflected: `go() { Reflect.set(this, 'state', 'bad'); }`,
  evaluated: `go(code: string) { eval(code); }`,
  cast: `go(text: string) { this.state = JSON.parse(text); }`,
  alias: `go() { const self = this; act(function () { self.state = 'bad'; }); }`,
  escapes: `go() { act(this); }`,
  peer: `go(other: peer) { other.state = 'bad'; }`,
  staticMethod: `static spoil(machine: staticMethod) { machine.state = 'bad'; }`,
  helper: `go() { spoil(this); }`,
  forEach: `go(list: string[]) { list.forEach(() => { this.state = 'bad'; }); }`,
  localFlag: `go() { let hit = false; act(() => { hit = true; }); if (hit) this.state = 'bad'; }`,
  localObject: `go() { const box = { hit: false }; mark(box); if (box.hit) this.state = 'bad'; }`,
  filledList: `go() { const list: string[] = []; act(list); if (list.length > 0) this.state = 'bad'; }`,
  storedCallback: `private later?: () => void; arm() { this.later = () => { this.state = 'bad'; }; } fire() { this.later?.(); }`,
  listedCallback: `private all: (() => void)[] = []; arm() { this.all.push(() => { this.state = 'bad'; }); } fire() { for (const one of this.all) one(); }`,
  returnedCallback: `subscribe() { return () => { this.state = 'bad'; }; }`,
  sharedLocal: `go() { let armed = false; setTimeout(() => { armed = true; }); setTimeout(() => { if (armed) this.state = 'bad'; }); }`,
  hook: `onDone?: () => boolean; go() { if (this.onDone?.()) this.state = 'bad'; }`,
  moduleVariable: `go() { if (level === 2) this.state = 'bad'; }`,
  moduleTable: `go() { if (registry.on) this.state = 'bad'; }`,
  setting: `constructor(private readonly strict: boolean) {} go() { if (this.strict) this.state = 'bad'; }`,
  token: `private token?: object; async go() { const mine = (this.token = {}); await act(); if (this.token !== mine) this.state = 'bad'; }`,
  generation: `private id = 0; async go() { const mine = (this.id = (this.id + 1) % 2); await act(); if (mine !== this.id) this.state = 'bad'; }`,
  rejection: `async go() { try { await act(); } catch { this.state = 'bad'; } }`,
  executor: `go() { return new Promise((resolve) => act(() => { this.state = 'bad'; resolve(1); })); }`,
  getter: `get value() { this.state = 'bad'; return 1; }`,
  missingEntry: `go(table: Record<string, 'x' | 'y'>, key: string) { if (!table[key]) this.state = 'bad'; }`,
  aliasedRecord: `private box = { n: 0 }; arm() { const box = this.box; setTimeout(() => { box.n = 1; }); } go() { if (this.box.n === 1) this.state = 'bad'; }`,
  labelled: `go() { outer: for (;;) { for (;;) { if (ok('')) break outer; } } this.state = 'bad'; }`,
  optionalAwait: `async go(cb?: (x: unknown) => void) { cb?.(await act()); this.state = 'bad'; }`,
  calledAtOnce: `private held = false; go() { this.held = true; act(() => { if (this.held) this.state = 'bad'; }); this.held = false; }`,
  calledAtOnceInHelper: `private held = false; go() { this.held = true; this.ask(); this.held = false; } private ask() { act(() => { if (this.held) this.state = 'bad'; }); }`,
  generator: `*go() { yield 1; this.state = 'bad'; }`,
  optionsCopiedIn: `constructor(options: object) { Object.assign(this, options); this.state = 'good'; } go() { this.state = 'bad'; }`,
  injected: `private api: { send(): void }; go() { this.api.send(); this.state = 'bad'; }`,
  publicSetting: `retryDelay = 0; go() { if (this.retryDelay > 0) this.state = 'bad'; }`,
  boundByDecorator: `go() { setTimeout(this.spoil, 1); } @act private spoil() { if (this.state === 'fine') this.state = 'bad'; }`,
  nestedMethod: `api = { fail: () => { this.state = 'bad'; } };`,
  lateMethod: `cancel?: () => void; go() { this.cancel = () => { this.state = 'bad'; }; }`,
  badPattern: `go(text: string) { try { new RegExp(text); } catch { this.state = 'bad'; } }`,
  reviver: `go(text: string) { JSON.parse(text, () => { this.state = 'bad'; }); }`,
  writingSleeper: `async go() { await this.nap(); } private nap() { return new Promise((done) => { this.state = 'bad'; setTimeout(done, 1); }); }`,
  joinsARoom: `go(socket: any) { socket.join('room', () => { this.state = 'bad'; }); }`,
  toldOfLeaving: `go(client: any) { client.unsubscribe('topic', () => { this.state = 'bad'; }); }`,
  fromGetter: `get api() { return { fail: () => { this.state = 'bad'; } }; }`,
  markup: `go() { return act\`a \${() => { this.state = 'bad'; }}\`; }`,
};

const machine = machinesIn(`
declare function ok(text: string): boolean;
declare function act(...things: unknown[]): any;
let level = 0;
const EMPTY = { full: false };
const registry = { on: false };
export function configure() { level = Date.now(); const it = registry; it.on = ok(''); }
function mark(box: { hit: boolean }) { box.hit = true; }
function spoil(machine: helper) { machine.state = 'bad'; }
${Object.entries(TRAPS)
  .map(
    ([name, members]) =>
      `export class ${name} { state: 'good' | 'fine' | 'bad' = 'good'; next() { if (this.state === 'good') this.state = 'fine'; } ${members} }`,
  )
  .join('\n')}
declare const Stream: any;
export class hooked extends Stream {
  state: 'good' | 'bad' = 'good';
  private _write() { if (this.state === 'good') this.state = 'bad'; }
}
export class steady {
  state: 'good' | 'fine' | 'bad' = 'good';
  go(text: string) { if (this.state === 'good' && ok(text)) this.state = !ok(text) ? 'bad' : 'fine'; }
}
export class table {
  state: 'good' | 'fine' | 'bad' = 'good';
  private all: (() => void)[] = [];
  next() { if (this.state === 'good') this.state = 'fine'; }
  arm() { this.all.push(() => { this.state = 'bad'; }); }
}
export class endless {
  state: 'good' | 'bad' = 'good';
  go() { while (this.state === 'good'); }
  spoil() { this.state = 'bad'; }
}`);

test.each(Object.keys(TRAPS))('%s can go bad', (name) => {
  expect(machine(name).nodes.map((node) => node.name)).toContain('bad');
});

test('the same question gets the same answer until something happens', () => {
  expect(machine('steady').steps).toEqual(['good go [ok] fine']);
});

test.each(['assigned', 'evaluated', 'cast', 'escapes'])('%s is noticed with its line', (name) => {
  expect(machine(name).model.notices.join()).toMatch(/machine\.ts:\d+ .* may become any state/);
});

test('a loop with no end leaves a gap with its line', () => {
  expect(machine('endless').gaps.join()).toMatch(/machine\.ts:\d+ .* not explored/);
});

test('a base class that is not read may call a private method that nothing else does', () => {
  expect(machine('hooked').moves).toEqual(['good _write bad']);
});

test('a callback in a private table is not called before the code calls it', () => {
  expect(machine('table').moves).toEqual(['good next fine']);
});

test('a helper does not hide an action that a formula names', () => {
  const source = `declare function act(): number;
    export class Hidden {
      state: 'good' | 'fine' = 'good';
      private tidy() { const result = act(); return result; }
      one() { if (this.state === 'fine') this.state = 'good'; act(); }
      two() { this.state = 'fine'; this.tidy(); }
    }`;
  expect(verdicts(source, ['AG (action(act) -> good)'])).toEqual(['fails']);
});

test('a read that can only fail shows that a value was missed, and leaves a gap', () => {
  const source = `const box: any = {};
    export class Hollow {
      state: 'good' | 'fine' | 'bad' = 'good';
      next() { if (this.state === 'good') this.state = 'fine'; }
      go() { box.filled.elsewhere; this.state = 'bad'; }
    }`;
  expect(verdicts(source, ['AG !bad'])).toEqual(['undecided']);
});

test('a ref that only React fills does not end the run', () => {
  const source = `import { useRef, useState } from 'react';
    export function useForm() {
      const [status, setStatus] = useState<'idle' | 'sent'>('idle');
      const input = useRef(null);
      return { input, send() { if (status === 'idle' && input.current.value) setStatus('sent'); } };
    }`;
  expect(verdicts(source, ['AG !sent'])).toEqual(['fails']);
});

test('an awaited call that a formula names is seen, though it changes nothing', () => {
  const source = `declare function save(): Promise<void>;
    export class Quiet {
      state: 'good' | 'fine' = 'good';
      next() { if (this.state === 'good') this.state = 'fine'; }
      async go() { await save(); }
    }`;
  expect(verdicts(source, ['AG !event(save.resolved)', 'AG !failed(save)', 'G !overlaps(save)'])).toEqual([
    'fails',
    'fails',
    'fails',
  ]);
});

test('a helper that has nothing to do with the state may still crash, and be called indirectly', () => {
  const source = `export class Loud {
      state: 'good' | 'fine' = 'good';
      next() { if (this.state === 'good') this.state = 'fine'; }
      private async work() { await 0; throw new Error(); }
      go(socket: any) { this.work(); socket.send.call(socket); }
    }`;
  expect(verdicts(source, ['AG !crashed', 'AG !action(send)'])).toEqual(['fails', 'fails']);
});
