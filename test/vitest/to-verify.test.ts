import { beforeEach, describe, expect, it, vi } from 'vitest';
import { createMachine } from 'xstate';
import { checkout } from '../../samples/checkout.js';
import { assertVerified } from '../../src/index.js';
import '../../src/vitest/index.js';

let warn;
beforeEach(() => {
  warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  warn.mockClear();
});

describe('toVerify', () => {
  it('passes on what holds, given in any form', () => {
    expect(checkout).toVerify();
    expect(checkout).toVerify('AG EF final');
    expect(checkout).toVerify(['AG EF final', 'EF done']);
    expect(checkout).toVerify({ 'is paid for': 'AG !failed' }, { actors: { pay: { errors: [] } } });
    expect(checkout).not.toVerify('AG !failed');
  });

  it("prints the scenario on lines found through the test file's imports", () => {
    expect(() => expect(checkout).toVerify('AG !payment')).toThrow(
      /1 {2}CHECKOUT +→ payment\.pending +samples\/checkout\.ts:19/,
    );
  });

  it('fails on a finding of level error when it has no formula', () => {
    const machine = createMachine({ initial: 'a', states: { a: { type: 'final' }, island: {} } });
    expect(() => expect(machine).toVerify()).toThrow(/No run ever reaches island/);
    expect(machine).toVerify('a');
  });

  it('fails on what is undecided, under .not too', () => {
    expect(() => expect(checkout).toVerify('AG EF final', { maxStates: 2 })).toThrow(/could not be decided/);
    expect(() => expect(checkout).not.toVerify('AG EF final', { maxStates: 2 })).toThrow(/could not be decided/);
  });

  it('throws on a misspelt name, under .not too', () => {
    expect(() => expect(checkout).not.toVerify('AG !shiping')).toThrow(/Did you mean shipping\?/);
  });
});

describe('assertVerified', () => {
  const messageOf = (check) => {
    try {
      check();
    } catch ({ message }) {
      return message;
    }
  };

  it.each([['AG !payment'], ['AG EF final', { maxStates: 2 }], ['AG !shiping']])(
    'throws what toVerify says of %s',
    (...args) => {
      const message = messageOf(() => assertVerified(checkout, ...args));
      expect(message).toMatch(/does not verify.*checkout\.ts:19|could not be decided|Did you mean/s);
      expect(message).toBe(messageOf(() => expect(checkout).toVerify(...args)));
    },
  );

  it.each([
    ['assertVerified', assertVerified],
    ['toVerify', (machine, ...args) => void expect(machine).toVerify(...args)],
  ])('%s shows an error although the properties hold, and fails on it if asked', (_, check) => {
    const machine = createMachine({ initial: 'a', states: { a: { type: 'final' }, island: {} } });
    expect(check(checkout, 'AG EF final')).toBeUndefined();
    check(machine, 'a');
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/No run ever reaches island.*failOn/s)]]);
    expect(() => check(machine, 'a', { failOn: 'error' })).toThrow(/No run ever reaches island/);
  });
});
