// The events that outside code may send: one for each value of an entry's event parameter, or else one for the entry.
import type { Environment } from '../../../src/automaton/model.js';
import { ANY, Constant, type Path, Unknown, type Value, valueOfType } from '../../../src/code/interpret/index.js';
import { type DeclaredType, type Syntax, walk } from '../../../src/code/ir/syntax.js';
import { samplesOf } from '../../data/environment.js';
import {
  argumentFor,
  bare,
  isRest,
  keptArgumentFor,
  nameOfParameter,
  openObject,
  typeOfParameter,
  valueOfSample,
} from '../steps/arguments.js';
import { contains } from '../steps/scope.js';
import type { Trigger } from '../steps/triggers.js';
import type { Driver, Entry } from '../steps/world.js';
import { Domain, OTHER } from './domain.js';
import type { Comparison, Usage } from './usage.js';

const TAGS = ['type', 'kind', 'tag', '_tag', 'event', 'name', 'action'];
const EVENT_NAMES = /^_?(e|ev|evt|event|action|msg|message|cmd|command|signal|input|token|trigger)(Type|Name|Id)?$/;
const MOST_SAMPLES = 32;

/** The parameter that says which event a call is, and its property that does, if it is an object. */
export interface EventParameter {
  readonly index: number;
  readonly tag?: string;
  readonly domain: Domain;
}

export const idOfEntry = ({ name, node }: Entry): string => `${name}@${node.start}`;
const pathOfArgument = (entry: Entry, index: number) => `%${idOfEntry(entry)}/${index}`;

const hasFewValues = (type: DeclaredType | undefined): type is DeclaredType & { kinds: [] } =>
  type?.kinds.length === 0 && type.values.some(({ value }) => value != null);
const isBoolean = ({ values }: DeclaredType) =>
  values.every(({ value }) => value == null || typeof value === 'boolean');
const isEquality = ({ node }: Comparison) =>
  node?.type === 'SwitchCase' || (node?.type === 'BinaryExpression' && /^[=!]=/.test(node.operator));

function domainOf(type: DeclaredType | undefined, tests: readonly Comparison[], usage: Usage): Domain {
  const constants = tests.flatMap(({ constant }) => (constant?.value == null ? [] : constant));
  const domain = new Domain(!type);

  for (const { value, name } of type?.values ?? constants)
    domain.add(new Constant(value, undefined, name ?? usage.nameOf(value, constants)));
  if (!type) domain.add(OTHER);
  return domain;
}

function isOnlyStored({ code }: Entry, name: string | undefined): boolean {
  const parents: (Syntax | undefined)[] = [];
  if (code?.syntax)
    walk(
      code.syntax.body,
      (node, parent) => void (node.type === 'Identifier' && node.name === name && parents.push(parent)),
    );
  return parents.length === 0 || parents.some((parent) => parent?.type === 'AssignmentExpression');
}

function tagOf(type: DeclaredType, testsOf: (key: string) => Comparison[]): string | undefined {
  const tags = (type.keys() ?? []).filter((tag) => {
    const own = type.property(tag)?.asWritten();
    if (!hasFewValues(own) || isBoolean(own) || own.values.some(({ value }) => value === undefined)) return false;
    const narrowed = type.where(tag, own.values[0]!.value)?.property(tag)?.asWritten();
    const tellsApart = (narrowed?.values.length ?? 0) < own.values.length;
    return tag === 'type' || (own.values.length > 1 && (tellsApart || testsOf(tag).length > 0));
  });
  return tags.find((one) => TAGS.includes(one)) ?? tags[0];
}

function asEvent(entry: Entry, index: number, usage: Usage, states: Domain): EventParameter | undefined {
  const parameter = entry.parameters[index]!;
  const [name, type] = [nameOfParameter(parameter), typeOfParameter(parameter)?.asWritten()];
  const isHinted = !!entry.dispatches || EVENT_NAMES.test(name ?? '');
  const testsOf = (key?: string) => usage.testsOf(pathOfArgument(entry, index) + (key === undefined ? '' : `.${key}`));
  if (hasFewValues(type)) {
    const isState = type.values.every(
      ({ value, name: own }) =>
        value == null ||
        states.members.some((one) => (one.atom as Constant).value === value && (own ?? one.name) === one.name),
    );
    const isEvent =
      entry.dispatches ||
      !(isBoolean(type) || (isState && !isHinted) || (testsOf().length === 0 && isOnlyStored(entry, name)));
    return isEvent ? { index, domain: domainOf(type, testsOf(), usage) } : undefined;
  }
  const tag = type?.kinds.includes('object') ? tagOf(type, testsOf) : undefined;
  if (tag) return { index, tag, domain: domainOf(type!.property(tag)?.asWritten(), testsOf(tag), usage) };
  // An event of an open type is one of the values that the code tests for, or any other.
  const named = (tests: Comparison[]) =>
    tests.filter(
      (test) => test.constant?.value != null && (isEquality(test) || test.node?.type === 'MemberExpression'),
    );
  const tags = isHinted || bare(parameter).type === 'ObjectPattern' ? named(testsOf('type')) : [];
  if (tags.length > 0) return { index, tag: 'type', domain: domainOf(undefined, tags, usage) };
  const own = named(testsOf()).filter((test) => isHinted || (isEquality(test) && contains(entry.node, test.node!)));
  return new Set(own.map(({ constant }) => constant!.value)).size > (isHinted ? 0 : 1)
    ? { index, domain: domainOf(undefined, own, usage) }
    : undefined;
}

