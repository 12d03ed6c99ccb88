import type { BindingElement, ParameterDeclaration } from 'ts-morph';
import { KripkitError } from '../../../src/automaton/errors.js';
import type { Environment } from '../../../src/automaton/model.js';
import { suggest } from '../../../src/automaton/suggest.js';
import { is, sourceOf } from '../../../src/code/project/index.js';
import { constantOf } from '../code/constants.js';
import { placeOf, quote } from '../code/nodes.js';
import type { Run } from '../run/run.js';
import { Thrown } from '../run/signals.js';
import { Known, UNDEFINED, type Value } from '../run/values.js';
import type { World } from '../run/world.js';
import { store as write } from '../run/writes.js';
import { displayName } from '../shape/fields.js';
import type { Host } from '../styles/host.js';
import { argumentFor } from './arguments.js';
import { Effort, everyPath, type Paths } from './paths.js';
import type { End } from './steps.js';
import type { Store } from './store.js';

function checkInput({ name, parameters = [] }: Host, input: unknown): object | undefined {
  if (input === undefined) return undefined;
  const names = parameters.map((parameter) => parameter.getName());
  const wrong = typeof input === 'object' && input ? Object.keys(input).find((key) => !names.includes(key)) : '';
  if (wrong === undefined) return input as object;
  throw new KripkitError('bad-option', `The option "input" must give the parameters of ${name} by name.`, {
    hint: suggest(wrong, names, 'parameters'),
  });
}

function startingArgument(parameter: ParameterDeclaration, input: object | undefined, run: Run): Value {
  const fallback = parameter.getInitializer();
  if (!fallback || (input && Object.hasOwn(input, parameter.getName()))) return argumentFor(parameter, input, run);
  const pattern = parameter.getNameNode();
  const hasConstant = (element: BindingElement) =>
    !!element.getInitializer() && !!constantOf(element.getInitializerOrThrow());
  const isPlain =
    constantOf(fallback) !== undefined ||
    run.world.subject.statePath.some(({ types }) => types.includes(parameter.getType())) ||
    (is(pattern, 'ObjectBindingPattern') && pattern.getElements().every(hasConstant));
  if (!isPlain) return argumentFor(parameter, input, run);
  run.world.assumptions.add(`The parameter ${parameter.getName()} has its default value, ${quote(fallback)}.`);
  return UNDEFINED;
}

function startIn(from: string, host: Host, run: Run): void {
  const { domain, subject } = run.world;
  for (const field of subject.statePath) {
    const holder = run.recordOf(field.parent!)!;
    const { value } = domain.members.find(({ name }) => name === from)!;
    if (field === subject.state) write(holder, field.key, new Known(value), host.node, run.top);
    else if (!run.recordOf(field))
      write(holder, field.key, Object.assign(run.make('object'), { open: true }), host.node, run.top);
  }
}

/** Builds the machine in every way that the unknowns allow. */
export function startsOf(host: Host, world: World, store: Store, { from, input }: Environment): Paths<End> {
  const given = checkInput(host, input);
  const build = (run: Run) => {
    run.starting = true;
    store.clear(world.root);
    try {
      host.start(
        (host.parameters ?? []).map((parameter) => startingArgument(parameter, given, run)),
        run.top,
      );
    } catch (signal) {
      if (signal instanceof Thrown) return undefined;
      throw signal;
    }
    const isSet = !run.guessed;
    if (from !== undefined) startIn(from, host, run);
    return run.state ? { run, next: store.save(run), isSet } : undefined;
  };
  // A constructor that tests many settings goes straight to the attempt that leaves them unknown.
  const { ends, limit } = everyPath(world, host.node, build, new Effort().hurry());
  const starts = ends.filter((end) => end !== undefined);
  if (from === undefined ? starts.some(({ isSet }) => isSet) : starts.length > 0)
    return { ends: store.withOneSetOfConstants(starts), limit };
  const source = sourceOf(world.subject.state.declarations[0] ?? host.node);
  if (limit)
    throw new KripkitError(
      'too-large',
      `${host.name} cannot be started: the code at ${placeOf(limit.node)} ${limit.cause}.`,
      { source },
    );
  throw new KripkitError(
    'bad-option',
    `The first value of ${displayName(world.subject.state)} in ${host.name} is not known.`,
    {
      source,
      hint: `Give it with --from ${world.domain.members[0]?.name ?? 'STATE'}, or give the state a default value.`,
    },
  );
}
