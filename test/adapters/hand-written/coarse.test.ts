import { expect, test } from 'vitest';
import { verify } from '../../../src/index.js';
import { fileOf, machinesIn } from './support.js';

const numbers = (count) => Array.from({ length: count }, (_, i) => i);

test('fields that make a machine dear are forgotten and named, and the verdicts stay sound', () => {
  const source = `declare function ok(n: number): boolean;
    export class Panel {
      private state: 'on' | 'off' | 'burnt' | 'spare' = 'on';
      ${numbers(12)
        .map((i) => `private lamp${i} = false; light${i}() { this.lamp${i} = true; }`)
        .join('\n')}
      check() {
        let hits = 0;
        ${numbers(4)
          .map((i) => `if (ok(${i})) hits++;`)
          .join(' ')}
        if (this.state === 'on' && hits === 2) this.state = 'off';
        let lit = true;
        ${numbers(12)
          .map((i) => `if (!this.lamp${i}) lit = false;`)
          .join(' ')}
        if (lit) this.state = 'burnt';
      }
    }`;
  const report = verify(fileOf(source), { properties: ['AG !spare', 'AG !burnt', 'AG !context.lamp0'] });
  expect(report.properties.map(({ verdict }) => verdict)).toEqual(['holds', 'fails', 'fails']);
  expect(report.unknowns.map(({ name }) => name)).toContain('context.lamp11');
});

test('a loop with very many paths is followed to its fixpoint', () => {
  const cases = numbers(14).map(
    (i) =>
      `case ${i}: if (ok(1)) { out.a${i}(); this.state = ${(i + 1) % 14}; } else if (ok(2)) { out.b${i}(); this.state = ${(i * 5) % 14}; } break;`,
  );
  const source = `declare function ok(n: number): boolean; declare const out: any;
    export class Lexer {
      private state = 0;
      write() { while (ok(0)) switch (this.state) { ${cases.join('\n')} } }
    }`;
  const report = verify(fileOf(source), { properties: ['AG !state(13)', 'AG !(action(a0) & action(a9))'] });
  expect(report.properties.map(({ verdict }) => verdict)).toEqual(['fails', 'fails']);
});

test('the settings of a constructor with many options are unknown', () => {
  const source = `export class Client {
    private state: 'down' | 'up' | 'odd' | 'spare' = 'down';
    ${numbers(20)
      .map((i) => `private limit${i} = 5;`)
      .join(' ')}
    constructor(options: any) { ${numbers(20)
      .map((i) => `if (options.limit${i}) this.limit${i} = options.limit${i};`)
      .join(' ')} }
    open() { if (this.state === 'down') this.state = this.limit19 === 5 ? 'up' : 'odd'; }
  }`;
  const { moves, gaps } = machinesIn(source)('Client');
  expect([moves, gaps]).toEqual([['down open odd', 'down open up'], []]);
});

test('a request that is filled in under many conditions is unknown, and may have any of its parts', () => {
  const source = `declare function ok(n: number): boolean;
    export class Sender {
      private state: 'idle' | 'all' | 'some' | 'spare' = 'idle';
      send() {
        const request: any = {};
        ${numbers(20)
          .map((i) => `if (ok(${i})) request.part${i} = true;`)
          .join(' ')}
        if (this.state === 'idle') this.state = request.part0 && 'part19' in request ? 'all' : 'some';
      }
    }`;
  const { moves, gaps } = machinesIn(source)('Sender');
  expect([moves, gaps]).toEqual([['idle send all', 'idle send some'], []]);
});

test('the option exact keeps a counter that would be given up', () => {
  const file = fileOf(`export class Ring {
    private state: 'on' | 'off' = 'on';
    private at = 0;
    private size = 300;
    step() { this.at = (this.at + 2) % this.size; if (this.state === 'on' && this.at % 2) this.state = 'off'; }
  }`);
  const verdictWith = (options) => verify(file, { properties: ['AG on'], ...options }).properties[0];
  expect([verdictWith({}), verdictWith({ exact: ['at'] })]).toMatchObject([
    { verdict: 'fails', assumed: true },
    { verdict: 'holds', assumed: false },
  ]);
});
