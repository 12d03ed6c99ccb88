import { isUnknown, type Unknown } from '../../../../src/automaton/unknown.js';
import { reachable } from '../../../../src/code/live/containers.js';
import { hostFunction, restOf, type UserFunction } from '../../../../src/code/live/index.js';
import { textOfFunction } from '../../../../src/code/live/outer/function-text.js';
import { codeOfStandIn } from '../../../../src/code/live/stand-ins.js';
import type { BuiltInAction } from '../../chart/internals.js';
import { isBuiltInAction } from '../../chart/internals.js';
import { Crash } from '../signals.js';
import { Call } from './call.js';
import { evaluateGuard } from './guards.js';
import type { CallScope } from './scope.js';

type Options = { id?: unknown; delay?: unknown } | undefined;

const builtIn = (type: string, fields: object): BuiltInAction => ({ ...fields, type: `xstate.${type}`, resolve: true });

const sendTo = (to: unknown, event: unknown, options: Options) => builtIn('sendTo', { ...timing(options), to, event });

const unknownPart = (options: object): Unknown | undefined => (isUnknown(options) ? options : restOf(options));

/** Options that are unknown as a whole give an unknown id and delay. */
function timing(options: Options): object {
  const unknown = options && unknownPart(options);
  return { id: options?.id ?? unknown, delay: options?.delay ?? unknown };
}

/** XState's `enqueue`, which fills a list with actions like those of the creators of the same names. */
function enqueuer(actions: unknown[]): unknown {
  const add = (action: unknown) => void actions.push(action);
  const methods = {
    assign: (assignment: unknown) => add(builtIn('assign', { assignment })),
    cancel: (sendId: unknown) => add(builtIn('cancel', { sendId })),
    raise: (event: unknown, options: Options) => add(builtIn('raise', { ...timing(options), event })),
    sendTo: (to: unknown, event: unknown, options: Options) => add(sendTo(to, event, options)),
    sendParent: (event: unknown, options: Options) => add(sendTo('#_parent', event, options)),
    spawnChild: (src: unknown, options?: object) => {
      const unknown = options && unknownPart(options);
      add(builtIn('spawnChild', { id: unknown, input: unknown, ...options, src }));
    },
    stopChild: (actorRef: unknown) => add(builtIn('stopChild', { actorRef })),
    emit: (event: unknown) => add(builtIn('emit', { event })),
  };
  const commands = Object.entries(methods).map(([name, method]) => [name, hostFunction('command', method)]);
  return Object.assign(hostFunction('command', add), Object.fromEntries(commands));
}

const isCapturing = (action: unknown): boolean =>
  typeof action === 'function' &&
  !isBuiltInAction(action) &&
  !codeOfStandIn(action) &&
  textOfFunction(action)?.uses.length !== 0;

/** The actions that an `enqueueActions` callback asks for. */
export function collectActions(
  scope: CallScope,
  collect: unknown,
  params: unknown,
  name: string | undefined,
): unknown[] {
  const { actor } = scope;
  const { run } = actor;
  const culprit = name === undefined ? 'An enqueueActions' : `The action ${name}`;
  if (typeof collect !== 'function') throw new Crash(new Error('it has no function'), scope.site, culprit);
  const actions: unknown[] = [];
  const check = hostFunction(
    'request',
    run.guarded((guard: unknown) => evaluateGuard(scope, guard)),
  );
  const extras = { ...actor.extras, enqueue: enqueuer(actions), check };
  const call = new Call(scope, { culprit, to: 'behaviour', gives: 'nothing', extras }, collect as UserFunction, params);
  call.result();
  // A custom action is read with what it has captured, which only the interpreter keeps track of.
  if (actions.some(isCapturing)) {
    actions.length = 0;
    call.result({ mayRun: false });
  }
  run.noteUnknownsIn(actions);
  // What steady code has made sees nothing new, and need not be looked at again in each step.
  const { surroundings } = actor.system;
  if (surroundings.isSteady(collect))
    for (const made of reachable(actions)) if (typeof made === 'function') surroundings.trust(made);
  return actions;
}
