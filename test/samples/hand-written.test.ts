import { expect, test } from 'vitest';
import { verify } from '../../src/index.js';

test('a cancelled upload may still finish, and every upload ends', () => {
  const [stays, ends, bounded] = verify('samples/hand-written/uploader.ts#Uploader', {
    properties: [
      'AG (cancelled -> AG cancelled)',
      'AG (sending -> AF (done | failed | cancelled))',
      'AG context.failures <= 3',
    ],
  }).properties;
  expect(stays.scenarios[0].steps.map(({ event }) => event.type)).toEqual(['start', 'cancel', 'send.resolved']);
  expect([stays.verdict, ends.verdict, bounded.verdict]).toEqual(['fails', 'holds', 'holds']);
});

test('the turnstile keeps no coin that does not open it', () => {
  const { states, properties } = verify('samples/hand-written/turnstile.ts', {
    properties: ['AG (event(COIN) -> unlocked | action(refund))'],
  });
  expect(states).toBe(3);
  expect(properties[0]).toMatchObject({ verdict: 'holds', assumed: false });
});
