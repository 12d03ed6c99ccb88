import { messageOf } from '../../../../src/automaton/errors.js';
import { mayTake } from '../../../../src/code/live/function-code.js';
import { hostFunction, type UserFunction } from '../../../../src/code/live/index.js';
import { Actor, NOT_RUN } from '../actors/actor.js';
import { MachineActor } from '../actors/machine-actor.js';
import { Call } from './call.js';
import { AT_START } from './conducts.js';
import { readEffects } from './custom-action.js';
import type { CallScope } from './scope.js';

/** The body has started, and its listeners have had any events before this one. */
const ON_EVENT = `(later, body, args, event) => {
  const listeners = [];
  later(() => {
    body({ ...args, receive: (listener) => { listeners.push(listener); } });
    while ($unknown()) for (const listener of listeners) try { listener($unknown()); } catch {}
  });
  for (const listener of listeners) listener(event);
}`;

/** A reducer's state may hold parts of its input, which any later event may change. */
const REDUCER_AT_START = `(later, reduce, scope, initial) => {
  let state = typeof initial === 'function' ? initial({ input: scope.input }) : initial;
  later(() => { while ($unknown()) try { state = reduce(state, $unknown(), scope); } catch {} });
}`;
const REDUCER_ON_EVENT = '(later, reduce, scope, event) => { reduce(scope.input, event, scope); }';

/**
 * Reads what the function of a promise, a callback or a reducer does at once, as it starts or as it is sent an event. What it sends
 * later comes like any event from outside.
 */
function readBody(
  scope: CallScope,
  child: Actor,
  body: UserFunction,
  given: { input: unknown; event?: unknown },
): void {
  const { actor: parent, site } = scope;
  const { kind, name } = child.identity;
  const isStart = !('event' in given);
  const isReducer = kind === 'reducer';
  if (parent.system.guardsAreFree) return;
  const culprit = `The actor ${name}`;
  if (!isReducer) {
    if (!isStart && !mayTake(body, 'receive')) return;
    const { acts, writes, throws, sendsThroughState, isTooMuch } = parent.system.conducts.ofBody(body);
    if (isTooMuch) parent.system.notes.trusted.add(culprit);
    if (isTooMuch || !(acts || writes || sendsThroughState || (throws && kind === 'callback'))) return;
  }
  const sendBack = hostFunction(
    'command',
    (event: unknown) => void parent.run.outbox.push([parent.ref, event]),
    (event) => parent.system.mail.release(parent.component, event),
  );
  const extras = {
    input: given.input,
    self: child.ref,
    system: parent.system.registry,
    sendBack,
    emit: IGNORE,
    signal: NOT_RUN,
  };
  const call = new Call(scope, { culprit, to: 'nowhere', extras, makesContext: true }, body, undefined);
  const [atStart, onEvent] = isReducer ? [REDUCER_AT_START, REDUCER_ON_EVENT] : [AT_START, ON_EVENT];
  // Only a closure of the logic has it.
  const initial = () => parent.system.surroundings.variable(Object(child.logic).getInitialSnapshot, 'initialContext');
  const thrown = readEffects(call, {
    driver: isStart ? atStart : onEvent,
    args: [['', extras], isReducer && isStart ? ['state', initial()] : ['event', given.event]],
  });
  if (!thrown || kind === 'promise') return;
  const place = { subject: parent.subjectOf(site), locate: site.locate };
  child.dieOf(thrown.error, { kind: 'crash', cause: 'throw', culprit, thrown: messageOf(thrown.error), ...place });
}

const IGNORE = () => {};

/** A promise, a callback or another logic that is not a machine. */
export class BodyActor extends Actor {
  private input: unknown = NOT_RUN;

  override enter(input: unknown): void {
    this.input = input;
  }

  protected override startChildren(): void {
    this.read({ input: this.input });
  }

  protected override handle(event: unknown): void {
    if (this.identity.kind !== 'promise') this.read({ input: NOT_RUN, event });
    this.update();
  }

  private read(given: { input: unknown; event?: unknown }): void {
    const { parent, body, identity } = this;
    if (body && parent instanceof MachineActor)
      readBody({ actor: parent, event: undefined, site: identity.site! }, this, body as UserFunction, given);
  }
}
