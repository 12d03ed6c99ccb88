import { spelling } from '../../../../src/code/project/index.js';
import { isAsync } from '../evaluate/functions.js';
import { field, keyOf, known, listed, type Member, optionsOf, unknown, type Value } from '../evaluate/value.js';
import type { DraftInvoke, DraftState } from './draft.js';
import { expressionOf } from './guards.js';
import type { Reading } from './reading.js';
import { readTransitions } from './transitions.js';

/** An XState 4 service is a function that returns a promise, a callback, an observable or a machine. */
function logicOfService(reading: Reading, service: Value, isAwaited: boolean): DraftInvoke['logic'] {
  if (isAsync(service.node)) return 'promise';
  const open = known(unknown(service.node));
  const results = optionsOf(reading.evaluator.apply(service, [open, open, open], service.node));
  if (!isAwaited) return results.every((result) => result.kind === 'function') ? 'callback' : 'open';
  const isStream = /\.pipe\(/.test(service.node.getText());
  return !isStream && results.every((result) => result.kind === 'unknown') ? 'promise' : 'open';
}

function logicOf(reading: Reading, logic: Value | undefined, isAwaited: boolean): DraftInvoke['logic'] {
  if (logic?.kind === 'function' && reading.version === 4) return logicOfService(reading, logic, isAwaited);
  if (logic?.kind !== 'built') return 'open';
  if (logic.creator === 'fromPromise') return 'promise';
  // Logic that cannot finish, under an `onDone`, is a placeholder for what will be provided.
  return logic.creator === 'fromCallback' && !isAwaited ? 'callback' : 'open';
}

function readInvoke(reading: Reading, state: DraftState, { at, value }: Member): DraftInvoke[] {
  const invoke = value();
  const anonymous = `${state.key || 'root'}_actor`;
  if (invoke.kind === 'machine') return [{ at, id: undefined, name: anonymous, logic: 'open', handlers: [] }];
  if (invoke.kind !== 'object') {
    reading.unresolved('what is invoked', at, state);
    return [];
  }
  for (const hole of invoke.holes) reading.unresolved('a part of the invoke', hole.at, state);
  const source = field(invoke, 'src');
  const name = keyOf(source?.value()) ?? keyOf(field(source?.value(), 'type')?.value());
  const logic = (name === undefined ? source : reading.implementation('actors', name))?.value();
  const handlers = ['onDone', 'onError', 'onSnapshot'].flatMap((key) => {
    const given = field(invoke, key);
    return given
      ? [{ key, at: given.at, transitions: readTransitions({ reading, state, scope: state }, given, false) }]
      : [];
  });
  return [
    {
      at,
      id: keyOf(field(invoke, 'id')?.value()),
      name: name ?? (source && spelling(expressionOf(source))) ?? anonymous,
      logic: logicOf(reading, logic, field(invoke, 'onDone') !== undefined),
      handlers,
    },
  ];
}

export function readInvokes(reading: Reading, state: DraftState, given: Member | undefined): DraftInvoke[] {
  return listed(given).flatMap((one) => readInvoke(reading, state, one));
}
