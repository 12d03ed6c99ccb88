import { expect, test } from 'vitest';
import pAndQ from '../../samples/p-and-q.js';
import { verify } from '../../src/index.js';

const eventsOf = ({ steps }) => steps.map(({ event }) => event.type);

test('the lock excludes, and starves a client in several ways unless runs are fair', () => {
  const served = 'G (a.waiting -> F a.working)';
  const fair = `(G F (a.waiting & lock.free) -> G F a.working) & G F lock.free -> ${served}`;
  const properties = ['G !(a.working & b.working)', served, fair];
  const report = verify('samples/mutex.yaml', { properties, scenarios: 3 });
  expect([report.states, ...report.properties.map(({ verdict }) => verdict)]).toEqual([8, 'holds', 'fails', 'holds']);
  const loops = report.properties[1].scenarios.map((each) => eventsOf(each).slice(each.loop).join(' '));
  expect(loops).toEqual(['ASK_B ENTER_B LEAVE_B', 'EXTEND_B', 'EXTEND_B']);
});

test('the diagnosis has all four values', () => {
  const properties = ['fever', 'treated', 'AX infection', 'infection'];
  const report = verify('samples/diagnosis.yaml', { properties });
  expect(report.properties.map(({ value }) => value)).toEqual(['true', 'false', 'both', 'neither']);
  expect(report.properties[2].contradictions).toEqual([{ state: 'tested', proposition: 'infection' }]);
});

test('P and Q stay in step unless an item is dropped', () => {
  expect(eventsOf(verify(pAndQ).properties[0].scenarios[0])).toEqual(['P', 'DROP', 'P']);
  expect(verify(pAndQ, { events: { DROP: [] } }).properties[0].verdict).toBe('holds');
});
