import { assign, fromPromise, setup } from 'xstate';

/** An order that can ship unpaid: while it waits to try the card again, SKIP leads straight on. */
export const order = setup({
  types: { context: {} as { tries: number } },
  actors: { pay: fromPromise(async () => {}) },
  actions: { charge: () => {} },
  guards: { mayRetry: ({ context }) => context.tries < 2 },
}).createMachine({
  initial: 'cart',
  context: { tries: 0 },
  states: {
    cart: { on: { CHECKOUT: 'paying' } },
    paying: {
      invoke: {
        src: 'pay',
        onDone: { target: 'shipping', actions: 'charge' },
        onError: { target: 'retrying', actions: assign({ tries: ({ context }) => context.tries + 1 }) },
      },
    },
    retrying: {
      after: { 1000: [{ guard: 'mayRetry', target: 'paying' }, { target: 'failed' }] },
      on: { SKIP: 'shipping' },
    },
    shipping: { on: { DELIVERED: 'done' } },
    failed: { type: 'final' },
    done: { type: 'final' },
  },
});
