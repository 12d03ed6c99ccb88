import { createMachine, sendParent, sendTo } from 'xstate';

const cook = createMachine({
  initial: 'idle',
  states: {
    idle: { on: { COOK: 'cooking' } },
    cooking: { after: { 5000: { target: 'cleaning', actions: sendParent({ type: 'READY' }) } } },
    cleaning: { after: { 1000: 'idle' } },
  },
});

const kitchen = createMachine({
  id: 'kitchen',
  initial: 'open',
  invoke: { id: 'cook', src: cook },
  states: {
    open: { on: { ORDER: { target: 'waiting', actions: sendTo('cook', { type: 'COOK' }) } } },
    waiting: { on: { READY: 'open' } },
  },
});

// Only the cook says READY.
export default { model: kitchen, events: { READY: [] } };
