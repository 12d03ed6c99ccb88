import { expect, test } from 'vitest';
import { verify } from '../../../src/index.js';
import { fileOf } from './support.js';

function found(members, options = {}) {
  const source = `declare function load(): Promise<void>;
    declare function dial(): { hangUp(): void };
    export class Line {
      private state: 'stopped' | 'up' | 'down' = 'stopped';
      private timer: any;
      private socket: any;
      ${members}
    }`;
  return verify(fileOf(source), options).findings.map(({ kind, subject, scenario }) =>
    [kind, subject, ...(scenario?.steps.map(({ event }) => event.type) ?? [])].join(' '),
  );
}

const only = (kind, members) => found(members).filter((line) => line.startsWith(kind));

test.each([
  {
    wrong: 'overwritten-handle timer ask ask',
    code: (mend) =>
      `ask() { ${mend} this.timer = setTimeout(() => { if (this.state === 'stopped') this.state = 'down'; }, 9); }`,
    mend: 'clearTimeout(this.timer);',
  },
  {
    wrong: 'overwritten-handle socket open open load.resolved load.resolved',
    code: (
      mend,
    ) => `async open() { if (this.socket) return; await load(); ${mend} this.socket = dial(); this.state = 'up'; }
      shut() { if (this.state !== 'up') return; this.state = 'down'; this.socket.hangUp(); this.socket = undefined; }`,
    mend: 'if (this.socket) return;',
  },
  {
    wrong: 'outlives-stop start.timeout start stop start.timeout',
    code: (
      mend,
    ) => `start() { if (this.state !== 'stopped') return; this.state = 'down'; this.timer = setTimeout(() => { this.state = 'up'; }, 9); }
      stop() { ${mend} this.state = 'stopped'; }`,
    mend: 'clearTimeout(this.timer);',
  },
  {
    wrong: 'outlives-stop load.resolved start stop load.resolved',
    code: (
      mend,
    ) => `async start() { if (this.state !== 'stopped') return; this.state = 'down'; await load(); ${mend} this.socket = new WebSocket(''); }
      stop() { this.socket?.close(); this.state = 'stopped'; }`,
    mend: "if (this.state !== 'down') return;",
  },
])('$wrong, until it is mended', ({ wrong, code, mend }) => {
  const [kind] = wrong.split(' ');
  expect([only(kind, code('')), only(kind, code(mend))]).toEqual([[wrong], []]);
});

test('a socket opens once, and may be replaced when it has closed', () => {
  const findings = found(`start() { if (this.state === 'stopped') this.connect(); }
    stop() { clearTimeout(this.retry); clearInterval(this.timer); this.socket?.close(); this.state = 'stopped'; }
    private retry: any;
    private connect() {
      this.state = 'down';
      this.socket = new WebSocket('');
      this.socket.onopen = () => { this.state = 'up'; this.timer = setInterval(() => this.socket.send(''), 9); };
      this.socket.onclose = () => {
        clearInterval(this.timer);
        if (this.state !== 'stopped') this.retry = setTimeout(() => this.connect(), 9);
      };
    }`);
  expect(findings.filter((line) => /^(overwritten|outlives)/.test(line))).toEqual([]);
});

test('a throw that escapes a timer is a crash, and one that a caller gets is not', () => {
  const check = `if (this.state === 'up') throw new Error('busy'); this.state = 'up';`;
  expect(only('crash', `go() { setTimeout(() => { ${check} }); }`)).toHaveLength(1);
  expect(only('crash', `go() { ${check} }`)).toEqual([]);
});

test('the option final says which states are proper ends', () => {
  const code = `go() { if (this.state === 'stopped') this.state = 'down'; else if (this.state === 'down') this.state = 'up'; }`;
  expect([found(code), found(code, { final: ['up'] })]).toEqual([['dead-end up go go'], []]);
  expect(() => found(code, { final: ['upp'] })).toThrow(/"final" names "upp"/);
});

test('a component that is rendered again still has its props', () => {
  const source = `import { useState } from 'react';
    export function useSteps({ onDone }: { onDone(): void }) {
      const [status, setStatus] = useState<'idle' | 'busy'>('idle');
      return { toggle() { setStatus(status === 'idle' ? 'busy' : 'idle'); onDone(); } };
    }`;
  expect(verify(fileOf(source), { properties: ['AG !crashed'] }).properties[0].verdict).toBe('holds');
});
