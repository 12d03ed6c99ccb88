import { expect, test } from 'vitest';
import { readHandWritten } from '../../../adapters/hand-written/index.js';
import { verify } from '../../../src/index.js';
import { explored, fileOf } from './support.js';

const TWO = `
export class Car {
  private gear: 'low' | 'high' = 'low';
  private light: 'off' | 'on' = 'off';
  private trips = 0;
  shift() { if (this.gear === 'low' && this.light === 'on') { this.gear = 'high'; this.trips++; } }
  toggle() { this.light = this.light === 'on' ? 'off' : 'on'; this.trips++; }
}
export function step(state: 'a' | 'b' | 'c', event: { type: 'GO'; n: number } | { type: 'BACK' }) {
  return event.type === 'GO' && event.n > 1 ? 'b' : state;
}`;

const failure = (read) => {
  try {
    read();
  } catch ({ code, message, hint, source }) {
    return { code, message, hint, line: source?.line };
  }
};

test('a tie lists the fields and the option that settles it', () => {
  const file = fileOf(TWO);
  expect(failure(() => readHandWritten(file, {}))).toMatchObject({
    code: 'bad-option',
    message: expect.stringContaining('gear, light'),
    hint: expect.stringContaining('--state gear'),
    line: 2,
  });
  expect(failure(() => readHandWritten(file, { export: 'Cars' }))).toMatchObject({
    code: 'no-machine',
    hint: 'Did you mean Car?',
  });
  expect(failure(() => readHandWritten(file, { state: 'gears' }))).toMatchObject({
    code: 'bad-option',
    hint: 'Did you mean gear?',
  });
});

test('a file with no machine lists what it has', () => {
  const file = fileOf(
    'export class Sum { total = 0; add(n: number) { this.total += n; } }\nexport function twice(n: number) { return 2 * n; }',
  );
  expect(failure(() => readHandWritten(file, {}))).toMatchObject({
    code: 'no-machine',
    message: expect.stringMatching(/machine\.ts.*class Sum, function twice/),
  });
});

test('a syntax error has its line', () => {
  expect(failure(() => readHandWritten(fileOf('let a = 1;\nclass {{'), {}))).toMatchObject({
    code: 'bad-file',
    line: 2,
  });
});

test('a reducer with no first state starts in every state, and takes samples', () => {
  const [model] = readHandWritten(fileOf(TWO), { export: 'step' });
  expect(explored(model).starts.map(({ name }) => name)).toEqual(['a', 'b', 'c']);
  expect(model.notices.join()).toContain('starts in every state');
  const reached = (events) => explored(model, { from: 'c', events }).nodes.map(({ name }) => name);
  expect(reached({ GO: [{ n: 1 }] })).toEqual(['c']);
  expect(reached({ GO: [{ n: 1 }, { n: 2 }] })).toEqual(['c', 'b']);
  expect(reached({ GO: [] })).toEqual(['c']);
  expect(failure(() => reached({ GOO: [] }))).toMatchObject({ code: 'unknown-name', hint: 'Did you mean GO?' });
});

test('with free guards the other fields are inputs', () => {
  const [model] = readHandWritten(fileOf(TWO), { state: 'gear' });
  const { nodes, starts } = explored(model, { guards: 'free' });
  expect(nodes).toHaveLength(2);
  expect(starts[0].edges[0].step).toMatchObject({
    when: [{ "this.light === 'on'": true }],
    doubt: { exhaustive: false },
  });
});

test('a counter with no bound is made unknown, and the rest stays exact', () => {
  const report = verify(fileOf(TWO), { state: 'gear', properties: ['AG (event(shift) -> context.light == "on")'] });
  expect(report.properties[0]).toMatchObject({ verdict: 'holds', assumed: false });
  expect(report.unknowns.map(({ name }) => name)).toEqual(['context.trips']);
});

test('a state that is assigned and never reached is an error, and one that is never assigned a warning', () => {
  const file = fileOf(`enum S { A, B, C, D }
    export class M { private state = S.A; go() { if (this.state === S.A) this.state = S.B; else if (this.state === S.D) this.state = S.C; } }`);
  const found = verify(file).findings.map(({ kind, level, subject }) => `${level} ${kind} ${subject}`);
  expect(found.sort()).toEqual(['error unreachable-state C', 'warning dead-end B', 'warning unreachable-state D']);
});

test('transitions keep their ids from one instantiation to the next', () => {
  const [model] = readHandWritten(fileOf(TWO), { state: 'gear' });
  const ids = () =>
    explored(model, { unknownFields: new Map([['trips', 'is ignored']]) })
      .automaton.chart()
      .transitions.map(({ id }) => id);
  expect(ids()).toEqual(ids());
  expect(ids()).toHaveLength(3);
});

test('a choice that no run makes is in the chart, and is a dead transition if its state is reached', () => {
  const file = fileOf(`export class M {
    private state: 'a' | 'b' | 'c' | 'd' = 'a';
    private tries = 0;
    go() {
      if (this.state === 'c') this.state = 'a';
      else if (this.state === 'a' && this.tries > 1) this.state = 'c';
      else if (this.state === 'a') { this.tries = 1; this.state = 'b'; }
    }
    pick(next: 'a' | 'd', force: boolean) { if (this.state === 'b' && force) this.state = next; }
  }`);
  const dead = verify(file).findings.filter(({ kind }) => kind === 'dead-transition');
  expect(dead.map(({ subject, source }) => `${subject} ${source.line}`)).toEqual(['a:go 6']);
  const { transitions } = explored(readHandWritten(file, {})[0]).automaton.chart();
  expect(transitions.map(({ from, event, to }) => `${from} ${event} ${to}`).sort()).toEqual([
    'a go b',
    'a go c',
    'b pick a',
    'b pick d',
    'c go a',
  ]);
});

test('the name of a function chooses among the automata of a module', () => {
  const file = fileOf(`let y0 = 0, y1 = 0;
    export function A0(e: 1 | 2) { if (y0 === 0 && e === 1 && y1 === 5) y0 = 1; }
    export function A1(e: 3 | 4) { if (y1 === 0 && e === 3) y1 = 5; }`);
  const { nodes } = explored(readHandWritten(file, { export: 'A0' })[0]);
  expect(nodes.map(({ name, memory }) => `${name} ${memory.y1}`)).toEqual(['0 0', '0 5', '1 5']);
});
