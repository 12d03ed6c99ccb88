import { expect, test } from 'vitest';
import { payloadSamples } from '../../../../adapters/xstate/source/index.js';
import { Unknown } from '../../../../src/automaton/unknown.js';
import { running } from './running.js';

const open = expect.any(Unknown);

function sampling(files) {
  const { exports, entry } = running(files);
  const samples = payloadSamples(entry);
  return (type) => samples(exports.m.config, type);
}

test('finite fields are listed and the others are unknown', () => {
  const samples = sampling({
    'types/index.ts': "export * from './sizes';",
    'types/sizes.ts': "export enum Level { Low, High }\nexport const SIZES = ['s', 'm'] as const;",
    'main.ts': `import { setup } from 'xstate'; import type { Level, SIZES } from './types'; import type { Base } from 'pkg';
      interface Derived extends Base { type: 'DERIVED'; on: boolean }
      type Tree = { open: true; next: Tree };
      type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;
      type Events =
        | { type: 'FLAG' | 'TOGGLE'; on: boolean; note: string }
        | { type: 'PICK'; level?: Level }
        | { type: 'SIZE'; item: { size: (typeof SIZES)[number]; at: Date } | null }
        | { type: 'PAY'; by: 'card'; pin?: number } | { type: 'PAY'; by: 'cash' }
        | { type: 'TEXT'; text: string; width: 'auto' | number; list: boolean[]; map: Record<string, boolean> }
        | { type: 'MANY'; a: Digit; b: Digit } | { type: 'TREE'; tree: Tree } | { type: 'BARE' } | Derived;
      export const m = setup({ types: { events: {} as Events } }).createMachine({ id: 'm' });`,
  });
  expect(samples('TOGGLE')).toEqual([false, true].map((on) => ({ on, note: open })));
  expect(samples('PICK')).toStrictEqual([{}, { level: 0 }, { level: 1 }]);
  expect(samples('SIZE')).toEqual([{ item: null }, ...['s', 'm'].map((size) => ({ item: { size, at: open } }))]);
  expect(samples('PAY')).toEqual([{ by: 'card' }, { by: 'card', pin: open }, { by: 'cash' }]);
  expect(samples('TREE')).toHaveLength(1);
  for (const type of ['TEXT', 'MANY', 'BARE', 'DERIVED', 'ABSENT']) expect(samples(type), type).toBeUndefined();
});

test('types may stand in the config', () => {
  const samples = sampling({
    'main.ts': `import { createMachine } from 'xstate';
      export const m = createMachine({ types: {} as { events: { type: 'VOTE'; n: 1 | 2 } } });`,
  });
  expect(samples('VOTE')).toEqual([{ n: 1 }, { n: 2 }]);
});

test.each(['Other', '{ type: string; on: 1 }'])('a union with %s may hide payloads, so it gives none', (other) => {
  const samples = sampling({
    'main.ts': `import { setup } from 'xstate'; import type { Other } from 'pkg';
      export const m = setup({ types: { events: {} as { type: 'A'; on: boolean } | ${other} } }).createMachine({});`,
  });
  expect(samples('A')).toBeUndefined();
});
