import { assign, fromPromise, setup } from 'xstate';

export const search = setup({ actors: { find: fromPromise(async () => ['a result']) } }).createMachine({
  id: 'search',
  context: { tries: 0 },
  initial: 'idle',
  states: {
    idle: { on: { KEY: 'typing' } },
    typing: { after: { 300: 'busy' }, on: { KEY: { target: 'typing', reenter: true } } },
    busy: {
      entry: assign({ tries: 0 }),
      initial: 'asking',
      states: {
        asking: { invoke: { src: 'find', onDone: '#search.idle', onError: 'pausing' }, after: { 5000: 'pausing' } },
        pausing: {
          entry: assign({ tries: ({ context }) => context.tries + 1 }),
          always: { guard: ({ context }) => context.tries === 3, target: '#search.idle' },
          after: { 1000: 'asking' },
        },
      },
    },
  },
});
