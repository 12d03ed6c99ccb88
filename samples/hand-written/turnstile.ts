type State = 'locked' | 'unlocked' | 'alarm';
type Event = { type: 'COIN'; value: number } | { type: 'PUSH' } | { type: 'RESET' };

declare function isEnough(value: number): boolean;
declare function refund(): void;

export function turnstile(state: State = 'locked', event: Event): State {
  switch (state) {
    case 'locked':
      if (event.type === 'PUSH') return 'alarm';
      if (event.type === 'COIN' && isEnough(event.value)) return 'unlocked';
      break;
    case 'unlocked':
      if (event.type === 'PUSH') return 'locked';
      break;
    case 'alarm':
      if (event.type === 'RESET') return 'locked';
      break;
  }
  if (event.type === 'COIN') refund();
  return state;
}
