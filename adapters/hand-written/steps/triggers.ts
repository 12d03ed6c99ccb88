// What may start a step: an event from outside, or a task that goes on.
import type { StepEvent } from '../../../src/automaton/step.js';
import {
  ABSENT,
  andThen,
  argumentsIn,
  Constant,
  cases,
  FALSE,
  type Outcome,
  type Path,
  type Ref,
  UNDEFINED,
  unknown,
} from '../../../src/code/interpret/index.js';
import { settlements } from '../../../src/code/interpret/promises.js';
import { AWAITED, GIVEN, LIVE, WORK } from '../../../src/code/interpret/tasks.js';
import type { FunctionCode } from '../../../src/code/ir/ir.js';
import type { Syntax } from '../../../src/code/ir/syntax.js';
import { argumentsFor, valueOfSample } from './arguments.js';
import { isPause } from './precision.js';
import { awaitedName, eventOf, labelOf, type Settled } from './task-names.js';
import type { Driver, World } from './world.js';

/** The value of an outcome in which nothing has happened, since the trigger could not. */
export const NOT_ENABLED = new Constant(undefined);

export interface Trigger {
  /** Tells it from every other trigger of a state. */
  readonly id: string;
  readonly event: StepEvent;
  readonly label?: string | undefined;
  readonly node: Syntax;
  /** The user's function that it starts in. */
  readonly code?: FunctionCode | undefined;
  readonly task?: Ref | undefined;
  readonly outcome?: Settled | undefined;
  run(driver: Driver, path: Path): Outcome[];
}

function finish(path: Path, task: Ref): void {
  if (task.role !== 'summary') path.write(task, LIVE, FALSE);
}

function promiseTriggers(task: Ref, world: World, id: string): Trigger[] {
  const { site } = task;
  const { actors = {} } = world.setting.options;
  const name = awaitedName(site);
  const { outputs, errors } = Object.hasOwn(actors, name) && !isPause(site) ? actors[name]! : {};
  const each = (outcome: Settled, samples: readonly unknown[] | undefined): Trigger[] =>
    // With no sample, a promise of the code's own may still end that way.
    (samples?.length ? samples.map((sample) => [sample]) : [[]]).map((given, number) => ({
      id: `${id} ${outcome} ${number}`,
      event: {
        type: eventOf(site, outcome),
        ...(given.length > 0 && { [outcome === 'resolved' ? 'output' : 'error']: given[0] }),
      },
      label: labelOf(site, outcome, undefined),
      node: site.place!,
      code: site.details.within,
      task,
      outcome,
      run: ({ it, at }, start) =>
        settlements(start, start.read(task, AWAITED)).flatMap(({ path, outcome: found, value, isForeign }) => {
          const isRuledOut = isForeign && (samples?.length === 0 || (found === 'rejected' && world.sleepers.has(name)));
          if (isRuledOut || (isForeign && found !== outcome)) return [];
          if (found !== outcome) return { path, value: NOT_ENABLED };
          finish(path, task);
          const result = isForeign && given.length > 0 ? valueOfSample(path, given[0], at) : value;
          return andThen(it.resume(path, task, { value: result, throws: outcome === 'rejected' }, at), (next) => [
            { path: next, value: UNDEFINED },
          ]);
        }),
    }));
  return [...each('resolved', outputs), ...(isPause(site) ? [] : each('rejected', errors))];
}

function runTask(task: Ref, driver: Driver, given: Path): Outcome[] {
  const { task: kind, code } = task.site.details;
  if (kind === 'timer' || kind === 'turn') finish(given, task);
  if (kind === 'turn') return driver.it.resume(given, task, { value: UNDEFINED }, driver.at);
  const work = given.read(task, WORK);
  if (kind === 'callback') {
    const { args, more } = argumentsFor(given, code?.syntax?.params ?? [], undefined, driver.at);
    return driver.call(given, work, given.read(task, GIVEN), args, more);
  }
  return cases(given, given.read(task, GIVEN)).flatMap(({ path, atom }) => {
    const { args, more } = atom === ABSENT ? { args: [], more: undefined } : argumentsIn(path, atom as Ref);
    const time = task.site.details.name === 'requestAnimationFrame' ? unknown() : more;
    return andThen(driver.call(path, work, UNDEFINED, args, time), (next) => [{ path: next, value: UNDEFINED }]);
  });
}

/** The ways in which a task may go on. */
export function taskTriggers(task: Ref, world: World): Trigger[] {
  const { site } = task;
  const id = `task ${task.id}`;
  if (site.details.task === 'promise') return promiseTriggers(task, world, id);
  const delay = world.read(site.summary, 'delay');
  const label = labelOf(site, undefined, delay instanceof Constant ? delay.value : undefined);
  const code = site.details.task === 'callback' ? site.details.code : site.details.within;
  return [
    {
      id,
      event: { type: eventOf(site) },
      label,
      node: site.place!,
      code,
      task,
      run: (driver, path) => runTask(task, driver, path),
    },
  ];
}
