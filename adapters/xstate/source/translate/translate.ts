import { KripkitError } from '../../../../src/automaton/errors.js';
import { listSome } from '../../../../src/automaton/suggest.js';
import { sourceOf } from '../../../../src/code/project/index.js';
import { statesOf } from '../../chart/tree.js';
import type { XStateOptions } from '../../options.js';
import type { Evaluator } from '../evaluate/evaluator.js';
import type { MachineValue } from '../evaluate/value.js';
import { adjustForVersion4 } from '../version4/adjust.js';
import { type Additions, isAdded } from './as-written.js';
import { ConfigWriter } from './config.js';
import { addState } from './draft.js';
import { placeOf, Reading } from './reading.js';
import { readState } from './states.js';
import { linkTargets } from './targets.js';
import { versionOf } from './version.js';

function noticesOf({ gaps, unseenActions, computedStops }: Reading): string[] {
  const unseen = Array.from(unseenActions, ([name, at]) => `${name} (${placeOf(at)})`);
  const assumption = `Actions whose code is out of sight are taken to raise no event: ${listSome(unseen)}.`;
  const stops = `A computed actor that is stopped is taken to be a spawned one, not an invoked one: ${listSome([...computedStops])}.`;
  return [
    ...gaps.map((gap) => gap.message),
    ...(unseen.length ? [assumption] : []),
    ...(computedStops.size ? [stops] : []),
  ];
}

interface Translation {
  config: object;
  /** They also say what is missing from the config. */
  options: XStateOptions;
  additions: Additions;
}

/** A config of XState 5 that does all that the written chart may do. */
export function translate(evaluator: Evaluator, machine: MachineValue): Translation {
  const version = versionOf(machine);
  if (version !== 4 && version !== 5) {
    throw new KripkitError('unsupported', `This chart is for XState ${version}, and kripkit reads versions 4 and 5.`, {
      source: sourceOf(machine.node),
    });
  }
  const reading = new Reading(evaluator, machine, version);
  const config = machine.config.value();
  const root = addState(undefined, '', config.kind === 'object' ? config.node : machine.config.at);
  readState(reading, root, machine.config);
  if (linkTargets(reading, root) && version === 4) adjustForVersion4(reading, root);
  const writer = new ConfigWriter(reading, root);
  const standIns = writer.standIns();
  return {
    config: writer.config,
    additions: { standIns },
    options: {
      locator: (_, path) => writer.sourceAt(path),
      guardsAreFree: true,
      survivesRejections: version === 4,
      isRewritten: standIns.size > 0 || statesOf(root).some((state) => isAdded(state.key)),
      implementations: writer.implementations(),
      notices: noticesOf(reading),
      // A step that raises events may pass through a state without resting there, and the gap would go unseen.
      gaps: reading.gaps.map(({ state, message }) => ({
        state: reading.raises ? '' : (state?.path.join('.') ?? ''),
        message,
      })),
    },
  };
}