export function eventParameterOf(entry: Entry, usage: Usage, states: Domain): EventParameter | undefined {
  const found = entry.takesProps
    ? []
    : entry.parameters.flatMap((one, index) => (isRest(one) ? [] : (asEvent(entry, index, usage, states) ?? [])));
  return found.find(({ index }) => EVENT_NAMES.test(nameOfParameter(entry.parameters[index]!) ?? '')) ?? found[0];
}

/** Every choice of values for the parameters that take an enum or a few literals. A Boolean one is an input. */
function samplesFor(parameters: readonly Syntax[]): (object | undefined)[] {
  let samples: (object | undefined)[] = [undefined];
  for (const parameter of parameters) {
    const [name, type] = [nameOfParameter(parameter), typeOfParameter(parameter)?.asWritten()];
    if (
      name === undefined ||
      !hasFewValues(type) ||
      isBoolean(type) ||
      samples.length * type.values.length > MOST_SAMPLES
    )
      continue;
    samples = samples.flatMap((sample) => type.values.map(({ value }) => ({ ...sample, [name]: value })));
  }
  return samples;
}

type Which = (EventParameter & { atom: Constant }) | undefined;

function argumentsOf(entry: Entry, event: Which, sample: object | undefined, driver: Driver, path: Path): Value[] {
  const { at, world } = driver;
  const cells = () =>
    Object.entries(sample ?? {}).map(([key, value]) => [key, valueOfSample(path, value, at)] as const);
  if (entry.takesPayload || (entry.takesProps && entry.parameters.length === 0)) return [openObject(path, at, cells())];
  return entry.parameters
    .filter((parameter) => !isRest(parameter))
    .map((parameter, index) => {
      if (entry.takesProps) return keptArgumentFor(path, parameter, sample, at);
      const provenance = world.setting.observer && { path: pathOfArgument(entry, index) };
      if (index !== event?.index)
        return (
          world.setting.subject.stateObjectFor?.(driver, path, parameter) ??
          argumentFor(path, parameter, sample, at, provenance)
        );
      const { tag, atom, domain } = event;
      const type = typeOfParameter(parameter);
      const excluded = domain.members.map((member) => (member.atom as Constant).value);
      const any = valueOfType(tag ? type?.property(tag) : type);
      const which =
        atom === OTHER
          ? new Unknown(
              { options: [], open: any instanceof Unknown ? any.open : ANY, excluded },
              { name: tag ?? nameOfParameter(parameter) },
            )
          : atom;
      return tag
        ? openObject(path, { ...at, node: parameter }, [...cells(), [tag, which]], type?.where(tag, atom.value) ?? type)
        : which;
    });
}

function triggerOf(entry: Entry, type: string, event: Which, sample: object | undefined, number: number): Trigger {
  return {
    id: `${idOfEntry(entry)} ${type} ${number}`,
    event: { ...sample, type },
    node: entry.node,
    code: entry.code,
    run: (driver, path) =>
      entry.fire(
        driver,
        path,
        argumentsOf(entry, event, sample, driver, path),
        (entry.takesProps && !entry.parameters.some(isRest)) || (entry.code && !entry.code.body().takesAllArguments)
          ? undefined
          : valueOfType(undefined),
      ),
  };
}

/** One trigger for an entry, with every argument unknown. */
export const anyCallOf = (entry: Entry): Trigger => triggerOf(entry, entry.name, undefined, undefined, 0);

export function outsideTriggers(
  entries: readonly { entry: Entry; event: EventParameter | undefined; touches: boolean }[],
  options: Partial<Environment>,
) {
  const names = entries.flatMap(({ entry, event }) => event?.domain.members.map(({ name }) => name) ?? entry.name);
  const isShared = (name: string) => names.indexOf(name) !== names.lastIndexOf(name);
  const events = entries.flatMap(({ entry, event, touches }) => {
    const samples =
      touches && !entry.takesProps
        ? samplesFor(entry.parameters.filter((_, index) => index !== event?.index))
        : [undefined];
    const prefix = event?.domain.members.some(({ name }) => isShared(name)) ? `${entry.name}.` : '';
    const each = event?.domain.members.map(({ name, atom }) => ({
      type: prefix + name,
      which: { ...event, atom: atom as Constant },
    }));
    return (each ?? [{ type: entry.name, which: undefined }]).map((one) => ({ ...one, entry, samples }));
  });
  return {
    types: [...new Set(events.map(({ type }) => type))],
    triggers: events.flatMap(({ entry, type, which, samples }) =>
      (samplesOf(options as Environment, type) ?? samples).map((sample, number) =>
        triggerOf(entry, type, which, sample, number),
      ),
    ),
  };
}
