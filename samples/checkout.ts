import { assign, fromPromise, setup } from 'xstate';

export const checkout = setup({
  types: {
    context: {} as { tries: number },
    events: {} as { type: 'CHECKOUT' } | { type: 'CONTINUE' } | { type: 'DELIVERED' },
  },
  actors: { pay: fromPromise(() => fetch('/api/pay', { method: 'POST' })) },
  actions: {
    charge: () => console.log('charged'),
    countTry: assign({ tries: ({ context }) => context.tries + 1 }),
  },
  guards: { mayRetry: ({ context }) => context.tries < 3 },
}).createMachine({
  id: 'checkout',
  initial: 'cart',
  context: { tries: 0 },
  states: {
    cart: { on: { CHECKOUT: 'payment' } },
    payment: {
      initial: 'pending',
      on: { CONTINUE: 'shipping' },
      states: {
        pending: {
          on: { CONTINUE: undefined }, // not before the money is in
          invoke: {
            src: 'pay',
            onDone: { target: 'paid', actions: 'charge' },
            onError: { target: 'declined', actions: 'countTry' },
          },
        },
        declined: {
          after: { 5000: [{ guard: 'mayRetry', target: 'pending' }, { target: '#checkout.failed' }] },
        },
        paid: {},
      },
    },
    shipping: { on: { DELIVERED: 'done' } },
    failed: { type: 'final' },
    done: { type: 'final' },
  },
});
