/** What a processing function gives where it applies. */
interface FunctionResult<Memory> {
  memory: Memory;
  /** Read in formulas as `action(…)`. */
  output?: string | readonly string[] | undefined;
}

export interface XMachineDefinition<
  Memory extends object = object,
  Event extends { type: string } = { type: string },
  FunctionName extends string = string,
> {
  kind: 'x-machine';
  name?: string | undefined;
  description?: string | undefined;
  initial: string;
  /** Without it, the states are those that `initial` and the transitions name. */
  states?: readonly string[] | undefined;
  /** A label only: the machine may go on. */
  final?: readonly string[] | undefined;
  /** The initial memory. Read in formulas as `context.…`. */
  memory: Memory;
  /** Every input symbol. */
  events: readonly Event[];
  /** Outputs that formulas may name although no run gives them. */
  outputs?: readonly string[] | undefined;
  /** Each returns undefined where it does not apply, and must not change its arguments. */
  functions: Readonly<
    Record<
      FunctionName,
      (memory: NoInfer<Memory>, event: NoInfer<Event>) => FunctionResult<NoInfer<Memory>> | undefined
    >
  >;
  transitions: readonly { from: string; fn: NoInfer<FunctionName>; to: string; description?: string | undefined }[];
}
