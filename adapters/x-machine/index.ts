import type { XMachineDefinition } from './definition.js';

export type { XMachineDefinition };

/** Adds types to an X-machine: the functions take theirs from `memory` and `events`. */
export function xMachine<Memory extends object, const Event extends { type: string }, FunctionName extends string>(
  definition: Omit<XMachineDefinition<Memory, Event, FunctionName>, 'kind'> & { kind?: 'x-machine' },
): XMachineDefinition<Memory, Event, FunctionName> {
  return { ...definition, kind: 'x-machine' };
}
