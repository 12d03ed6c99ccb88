import { assign, setup } from 'xstate';

export const transfer = setup({
  types: {} as {
    context: { amount: number; reviewed: boolean };
    events: { type: 'SUBMIT'; amount: number } | { type: 'APPROVE' };
  },
  guards: { isLarge: ({ context }) => context.amount > 1000 },
}).createMachine({
  id: 'transfer',
  initial: 'draft',
  context: { amount: 0, reviewed: false },
  states: {
    draft: { on: { SUBMIT: { target: 'routing', actions: assign({ amount: ({ event }) => event.amount }) } } },
    routing: { always: [{ guard: 'isLarge', target: 'review' }, { target: 'sent' }] },
    review: { on: { APPROVE: { target: 'sent', actions: assign({ reviewed: true }) } } },
    sent: { type: 'final' },
  },
});
