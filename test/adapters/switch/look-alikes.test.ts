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
};

const machine = machinesIn(
  `declare const out: any;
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

test.each(Object.keys(CASES))('%s reaches its state', (name) => {
  expect(machine(name).nodes.map((node) => node.name)).toContain('hit');
});
