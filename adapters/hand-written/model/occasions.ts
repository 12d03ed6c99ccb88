import type { Node } from 'ts-morph';
import { KripkitError } from '../../../src/automaton/errors.js';
import type { Environment } from '../../../src/automaton/model.js';
import { suggest } from '../../../src/automaton/suggest.js';
import { is, unwrap } from '../../../src/code/project/index.js';
import { samplesOf } from '../../data/environment.js';
import { codeIn, declared, functionOf, isFunction, lastName, perNode } from '../code/nodes.js';
import { isRunByItsCall } from '../run/call-back.js';
import { call, parametersOf } from '../run/calls.js';
import { handOut } from '../run/escape.js';
import { react } from '../run/promises.js';
import type { Run } from '../run/run.js';
import { awaitedName, consume, eventOf, labelOf, nameOf, type Outcome, type Task } from '../run/tasks.js';
import { Closure, type Thing } from '../run/values.js';
import { isChaining, type Subject } from '../shape/subject.js';
import { argumentsFor, valueOfSample } from './arguments.js';
import type { Cause } from './steps.js';
import type { Waiting } from './task-store.js';
import type { Trigger } from './triggers.js';

/** A cause, with the code that it runs. */
export interface Occasion extends Cause {
  task?: Waiting;
  work(run: Run): void;
}

/** The events that outside code may send, each with each of its samples. */
export function outsideOccasions(triggers: readonly Trigger[], environment: Environment): Occasion[] {
  return triggers.flatMap(({ type, node, samples, fire }, index) =>
    (samplesOf(environment, type) ?? samples).map((sample, number) => ({
      id: `${index}.${number}`,
      event: { ...sample, type },
      node,
      work: (run) => fire(sample, run.top),
    })),
  );
}

/** The option "actors" names the calls whose promises the code waits for. */
export function checkActors({ usage }: Subject, { actors = {} }: Environment): void {
  const names = usage.code
    .flatMap(codeIn)
    .filter((node) => is(node, 'AwaitExpression') || (is(node, 'CallExpression') && isChaining(node)))
    .map(awaitedName);
  const wrong = Object.keys(actors).find((name) => !names.includes(name));
  if (wrong === undefined) return;
  throw new KripkitError('unknown-name', `The option "actors" names "${wrong}", but no such call is awaited.`, {
    hint: suggest(wrong, names, 'awaited calls'),
  });
}

/** `result` has the sample that a promise settles with, if there is one. */
function perform(task: Task, outcome: Outcome | undefined, result: readonly unknown[], run: Run): void {
  const { kind, work, values, site } = task;
  if (kind === 'interval') run.settles.add(nameOf(task));
  else if (kind !== 'callback') consume(run, task);
  if (outcome) {
    const [value = run.unknown(lastName(site), { awaited: true })] = [
      ...values,
      ...result.map((one) => valueOfSample(one, run)),
    ];
    react(run, work as Thing, outcome, value);
    return;
  }
  const parameters =
    kind === 'callback' && work instanceof Closure && parametersOf(work.node).slice(work.boundArguments?.length);
  handOut(call(work, parameters ? argumentsFor(parameters, undefined, run) : values, site, run.top), run);
}

/** Whether an `await` is of a helper such as `sleep`, whose promise has no way to reject. */
const onlySleeps = perNode((site: Node): boolean => {
  const awaited = is(site, 'AwaitExpression') ? unwrap(site.getExpression()) : undefined;
  const callee = is(awaited, 'CallExpression') ? unwrap(awaited.getExpression()) : undefined;
  const declaration = callee && (declared(callee) ?? callee.getSymbol()?.getValueDeclaration());
  const body = declaration && functionOf(declaration)?.getBody();
  const calls = body
    ? codeIn(body).filter((node) => is(node, 'CallExpression', 'NewExpression', 'ThrowStatement'))
    : [];
  const executor = is(calls[0], 'NewExpression') ? calls[0].getArguments()[0] : undefined;
  return (
    isFunction(executor) && parametersOf(executor).length === 1 && calls.map(lastName).join() === 'Promise,setTimeout'
  );
});

function endingsOf(task: Task, { actors = {} }: Environment): { outcome?: Outcome | undefined; result: unknown[] }[] {
  if (task.kind !== 'promise' || task.outcome) return [{ outcome: task.outcome, result: [] }];
  const name = awaitedName(task.site);
  const { outputs, errors } = Object.hasOwn(actors, name) ? actors[name]! : {};
  const each = (outcome: Outcome, samples: readonly unknown[] | undefined) =>
    samples?.map((sample) => ({ outcome, result: [sample] })) ?? [{ outcome, result: [] }];
  return [...each('resolved', outputs), ...each('rejected', errors ?? (onlySleeps(task.site) ? [] : undefined))];
}

/** The ways in which a task may go on. */
export function occasionsOf(task: Waiting, subject: Subject, environment: Environment): Occasion[] {
  return endingsOf(task, environment).map(({ outcome, result }, number) => ({
    id: `task ${task.id}.${number}`,
    event: {
      type: eventOf(task, outcome),
      ...(result.length > 0 && { [outcome === 'resolved' ? 'output' : 'error']: result[0] }),
    },
    label: labelOf(task, outcome),
    node: task.site,
    isDoubtful: task.kind === 'callback' && (subject.mayUnsubscribe || isRunByItsCall(task.site)),
    task,
    work: (run) => perform(run.tasks.find((one) => (one as Waiting).id === task.id)!, outcome, result, run),
  }));
}
