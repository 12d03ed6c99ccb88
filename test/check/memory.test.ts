import { describe, expect, it } from 'vitest';
import { report as verify } from '../support/data-models.js';

const holding = (memory) => ({
  kind: 'x-machine',
  initial: 'a',
  memory,
  events: [{ type: 'T' }],
  functions: { keep: (same) => ({ memory: same }) },
  transitions: [{ from: 'a', fn: 'keep', to: 'a' }],
});
const model = holding({
  n: 2,
  big: 2n ** 70n,
  user: { role: 'admin' },
  none: undefined,
  items: [1, 2],
  twin: [1, 2],
  seen: new Set([1]),
  ages: new Map([['ann', 3]]),
});
const verdictOf = (formula, options = {}) => verify(model, { properties: [formula], ...options }).properties[0].verdict;

describe('memory atoms', () => {
  it.each([
    'context.n * 3 - 1 == 5',
    'context.n % 2 == 0',
    'context.big + 1 > context.big',
    'context.user.role == "admin"',
    'context.none == null',
    '!context.none',
    '!(context.none < 1) & !(context.none >= 1)',
    'context.items.length == 2',
    'context.items[1] == 2',
    'context.items == context.twin',
    'context.seen.size == 1',
    'context.ages.ann == 3',
    'context.n != "2"',
  ])('%s', (formula) => {
    expect([verdictOf(formula), verdictOf(`!(${formula})`)]).toEqual(['holds', 'fails']);
  });

  it('are undecided on an unknown field, unless the rest settles it', () => {
    expect(verdictOf('context.n == 2', { ignore: ['n'] })).toBe('undecided');
    expect(verdictOf('context.n == 2 | a', { ignore: ['n'] })).toBe('holds');
  });
});

describe('a name that the model lacks', () => {
  it.each([
    ['AG context.user.rol', 'Did you mean context.user.role?'],
    ['AG context.seen.length > 0', expect.stringContaining('context.seen.size')],
    ['AG T', 'Did you mean event(T)?'],
    ['AG deadlok', 'Did you mean deadlock?'],
    ['EF event(/^Z/)', 'The events are: T.'],
    ['EF constructor', 'The states are: a.'],
  ])('is an error in %s', (formula, hint) => {
    expect(() => verdictOf(formula)).toThrow(expect.objectContaining({ code: 'unknown-name', hint }));
  });
});
