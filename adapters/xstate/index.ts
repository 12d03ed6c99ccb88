import { KripkitError } from '../../src/automaton/errors.js';
import type { Model } from '../../src/automaton/model.js';
import { machineOf } from './chart/config.js';
import { type Machine, versionOf } from './chart/internals.js';
import { modelOf } from './model.js';
import type { XStateOptions } from './options.js';
import { isCompatible } from './step/compatibility.js';

export type { XStateOptions } from './options.js';

const OTHER_VERSIONS = {
  4: 'Read its chart from source with kripkit check --static, which understands version 4.',
  6: 'Version 6 takes its steps in a different way, and is not supported yet.',
};

/** A machine that cannot be run, but whose chart can be read from source. */
export class NeedsSource extends KripkitError {}

/** True for a machine object of any version of XState. */
export function isXStateMachine(value: unknown): boolean {
  return versionOf(value) !== undefined;
}

function checkVersion(machine: object, options: XStateOptions): Machine {
  const version = versionOf(machine);
  if (version === 5) return machine as Machine;
  const name = options.name ?? 'The machine';
  if (version === undefined) throw new KripkitError('bad-model', `${name} is not an XState machine.`);
  throw new (version === 4 ? NeedsSource : KripkitError)(
    'unsupported',
    `${name} was made by XState ${version}, and kripkit runs only machines of XState 5.`,
    {
      source: options.locator((machine as Machine).config, []),
      hint: OTHER_VERSIONS[version],
    },
  );
}

export function xstateModel(machine: object, options: XStateOptions): Model {
  const checked = checkVersion(machine, options);
  if (!isCompatible(checked)) {
    throw new KripkitError(
      'unsupported',
      `${options.name ?? 'The machine'} was made by a copy of XState 5 whose insides are not as kripkit expects.`,
      {
        hint: 'Use XState 5.19 or later and the newest kripkit, or read the chart from source with kripkit check --static.',
      },
    );
  }
  return modelOf({ machine: checked, options, isConfig: false, remembers: true });
}

/** For a plain config, in which guards, actors and delays that have no implementation are unknown. */
export function xstateConfigModel(config: object, options: XStateOptions): Model {
  return modelOf({
    machine: checkVersion(machineOf(config, options), options),
    options,
    isConfig: true,
    remembers: true,
  });
}
