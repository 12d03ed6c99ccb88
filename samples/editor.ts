import { createMachine } from 'xstate';

export const editor = createMachine({
  id: 'editor',
  initial: 'editing',
  states: {
    editing: { on: { TYPE: 'editing', SAVE: 'saved' } },
    saved: { type: 'final' },
  },
});
