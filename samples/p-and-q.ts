import { defineSpec, type Observer } from 'kripkit';
import { createMachine } from 'xstate';

// A one-place buffer: P puts an item in, and Q takes it out. DROP loses the item.
const buffer = createMachine({
  id: 'buffer',
  initial: 'empty',
  states: {
    empty: { on: { P: 'full' } },
    full: { on: { Q: 'empty', DROP: 'empty' } },
  },
});

const balanced: Observer<number> = {
  initial: 0,
  step: (lead, { event }) => lead + Number(event?.type === 'P') - Number(event?.type === 'Q'),
  bad: (lead) => Math.abs(lead) > 1,
};

export default defineSpec({
  model: buffer,
  observers: { 'P and Q happen equally often, give or take one': balanced },
});
