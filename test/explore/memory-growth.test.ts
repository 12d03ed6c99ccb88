import { describe, expect, it } from 'vitest';
import { report as verify } from '../support/data-models.js';
import { LONG } from '../support/runs.js';

const looping = (memory, functions) => ({
  kind: 'x-machine',
  initial: 'a',
  memory,
  events: [{ type: 'T' }],
  functions,
  transitions: Object.keys(functions).map((fn) => ({ from: 'a', fn, to: 'a' })),
});
const unknownNames = ({ unknowns }) =>
  unknowns.filter(({ reason }) => reason === 'keeps growing').map(({ name }) => name);

describe('memory that grows', () => {
  it.each([
    ['a counter', 0, (n) => n + 1],
    ['a list', [], (list) => [...list, 1]],
    ['a string', '', (text) => `${text}more`],
    ['a chain', null, (rest) => ({ rest })],
  ])('is named when it is %s', (_, first, grow) => {
    const model = looping(
      { x: first, on: false },
      { grow: (memory) => ({ memory: { x: grow(memory.x), on: !memory.on } }) },
    );
    expect(unknownNames(verify(model))).toEqual(['context.x']);
  });

  it('keeps a counterexample that was found on exact values, and decides nothing else about the field', () => {
    const model = looping({ n: 0 }, { up: ({ n }) => ({ memory: { n: n + 1 } }) });
    const [near, never] = verify(model, { properties: ['AG context.n < 1000', 'AG context.n >= 0'] }).properties;
    expect([near.verdict, near.assumed, near.scenarios[0].steps.length, never.verdict]).toEqual([
      'fails',
      false,
      1000,
      'undecided',
    ]);
  });

  it.runIf(LONG)('leaves large finite memory exact', () => {
    const model = looping(
      { n: 0, list: [] },
      { up: ({ n, list }) => (n < 5000 ? { memory: { n: n + 1, list: n < 700 ? [...list, n] : list } } : undefined) },
    );
    expect(verify(model)).toMatchObject({ states: 5001, complete: true, unknowns: [] });
  });

  it('ends in undecided at a limit', () => {
    const model = looping({ n: 0 }, { up: ({ n }) => ({ memory: { n: n + 1 } }) });
    for (const limit of [{ maxStates: 100 }, { timeout: 0.05 }]) {
      const report = verify(model, { exact: ['n'], properties: ['AG context.n >= 0', 'EF context.n == 1'], ...limit });
      expect([report.complete, ...report.properties.map(({ verdict }) => verdict)]).toEqual([
        false,
        'undecided',
        'undecided',
      ]);
    }
  });
});

describe('the order of a Set', () => {
  const adding = (member) => (memory) => ({ memory: { ...memory, seen: new Set([...memory.seen, member]) } });
  const functions = { a: adding('a'), b: adding('b') };

  it('does not count as a difference between states', () => {
    expect(verify(looping({ seen: new Set() }, functions)).states).toBe(4);
  });

  it('cannot hide a run that depends on it', () => {
    const oldest = (memory) =>
      memory.seen.size === 2 ? { memory: { ...memory, first: [...memory.seen][0] } } : undefined;
    const report = verify(looping({ seen: new Set(), first: '' }, { ...functions, oldest }), {
      properties: ['AG context.first != "a"', 'AG context.first != "b"'],
    });
    expect(report.properties.map(({ verdict }) => verdict)).toEqual(['fails', 'fails']);
  });
});
