import type { Node } from 'ts-morph';
import { spelling } from '../../../../src/code/project/index.js';
import { ObjectBuilder } from '../evaluate/collections.js';
import {
  type Built,
  excerptOf,
  field,
  isAbsent,
  keyOf,
  known,
  listed,
  type Member,
  primitive,
  unknown,
  type Value,
} from '../evaluate/value.js';
import { type Action, branch, type Delay } from './draft.js';
import { readEnqueued } from './enqueued.js';
import { conditionOf, expressionOf, readGuard } from './guards.js';
import { placeOf, type Reading } from './reading.js';
import { mayWrite } from './suspected-writes.js';

/** The creators of actions that steer the chart. */
const STEERING = /\b(raise|send|sendTo|cancel|enqueueActions|choose|pure)\s*[(<]/;

/** A name's length is recorded if it is known. Any other delay is named by its text, and its length stays open. */
export function readDelay(reading: Reading, value: Value, written: Node): Delay {
  const key = keyOf(value);
  if (key === undefined) return excerptOf(written).replaceAll('.', ' ');
  if (!Number.isNaN(Number(key))) return Number(key);
  const length = reading.implementation('delays', key)?.value();
  if (length?.kind === 'primitive' && typeof length.value === 'number') reading.delays.set(key, length.value);
  return key;
}

/** An argument that may be given as a function of the context, the event and the parameters. */
function resolved(reading: Reading, given: Member | undefined, parameters?: Member): Value | undefined {
  const value = given?.value();
  if (value?.kind !== 'function') return value;
  const open = known(unknown(value.node));
  return reading.evaluator.apply(value, [open, parameters ?? open, open], value.node);
}

function readRaise(
  reading: Reading,
  at: Node,
  event: Value | undefined,
  options: Value | undefined,
  defaultId: boolean,
): Action[] {
  if (event?.kind === 'choice') {
    const side = (one: Value) => reading.nested(at, () => readRaise(reading, at, one, options, defaultId));
    if (isAbsent(event.yes) || isAbsent(event.no)) return side(isAbsent(event.no) ? event.yes : event.no);
    return branch(conditionOf(event), side(event.yes), side(event.no));
  }
  const tag = field(event, 'type');
  if (tag?.value().kind === 'choice') return readRaise(reading, at, tag.value(), options, defaultId);
  const isReplaced = event?.kind === 'object' && event.holes.some((hole) => !tag || hole.at.getPos() > tag.at.getPos());
  const type = isReplaced ? undefined : keyOf(tag?.value() ?? event);
  const [wait, name] = ['delay', 'id']
    .map((key) => field(options, key))
    .map((one) => (isAbsent(one?.value()) ? undefined : one));
  const id = name ? keyOf(name.value()) : defaultId ? type : undefined;
  const hasOptions = isAbsent(options) || (options?.kind === 'object' && !options.holes.length);
  if (type === undefined || !hasOptions || (wait && name && id === undefined)) {
    reading.unresolved('the event that is raised', at);
    return [];
  }
  reading.raises ||= !wait;
  return [
    { kind: 'raise', event: type, ...(wait && { delay: readDelay(reading, wait.value(), expressionOf(wait)), id }) },
  ];
}

/** XState 4's `choose`: the actions of the first branch whose guard holds. */
function readChoose(reading: Reading, { node, args }: Built): Action[] {
  return listed(args[0]).reduceRight<Action[]>((otherwise, one) => {
    const value = one.value();
    if (value.kind !== 'object' || value.holes.length) reading.unresolved('a branch of choose', node);
    const guard = readGuard(reading, field(value, 'cond') ?? field(value, 'guard'));
    const actions = readActions(reading, field(value, 'actions'));
    return guard ? branch(guard, actions, otherwise) : actions;
  }, []);
}

function isSelf(reading: Reading, receiver: Member | undefined): boolean {
  const value = receiver?.value();
  if (value?.kind !== 'function') return receiver !== undefined && /(^|\.)self$/.test(expressionOf(receiver).getText());
  const self = primitive(value.node, '#_internal');
  const args = new ObjectBuilder();
  args.set(primitive(value.node, 'self'), known(self));
  return reading.evaluator.apply(value, [known(args.build(value.node))], value.node) === self;
}

export function readBuilt(reading: Reading, built: Built, parameters?: Member): Action[] {
  const { node, creator } = built;
  const [first, second, third] = built.args;
  const argument = (given: Member | undefined) => resolved(reading, given, parameters);
  switch (creator) {
    case 'raise':
      return readRaise(reading, node, argument(first), second?.value(), false);
    case 'send': {
      const receiver = field(second?.value(), 'to')?.value();
      const isOwn = isAbsent(receiver) || keyOf(receiver) === '#_internal';
      return isOwn ? readRaise(reading, node, argument(first), second?.value(), true) : [{ kind: 'effect' }];
    }
    case 'sendTo':
      if (keyOf(first?.value()) !== '#_internal' && !isSelf(reading, first)) return [{ kind: 'effect' }];
      return readRaise(reading, node, argument(second), third?.value(), false);
    case 'cancel': {
      const id = keyOf(argument(first));
      if (id === undefined) reading.unresolved('the timer that is cancelled', node);
      return id === undefined ? [] : [{ kind: 'cancel', id }];
    }
    case 'stop':
    case 'stopChild': {
      const id = keyOf(argument(first));
      if (id === undefined) reading.computedStops.add(placeOf(node));
      return [id === undefined ? { kind: 'assign' } : { kind: 'stop', id }];
    }
    case 'assign':
    case 'spawnChild':
      return [{ kind: 'assign' }];
    case 'choose':
      return readChoose(reading, built);
    case 'pure':
      return readAction(reading, known(argument(first) ?? unknown(node), node));
    case 'enqueueActions':
      return readEnqueued(reading, node, first?.value(), parameters, {
        actions: (given) => readActions(reading, given),
        built: (action) => readBuilt(reading, action),
      });
    default:
      return [{ kind: 'effect' }];
  }
}

/** A custom action that may change the context. One with a name says so by having no implementation. */
function assigning(reading: Reading, name: string | undefined): Action[] {
  if (name === undefined) return [{ kind: 'assign' }];
  reading.unimplemented.add(name);
  return [{ kind: 'effect', name }];
}

/** An action from outside the project's text is taken to raise nothing. One that is in it but not understood is a gap. */
function unseen(reading: Reading, action: Member, value: Value, name: string | undefined): Action[] {
  const code = expressionOf(action);
  const isOutside = value.kind === 'unknown' && value.origin !== undefined && !STEERING.test(code.getText());
  if (isOutside) reading.unseenActions.set(name ?? excerptOf(code, 40), action.at);
  else if (value.kind !== 'builtin') reading.unresolved('the action', action.at);
  const shown = name ?? spelling(code);
  return isOutside ? assigning(reading, shown) : [{ kind: 'effect', name: shown }];
}

function readNamed(reading: Reading, reference: Member, name: string): Action[] {
  const implementation = reading.implementation('actions', name);
  const isBuiltIn = reading.version === 4 && /^xstate\.(raise|send|cancel|choose|pure)$/.test(name);
  if (isBuiltIn) reading.unresolved('the action', reference.at);
  else if (!implementation && !reading.unseenActions.has(name)) reading.unseenActions.set(name, reference.at);
  if (!implementation) reading.unimplemented.add(name);
  const given = field(reference.value(), 'params');
  const parameters = given && known(resolved(reading, given)!, given.at);
  const inner = implementation ? readAction(reading, implementation, { name, parameters }) : [];
  return [{ kind: 'effect', name }, ...inner.filter((one) => one.kind !== 'effect' || (one.name ?? name) !== name)];
}

function readAction(
  reading: Reading,
  action: Member,
  use?: { name: string; parameters: Member | undefined },
): Action[] {
  return reading.nested(action.at, () => {
    const value = action.value();
    const name = keyOf(value) ?? keyOf(field(value, 'type')?.value());
    if (name !== undefined) return name === use?.name || name === '' ? [] : readNamed(reading, action, name);
    switch (value.kind) {
      case 'primitive':
        return [];
      case 'array':
        return value.items.flatMap((item) => readAction(reading, item, use));
      case 'choice': {
        const side = (one: Value) => readAction(reading, known(one, action.at), use);
        return branch(conditionOf(value), side(value.yes), side(value.no));
      }
      case 'built': {
        const actions = readBuilt(reading, value, use?.parameters);
        // A transition with no target counts as firing only if it has an action.
        return actions.length ? actions : [{ kind: 'effect' }];
      }
      case 'function': {
        const shown = use?.name ?? spelling(expressionOf(action));
        return mayWrite(value.node.getText()) ? assigning(reading, shown) : [{ kind: 'effect', name: shown }];
      }
      default:
        return unseen(reading, action, value, use?.name);
    }
  });
}

export function readActions(reading: Reading, actions: Member | undefined): Action[] {
  return actions ? readAction(reading, actions) : [];
}
