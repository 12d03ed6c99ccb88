import { findingKind } from '../kind.js';

export const outlivesStop = findingKind({
  name: 'outlives-stop',
  level: 'warning',
  summary: 'A timer, promise or callback from before a stop moves the machine on or opens something after it',
  cause: 'subject',
  rule: (evidence) => evidence.inSource('outlives-stop'),
  sentence: ({ subject, stop, effect }) =>
    `${subject} can still come after ${stop}, and then ${
      'opens' in effect ? `opens ${effect.opens} again` : `moves the machine to ${effect.movesTo}`
    }, so ${stop} seems not to work. Cancel it in ${stop}, or test the state when it comes.`,
});
