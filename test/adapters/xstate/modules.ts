// Machines as scripts of their own, since kripkit reads the script that a function comes from.
import path from 'node:path';
import { runInThisContext } from 'node:vm';
import * as xstate from 'xstate';

const NAMES = 'assertEvent, assign, createMachine, enqueueActions, fromCallback, fromTransition';
let count = 0;

/** Gives a function that runs the text afresh, and returns its `machine`. */
export function moduleOf(text: string): () => xstate.AnyStateMachine {
  const filename = path.resolve(`/project/machine-${count++}.js`);
  const script = `'use strict'; (({ ${NAMES} }) => {\n${text}\nreturn machine; })`;
  const load = runInThisContext(script, { filename });
  return () => load(xstate);
}

export const sourceOf = (text: string) => ({ 'main.ts': `import { ${NAMES} } from 'xstate';\n${text}` });

/** The snapshots of a real actor, at the start and after each event. */
export function realRun(machine, events: readonly object[]) {
  const actor = xstate.createActor(machine);
  actor.subscribe({ error() {} });
  actor.start();
  const seen = () => {
    const { value, status, context } = actor.getSnapshot();
    return { value, status, n: context.n };
  };
  const run = [seen()];
  for (const event of events) {
    if (run.at(-1).status !== 'active') break;
    actor.send(event as never);
    run.push(seen());
  }
  actor.stop();
  return run;
}
