import { cached } from '../../automaton/lazy.js';
import { type Command, type Order, readByParts, type Structure, writtenBy } from '../../automaton/structure.js';

/** The sets of variables that some command ties together. */
function ties(commands: readonly Command[]): number[][] {
  const distinct = new Map<string, number[]>();
  for (const command of commands) {
    const tied = [...new Set([...writtenBy(command), ...readByParts(command.parts).variables])].sort((a, b) => a - b);
    if (tied.length > 1) distinct.set(tied.join(), tied);
  }
  return [...distinct.values()];
}

/** Always goes on with the variable that is tied most closely to those placed, the latest counting most. */
function byCloseness(count: number, tied: readonly number[][]): number[] {
  const tiesOf = Array.from({ length: count }, (): number[][] => []);
  for (const tie of tied) for (const variable of tie) tiesOf[variable]!.push(tie);
  const pull = new Float64Array(count);
  const waiting = new Set(pull.keys());
  const order: number[] = [];
  while (waiting.size > 0) {
    const next = [...waiting].reduce((best, each) => (pull[each]! > pull[best]! ? each : best));
    waiting.delete(next);
    order.push(next);
    for (const variable of waiting) pull[variable]! *= 0.9;
    for (const tie of tiesOf[next]!) for (const variable of tie) pull[variable]! += 1 / tie.length;
  }
  return order;
}

function totalSpan(order: readonly number[], tied: readonly number[][]): number {
  const places = new Map(order.map((variable, place) => [variable, place]));
  const spanOf = (tie: readonly number[]) => {
    const own = tie.map((variable) => places.get(variable)!);
    return Math.max(...own) - Math.min(...own);
  };
  return tied.reduce((sum, tie) => sum + spanOf(tie), 0);
}

/** An input belongs with the variable of the simplest part that reads it. */
function homesOfInputs(commands: readonly Command[], order: readonly number[]): Map<string, number | undefined> {
  const parts = commands
    .flatMap((command) => (readByParts(command.parts).inputs.size > 0 ? command.parts : []))
    .map((part) => ({ variable: part.variable, ...readByParts([part]) }))
    .sort((a, b) => a.inputs.size + a.variables.size - b.inputs.size - b.variables.size);
  const homes = new Map<string, number | undefined>();
  for (const { variable, variables, inputs } of parts) {
    for (const name of inputs) cached(homes, name, () => variable ?? order.findLast((each) => variables.has(each)));
  }
  return homes;
}

/** Variables (by index) that talk to each other come close together, and an input (by name) just before what it decides. */
export function structuralOrder({ variables, commands }: Pick<Structure, 'variables' | 'commands'>): Order {
  const tied = ties(commands);
  const [written, close] = [[...variables.keys()], byCloseness(variables.length, tied)];
  const order = totalSpan(close, tied) < totalSpan(written, tied) ? close : written;

  const homes = homesOfInputs(commands, order);
  return order.flatMap((variable) => [...[...homes.keys()].filter((name) => homes.get(name) === variable), variable]);
}
