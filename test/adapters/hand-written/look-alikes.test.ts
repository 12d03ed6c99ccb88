import { expect, test } from 'vitest';
import { machinesIn } from './support.js';

// Each of these can reach `hit`, by a part of the language that looks like something simpler.
const CASES = {
  PromiseOfFalse: `async go() {
    const yes = await new Promise<boolean>((resolve) => out.confirm(resolve));
    if (!yes) this.hit();
  }`,
  ThenOfFalse: `go() {
    new Promise<boolean>((resolve) => out.confirm(resolve)).then((yes) => { if (!yes) this.hit(); });
  }`,
  ConsoleAssert: `go() { console.assert(this.state !== 'idle'); this.hit(); }`,
  LooseEquality: `go(on: boolean) { if ((on as any) == 1) this.hit(); }`,
  RepeatedVar: `go() { var n = 1; if (out.ready) { var n = 2; } if (n === 2) this.hit(); }`,
  ListOfListeners: `go() { [() => this.hit()].forEach(out.subscribe); }`,
  SharedToken: `private token: any;
    async go() { const token = { stopped: false }; this.token = token; await out.load(); if (token.stopped) this.hit(); }
    stop() { this.token.stopped = true; }`,
  SharedJob: `private jobs = new Map<string, { phase: string }>();
    async go() { const job = { phase: 'new' }; this.jobs.set('a', job); await out.load(); if (job.phase !== 'new') this.hit(); }
    stop() { for (const job of this.jobs.values()) job.phase = 'stopped'; }`,
  SharedInOneStep: `private jobs: any = {};
    go() { const job = { stopped: false }; this.jobs[out.id] = job; this.jobs[out.id].stopped = true; if (job.stopped) this.hit(); }`,
  RestOfAliased: `private jobs: any = {};
    go() { const job = { stopped: false }; this.jobs[out.id] = job; this.jobs[out.id].stopped = true; const { ...rest } = job; if (rest.stopped) this.hit(); }`,
  StoredList: `private list: number[] = [];
    go() { const list: number[] = []; this.list = list; this.list.push(1); if (list.length > 0) this.hit(); }`,
  StoredListLater: `private list: number[] = [];
    async go() { const list = [1]; this.list = list; await out.load(); if (list.length > 1) this.hit(); }
    grow() { this.list.push(2); }`,
  PromiseOfPromise: `async go() { try { await new Promise((resolve) => resolve(out.load())); } catch { this.hit(); } }`,
  NumberAsKey: `go() { const key = out.key; const table: any = { 1: true }; if (table[key] && key === 1) this.hit(); }`,
  TextAsIndex: `go(key: string) { const table: any = [true]; if (table[key] && key === '0') this.hit(); }`,
  ChangedByHelper: `private list = [1]; grow() { add(this.list); } go() { if (this.list.length > 1) this.hit(); }`,
};

const machine = machinesIn(
  `declare const out: any;
  function add(list: number[]) { list.push(1); }
  export function changing(state: 'idle' | 'hit' = 'idle', _event: 'go') {
    const list = [1, 1];
    list.forEach((item) => { if (item === 2 && state === 'idle') state = 'hit'; list[1] = 2; });
    return state;
  }
  ${Object.entries(CASES)
    .map(
      ([name, members]) => `export class ${name} {
        private state: 'idle' | 'hit' = 'idle';
        private hit() { if (this.state === 'idle') this.state = 'hit'; }
        ${members}
      }`,
    )
    .join('\n')}`,
);

test.each([...Object.keys(CASES), 'changing'])('%s reaches its state', (name) => {
  expect(machine(name).nodes.map((node) => node.name)).toContain('hit');
});
