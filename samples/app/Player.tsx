import './player.css';
import { useMachine } from '@xstate/react';
import { setup } from 'xstate';
import { transport } from './transport';

const player = setup({
  guards: { isLive: () => location.hash === '#live' },
}).createMachine({
  initial: 'stopped',
  states: {
    stopped: { on: { PLAY: 'playing' } },
    playing: { on: { ...transport, STALL: [{ guard: 'isLive', target: 'lost' }, { target: 'paused' }] } },
    paused: { on: { ...transport, PLAY: 'playing' } },
    buffering: { on: { READY: 'playing' } },
    lost: {},
  },
});

export function Player() {
  const [snapshot, send] = useMachine(player);
  return (
    <button type="button" onClick={() => send({ type: 'PLAY' })}>
      {snapshot.value}
    </button>
  );
}
