// Actor logic, as the stepper takes it. A body is only ever read.
import { cached, lazyPackage, once } from '../../../../src/automaton/lazy.js';
import { Ref } from '../../../../src/code/interpret/index.js';
import { lastName, walk } from '../../../../src/code/ir/syntax.js';
import { optionsOf, type Written } from '../read/written.js';
import type { Reading } from './reading.js';

const CREATORS = ['fromPromise', 'fromCallback', 'fromObservable', 'fromEventObservable', 'fromTransition'] as const;
type Creator = (typeof CREATORS)[number];

const xstate = lazyPackage<Record<Creator, (...args: unknown[]) => object>>('xstate5');

/** A bound function has no code that could be read. */
const unknownBody = (() => {}).bind(undefined);

/** An observable is the logic of which least is taken for granted: it may finish or fail, or go on for ever. */
export const openLogic = once(() => xstate().fromObservable(unknownBody));

export const isLogic = (creator: string): creator is Creator => CREATORS.includes(creator as Creator);

export const logicMadeBy = (creator: Creator, body: unknown, initial?: unknown): object =>
  xstate()[creator](typeof body === 'function' ? body : unknownBody, initial);

function isStream({ node }: Written): boolean {
  let pipes = false;
  walk(node, (part) => {
    pipes ||= part.type === 'CallExpression' && lastName(part) === 'pipe';
  });
  return pipes;
}

/** How an invoke uses its logic. */
export interface Use {
  isAwaited: boolean;
  /** Whether a child machine of XState 4 gets its context from `data`. */
  takesInput: boolean;
  /** Whether it gets events that the stepper would not send it. */
  isForwardedTo: boolean;
}

/** An XState 4 service is a function that returns a promise, a callback, an observable or a machine. */
function logicOfService(reading: Reading, service: Written, use: Use): unknown {
  const { around } = reading;
  const made = (creator: Creator) =>
    cached(
      cached(reading.services, service.raw, () => new Map()),
      creator,
      () => logicMadeBy(creator, around.real(around.apply(`$${creator}4`, service.raw))),
    );
  if (service.raw instanceof Ref && service.raw.site.details.code?.isAsync) return made('fromPromise');
  const result = around.written(around.apply('$resultOf', service.raw), service.node);
  if (result.kind === 'machine') return logicOf(reading, result, use);
  const results = optionsOf(result);
  if (!use.isAwaited && results.every(({ kind }) => kind === 'function')) return made('fromCallback');
  const isPromise = ({ raw }: Written) => raw instanceof Ref && raw.kind === 'promise';
  const isPresumed = use.isAwaited && !isStream(service) && results.every(({ kind }) => kind === 'unknown');
  return isPresumed || results.every(isPromise) ? made('fromPromise') : openLogic();
}

export function logicOf(reading: Reading, logic: Written | undefined, use: Use): unknown {
  if (logic?.kind === 'function' && reading.version === 4) return logicOfService(reading, logic, use);
  if (logic?.kind === 'machine')
    return (!use.isForwardedTo && reading.around.child(logic, use.takesInput)) || openLogic();
  if (logic?.kind === 'choice' && logic.options.every((one) => one.kind === 'built' && one.creator === 'fromPromise'))
    return logicMadeBy('fromPromise', undefined);
  // Logic that cannot finish, under an `onDone`, is a placeholder for what will be provided.
  if (logic?.kind !== 'built' || !isLogic(logic.creator) || (logic.creator === 'fromCallback' && use.isAwaited))
    return openLogic();
  return reading.around.real(logic.raw);
}
