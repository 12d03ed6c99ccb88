// Code that is not read may call a function that it is given before it returns.
import type { Call } from '../../../src/code/interpret/index.js';
import type { FunctionCode } from '../../../src/code/ir/ir.js';
import { isInLibrary, lastName, type Syntax, walk } from '../../../src/code/ir/syntax.js';

const REGISTERS =
  /^_*(on|once|off|(on|add|remove|prepend|register|set|listen|watch|observe|use)([A-Z]\w*)?|(un)?subscribe|push)$/;
const RUNS =
  /^(with|run|try|do)([A-Z]|$)|Sync$|^(acquire|act|batch|exclusive|guard|lock|measure|synchronized?|transact(ion)?|untrack)$/;

/** Whether a call, such as `withLock`, is there to run what it is given. */
export const isRunner = (node: Syntax): boolean => node.type === 'CallExpression' && RUNS.test(lastName(node));

/** Whether a function is there to give a value, as a predicate or a key function is. */
function givesAValue({ syntax }: FunctionCode): boolean {
  if (!syntax || syntax.async) return false;
  if (syntax.body.type !== 'BlockStatement') return !/^(Call|Assignment|Chain|Unary)Expression$/.test(syntax.body.type);
  let gives = false;
  walk(syntax.body, (node) => {
    gives ||= node.type === 'ReturnStatement' && !!node.argument && node.argument.type !== 'CallExpression';
    return !node.type.includes('Function');
  });
  return gives;
}

/** Whether the step does more once the call has returned. If not, calling back at once is like doing it next. */
function doesMoreAfter({ instruction, frame }: Pick<Call, 'instruction' | 'frame'>): boolean {
  if (!instruction || !frame.code) return false;
  const { instructions } = frame.code.body();
  const later = instructions.slice(instructions.indexOf(instruction) + 1);
  const ends = later.findIndex(({ op }) => op === 'return');
  const isStraight = !later.slice(0, ends).some(({ op }) => op === 'branch' || op === 'jump' || op === 'next');
  const acts = (isStraight ? later.slice(0, ends) : later).some(({ op }) =>
    ['get', 'set', 'load', 'store', 'setOuter', 'call', 'repeat'].includes(op),
  );
  return (acts && !isInLibrary(instruction.node)) || (!!frame.call && doesMoreAfter(frame.call));
}

/** It is not explored for a registration, nor where the call gives back a handle on work that has only begun. */
export function mayCallAtOnce(call: Call, code: FunctionCode, hasTopic: boolean): boolean {
  if (call.node.type !== 'CallExpression' || !call.isWritten) return false;
  for (let frame: Call['frame'] | undefined = call.frame; frame; frame = frame.call?.frame)
    if (frame.code === code) return false;
  if (isRunner(call.node)) return true;
  if (hasTopic || REGISTERS.test(lastName(call.node))) return false;
  return (call.use === 'statement' || givesAValue(code)) && doesMoreAfter(call);
}
