// Backward data flow to a fixpoint. Dead registers neither keep two paths apart nor outlive an `await`.
import { type Instruction, type Label, NO_REGISTER, PROMISE, type Register } from './ir.js';

const bits: bigint[] = [];

function bit(register: Register): bigint {
  if (register === NO_REGISTER) return 0n;
  bits[register] ??= 1n << BigInt(register);
  return bits[register];
}

export const isLive = (live: bigint, register: Register): boolean => (live & bit(register)) !== 0n;

export function liveRegisters(instructions: readonly Instruction[]): bigint[] {
  const live = new Array<bigint>(instructions.length + 1).fill(0n);
  const reads = instructions.map(({ args }) => args.reduce((bits, arg) => bits | bit(arg), bit(PROMISE)));
  for (let isChanging = true; isChanging; ) {
    isChanging = false;
    for (let at = instructions.length - 1; at >= 0; at--) {
      const instruction = instructions[at]!;
      const { op, handler } = instruction;
      const ends = op === 'jump' || op === 'repeat' || op === 'return' || op === 'throw';
      let now = reads[at]! | (ends ? 0n : live[at + 1]! & ~bit(instruction.to));
      const { target } = instruction as { target?: Label };
      if (target) now |= live[target.at]!;
      if (handler) now |= live[handler.label.at]! & ~bit(handler.register);
      isChanging ||= now !== live[at];
      live[at] = now;
    }
  }
  return live;
}
