import { KripkitError } from '../../../../src/automaton/errors.js';
import { listSome } from '../../../../src/automaton/suggest.js';
import { placeOf } from '../../../../src/code/ir/syntax.js';
import { isParallel, statesOf } from '../../chart/tree.js';
import { markAsVersion4 } from '../../chart/version4.js';
import { field, truthOf, type WrittenMachine } from '../read/written.js';
import { ConfigWriter, namedActions } from './config.js';
import { readContext } from './context.js';
import { addState, branch, type DraftState, handlersOf, idOf, UNDECIDED_CHILD } from './draft.js';
import { inputAt } from './guards.js';
import { lineOf, Reading, type Surroundings } from './reading.js';
import { readState } from './states.js';
import { linkTargets } from './targets.js';
import { versionOf } from './version.js';

export interface Translation {
  writer: ConfigWriter;
  reading: Reading;
  notices: string[];
  /** The states that may have further steps. */
  gaps: { state: string; message: string }[];
  hasAddedStates: boolean;
  /** Whether XState 5 would take the same steps with the config. */
  isAsInVersion5: boolean;
}

function noticesOf({ gaps, unseenActions }: Reading): string[] {
  const unseen = Array.from(unseenActions, ([name, at]) => `${name} (${lineOf(at)})`);
  const assumption = `Actions whose code is out of sight are taken to raise no event: ${listSome(unseen)}.`;
  return [...Array.from(gaps.values(), ({ message }) => message), ...(unseen.length ? [assumption] : [])];
}

/** The name in XState 5 of an event of XState 4. One that no state or invoke is seen to cause stays an outside event. */
function eventOf(type: string, states: readonly DraftState[]): string {
  const [, kind, id] = /^(done\.invoke|error\.platform|done\.state)\.(.+)$/.exec(type) ?? [];
  if (kind === 'done.state') return states.some((state) => idOf(state) === id) ? `xstate.${type}` : type;
  const isInvoked = states.some(({ invokes }) => invokes.some((one) => id !== undefined && one.id === id));
  return isInvoked ? `xstate.${kind === 'done.invoke' ? 'done' : 'error'}.actor.${id}` : type;
}

/** A step may pass through a state without resting there, and then it is that step which may go further ways. */
function markPassages({ gaps, raises }: Reading): void {
  for (const [at, { states }] of gaps) {
    for (const state of states) {
      const mayBePassed = raises || statesOf(state).some(({ own }) => own.length > 0);
      if (state.parent && mayBePassed) state.entry.push(...branch(inputAt(at, at), [{ kind: 'gap' }], []));
    }
  }
}

/** Whether a state only ever goes to a sibling, on a plain event that no region below it competes for. */
function isPlain(state: DraftState): boolean {
  const handlers = handlersOf(state);
  const targets = handlers.flatMap(({ transitions }) => transitions.flatMap((one) => one.targets));
  return (
    state.own.length + state.invokes.length === 0 &&
    state.type !== 'history' &&
    handlers.every(({ key }) => !key.endsWith('*') && !statesOf(state).some(isParallel)) &&
    targets.every(({ state: to }) => to?.parent === state.parent && !isParallel(state.parent)) &&
    handlers.every(({ transitions }) => transitions.every((one) => one.reenter || one.targets.length === 0))
  );
}

/** A config of XState 5 that does all that the written chart may do. */
export function translate(around: Surroundings, machine: WrittenMachine, takesInput = false): Translation {
  const version = versionOf(machine);
  if (version !== 4 && version !== 5) {
    throw new KripkitError('unsupported', `This chart is for XState ${version}, and kripkit reads versions 4 and 5.`, {
      source: placeOf(machine.node),
    });
  }
  const reading = new Reading(around, machine, version);
  const config = machine.config.value();
  const root = addState(undefined, '', config.kind === 'object' ? config.node : machine.config.at);
  readState(reading, root, machine.config);
  linkTargets(reading, root);
  const states = statesOf(root);
  for (const handler of version === 4 ? states.flatMap(({ on }) => on) : []) handler.key = eventOf(handler.key, states);
  const actions = namedActions(reading);
  markPassages(reading);
  const writer = new ConfigWriter(reading, root, actions);
  writer.config.context = readContext(reading, takesInput);
  if (version === 4) {
    const flags = ['predictableActionArguments', 'preserveActionOrder'].flatMap((key) => field(config, key) ?? []);
    markAsVersion4(writer.config, { assignsFirst: flags.every((flag) => truthOf(flag.value()) === false) });
  }
  return {
    writer,
    reading,
    notices: noticesOf(reading),
    gaps: [...reading.gaps.values()].flatMap(({ states: open, message }) =>
      Array.from(open, ({ path }) => ({ state: path.join('.'), message })),
    ),
    hasAddedStates: states.some(({ key }) => key === UNDECIDED_CHILD),
    isAsInVersion5: version === 5 || (!reading.raises && states.every(isPlain)),
  };
}
