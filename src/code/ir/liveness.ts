// Backward data flow to a fixpoint. Dead registers neither keep two paths apart nor outlive an `await`.
import { type Instruction, NO_REGISTER, PROMISE, type Register } from './ir.js';

const bit = (register: Register) => (register === NO_REGISTER ? 0n : 1n << BigInt(register));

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
      if ('target' in instruction) now |= live[instruction.target.at]!;
      if (handler) now |= live[handler.label.at]! & ~bit(handler.register);
      isChanging ||= now !== live[at];
      live[at] = now;
    }
  }
  return live;
}
