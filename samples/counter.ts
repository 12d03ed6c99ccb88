// The counter of Sobolev's paper on X-CTL. SET asks for a delay of n ticks, and EVENT comes when they have passed.
import { defineSpec, xMachine } from 'kripkit';

const counter = xMachine({
  name: 'counter',
  initial: 'Q1',
  final: ['Q1'],
  memory: { mode: 'waiting', max: 3, wanted: 0, elapsed: 0 },
  events: [{ type: 'SYNC' }, ...[0, 1, 2, 3, 4].map((n) => ({ type: 'SET' as const, n }))],
  functions: {
    idle: (memory, event) => (event.type === 'SYNC' ? { memory } : undefined),
    accept(memory, event) {
      if (event.type !== 'SET' || event.n > memory.max) return undefined;
      return { memory: { ...memory, mode: 'counting', wanted: event.n } };
    },
    count(memory, event) {
      if (event.type !== 'SYNC' || memory.elapsed === memory.wanted) return undefined;
      return { memory: { ...memory, elapsed: memory.elapsed + 1 } };
    },
    finish(memory, event) {
      if (event.type !== 'SYNC' || memory.elapsed !== memory.wanted) return undefined;
      return { memory: { ...memory, mode: 'waiting', elapsed: 0 }, output: 'EVENT' };
    },
  },
  transitions: [
    { from: 'Q1', fn: 'idle', to: 'Q1' },
    { from: 'Q1', fn: 'accept', to: 'Q2' },
    { from: 'Q2', fn: 'count', to: 'Q2' },
    { from: 'Q2', fn: 'finish', to: 'Q1' },
  ],
});

export default defineSpec({
  model: counter,
  properties: {
    'stays in range':
      'AG Mx(context.wanted <= context.max & context.elapsed <= context.max & context.elapsed <= context.wanted)',
    'can start counting': 'E[Mx(context.mode == "waiting") U Mx(context.mode == "counting")]',
    'waits again after the last tick':
      'EF (mx(context.mode == "counting" & context.elapsed == context.wanted) & AX Mx(context.mode == "waiting"))',
  },
});
