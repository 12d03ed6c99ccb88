import {
  asOneObject,
  expressionOf,
  field,
  isAbsent,
  keyOf,
  known,
  listed,
  type Member,
  optionsOf,
  truthOf,
} from '../read/written.js';
import type { DraftInvoke, DraftState } from './draft.js';
import { logicOf, openLogic } from './logics.js';
import type { Reading } from './reading.js';
import { readTransitions } from './transitions.js';

/** Unless it `isSure` to be invoked, nothing says that the actor will ever do anything. */
function readInvoke(reading: Reading, state: DraftState, given: Member, isSure: boolean): DraftInvoke[] {
  const { at } = given;
  const invoke = given.value();
  const anonymous = `${state.key || 'root'}_actor`;
  if (invoke.kind === 'choice' || invoke.kind === 'array') return readInvokes(reading, state, given, isSure);
  if (truthOf(invoke) === false) return [];
  if (invoke.kind !== 'object' && invoke.kind !== 'machine') {
    reading.unresolved('what is invoked', at, state);
    return [];
  }
  for (const hole of invoke.kind === 'object' ? invoke.holes : [])
    reading.unresolved('a part of the invoke', hole.at, state);
  const part = (key: string) => (isAbsent(field(invoke, key)?.value()) ? undefined : field(invoke, key));
  const source = invoke.kind === 'machine' ? given : part('src');
  const name = keyOf(source?.value()) ?? keyOf(field(asOneObject((source ?? given).value()), 'type')?.value());
  const written = (name === undefined ? source : reading.table('actors').get(name))?.value();
  const handlers = ['onDone', 'onError', 'onSnapshot'].flatMap((key) => {
    const own = part(key);
    return own ? [{ key, at: own.at, transitions: readTransitions(reading, state, own, false) }] : [];
  });
  const id = keyOf(part('id')?.value());
  const [input, systemId] = [part(reading.version === 4 ? 'data' : 'input')?.value(), part('systemId')?.value()];
  const use = {
    isAwaited: part('onDone') !== undefined || reading.awaited.has(id),
    takesInput: reading.version === 4 && input !== undefined,
    isForwardedTo: (part('autoForward') ?? part('forward')) !== undefined,
  };
  const code = source && expressionOf(source);
  const keepsInput = input && reading.around.detail !== 'states';
  return [
    {
      at,
      id,
      name: name ?? (code?.type === 'Identifier' ? code.name : anonymous),
      logic: isSure ? logicOf(reading, written, use) : openLogic(),
      input: keepsInput ? reading.real(input, '$fields4') : undefined,
      systemId: systemId && reading.around.real(systemId.raw),
      handlers,
    },
  ];
}

export function readInvokes(
  reading: Reading,
  state: DraftState,
  given: Member | undefined,
  isSure = true,
): DraftInvoke[] {
  const value = given?.value();
  if (!given || !value) return [];
  if (value.kind !== 'choice')
    return listed(given).flatMap((one) => readInvoke(reading, state, one, isSure && !one.many));
  const merged = asOneObject(value);
  // Those with one id would be one actor.
  const ids = optionsOf(value).flatMap((one) => keyOf(field(one, 'id')?.value()) ?? []);
  if (new Set(ids).size < ids.length) return readInvoke(reading, state, known(merged, given.at), false);
  return optionsOf(value).flatMap((one) => readInvoke(reading, state, known(one, given.at), false));
}
