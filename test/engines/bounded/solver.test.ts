import { expect, test } from 'vitest';
import { loadSolver } from '../../../src/engines/bounded/solver.js';
import { Budget } from '../../../src/explore/budget.js';

const newSolver = await loadSolver();
const limits = { maxStates: 1, timeout: 60 };

test('keeps clauses, and forgets assumptions', () => {
  const solver = newSolver(new Budget(limits));
  const [a, b, unused] = [solver.variable(), solver.variable(), solver.variable()];
  solver.add([a, b]);
  expect(solver.solve([-a, unused, -b])).toBe(false);
  expect(solver.core()).toEqual([-a, -b]);
  expect(solver.solve([-a])).toBe(true);
  expect([a, -a, b, -b].map((literal) => solver.value(literal))).toEqual([false, true, true, false]);
  solver.add([-b]);
  expect(solver.solve([-a])).toBe(false);
});

test('stops in the middle of a hard search when it is interrupted', () => {
  let polls = 0;
  const solver = newSolver(new Budget(limits, { interrupted: () => ++polls > 5, progress: () => {} }));
  const pigeons = Array.from({ length: 14 }, () => Array.from({ length: 13 }, () => solver.variable()));
  for (const [i, holes] of pigeons.entries()) {
    solver.add(holes);
    for (const other of pigeons.slice(0, i)) for (const [j, hole] of holes.entries()) solver.add([-hole, -other[j]]);
  }
  expect(solver.solve()).toBeUndefined();
  expect(solver.stopped).toBe('it was interrupted');
});
