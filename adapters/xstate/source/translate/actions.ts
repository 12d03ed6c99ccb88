import { Unknown } from '../../../../src/automaton/unknown.js';
import { textOf } from '../../../../src/code/ir/syntax.js';
import { comesFromAnAction } from '../read/project.js';
import { type Built, expressionOf, field, keyOf, known, type Member, type Written } from '../read/written.js';
import { type Action, branch } from './draft.js';
import { sidesOf } from './guards.js';
import type { Reading } from './reading.js';

const plain = (action: unknown): Action[] => [{ kind: 'plain', action }];

/** What is not in sight may be an assign. */
export const UNSEEN_ACTION = {
  type: 'xstate.assign',
  resolve: true,
  assignment: new Unknown('may be assigned by an action whose code is out of sight'),
};

function readBuilt(reading: Reading, built: Built): Action[] {
  const { around, version } = reading;
  reading.raises ||= !/^(assign|cancel|log|emit)$/.test(built.creator);
  if (!built.members.has('resolve')) return reading.unfollowed('the action', built.node, false);
  const adapted = version === 4 ? around.apply('$action4', built.raw) : built.raw;
  return plain(around.real(around.detail === 'states' ? around.apply('$withoutMemory', adapted) : adapted));
}

/** An action from outside the project's text is taken to raise nothing, unless it was made of one of XState's. */
function unseen(reading: Reading, action: Member, name: string | undefined): Action[] {
  if (comesFromAnAction(action.value().raw)) return reading.unfollowed('the action', action.at, false);
  const code = expressionOf(action);
  const shown = name ?? textOf(code, 40);
  if (!reading.unseenActions.has(shown)) reading.unseenActions.set(shown, action.at);
  const isFree = name === undefined && code.type === 'Identifier' && !reading.table('actions').has(shown);
  return plain(isFree ? shown : UNSEEN_ACTION);
}

function readNamed(reading: Reading, reference: Member, name: string): Action[] {
  if (reading.version === 4 && /^xstate\.(raise|send|cancel|choose|pure|assign)$/.test(name))
    return reading.unfollowed('the action', reference.at, false);
  const { unseenActions, around } = reading;
  if (!reading.table('actions').has(name) && !unseenActions.has(name)) unseenActions.set(name, reference.at);
  const value = reference.value();
  const params = reading.version === 5 ? field(value, 'params') : undefined;
  if (value.kind === 'object' && value.holes.length > 0) return plain({ type: name, params: UNSEEN_ACTION.assignment });
  return plain(params ? { type: name, params: around.real(params.value().raw) } : name);
}

/** `name` is set for the implementation of a name. */
export function readActions(reading: Reading, action: Member | undefined, name?: string): Action[] {
  if (!action) return [];
  return reading.nested(action.at, () => {
    const value = action.value();
    const read = (part: Written) => readActions(reading, known(part, action.at), name);
    switch (value.kind) {
      case 'primitive': {
        const text = keyOf(value);
        return text && text !== name ? readNamed(reading, action, text) : [];
      }
      case 'array':
        return value.items.flatMap((item) =>
          item.many && item.value().kind !== 'unknown'
            ? reading.unfollowed('the actions', item.at, false)
            : readActions(reading, item, name),
        );
      case 'choice':
        return sidesOf(value).reduceRight<Action[] | undefined>(
          (otherwise, { guard, side }) => (otherwise ? branch(guard, read(side), otherwise) : read(side)),
          undefined,
        )!;
      case 'built':
        return readBuilt(reading, value);
      case 'function':
        return plain(reading.real(value, '$action4'));
      case 'object': {
        const [type, exec] = [keyOf(field(value, 'type')?.value()), field(value, 'exec')];
        if (exec && reading.version === 4) return read(exec.value());
        return type === undefined
          ? unseen(reading, action, name)
          : type === name
            ? []
            : readNamed(reading, action, type);
      }
      default:
        return unseen(reading, action, name);
    }
  });
}
