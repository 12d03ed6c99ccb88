import { createMachine } from 'xstate';

export const order = createMachine({
  id: 'order',
  initial: 'idle',
  on: { RESET: '.idle' },
  states: {
    idle: { on: { BROWSE: 'browsing' } },
    browsing: { on: { ADD: 'cart' } },
    cart: { on: { BROWSE: 'browsing', CHECKOUT: 'address' } },
    address: { on: { NEXT: 'payment' } },
    payment: { on: { NEXT: 'review', BACK: 'address' } },
    review: { on: { CONFIRM: 'charging', BACK: 'payment' } },
    charging: { on: { PAID: 'shipping' }, after: { 5000: 'declined' } },
    declined: { on: { BACK: 'payment' } },
    shipping: { on: { ARRIVE: 'delivered' } },
    delivered: {},
  },
});
