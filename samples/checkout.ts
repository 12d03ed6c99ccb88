import { assign, fromPromise, setup } from 'xstate';

export const checkout = setup({
  types: {
    context: {} as { tries: number },
    events: {} as { type: 'CHECKOUT' } | { type: 'BACK' } | { type: 'CONTINUE' } | { type: 'DELIVERED' },
  },
  actors: { pay: fromPromise(() => fetch('/api/pay', { method: 'POST' })) },
  actions: { charge: () => console.log('charged') },
  guards: { mayRetry: ({ context }) => context.tries < 3 },
}).createMachine({
  id: 'checkout',
  initial: 'cart',
  context: { tries: 0 },
  states: {
    cart: {
      on: { CHECKOUT: 'payment' },
    },
    payment: {
      initial: 'pending',
      on: { BACK: 'cart', CONTINUE: 'shipping' },
      states: {
        pending: {
          on: { BACK: {}, CONTINUE: {} },
          invoke: {
            id: 'pay',
            src: 'pay',
            onDone: { target: 'paid', actions: 'charge' },
            onError: [
              { guard: 'mayRetry', target: 'retrying', actions: assign({ tries: ({ context }) => context.tries + 1 }) },
              { target: '#checkout.failed' },
            ],
          },
        },
        retrying: { after: { 5000: 'pending' } },
        paid: { on: { BACK: {} } },
      },
    },
    shipping: { on: { DELIVERED: 'done' } },
    failed: { type: 'final' },
    done: { type: 'final' },
  },
});
