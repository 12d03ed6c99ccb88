import type { Node, ParameterDeclaration, Type } from 'ts-morph';
import { is } from '../../../src/code/project/index.js';
import { constantOf } from '../code/constants.js';
import { codeIn, contains, declared, keyOf, wrapped } from '../code/nodes.js';
import { originsOf } from '../code/origins.js';
import { alternatives, type Constant, finiteValues, isBoolean, type Primitive, propertiesOf } from '../code/types.js';
import { isAssignment, operatorOf } from '../code/usage.js';
import type { Context } from '../run/run.js';
import { Known } from '../run/values.js';
import type { World } from '../run/world.js';
import { Domain, OTHER } from '../shape/domain.js';
import type { Entry } from '../styles/host.js';
import { argumentsFor, payloadOf, samplesFor } from './arguments.js';

/** An event that outside code may send at any time. */
export interface Trigger {
  type: string;
  node: Node;
  /** The payloads to try where the options give none. */
  samples: readonly (object | undefined)[];
  fire(sample: object | undefined, at: Context): void;
}

/** The parameter that says which event a call is, and its property that does, if it is an object. */
interface EventParameter {
  parameter: ParameterDeclaration;
  tag?: string;
  domain: Domain;
}

const TAGS = ['type', 'kind', 'tag', '_tag', 'event', 'name', 'action'];
const EVENT_NAMES = /^_?(e|ev|evt|event|action|msg|message|cmd|command|signal|input|token|trigger)(Type|Name|Id)?$/;

function tagOf(
  parameter: ParameterDeclaration,
  type: Type,
  { subject }: World,
): Omit<EventParameter, 'parameter'> | undefined {
  const { usage } = subject;
  const isUnion = alternatives(type.getNonNullableType()).length > 1;
  const properties = [...propertiesOf([type], parameter)].flatMap(([tag, { types, required }]) => {
    const values = required ? finiteValues(...types) : undefined;
    const tells =
      values && !isBoolean(values) && (tag === 'type' || (values.length > 1 && (isUnion || usage.of(tag).tested)));
    return tells ? { tag, values } : [];
  });
  const found = properties.find(({ tag }) => TAGS.includes(tag)) ?? properties[0];
  if (found) return { tag: found.tag, domain: new Domain(found.values, usage.of(found.tag).compared) };
  if (!EVENT_NAMES.test(parameter.getName()) && !is(parameter.getNameNode(), 'ObjectBindingPattern')) return undefined;
  const isOfState = (node: Node) => subject.state.key === 'type' && subject.newDomain().has(constantOf(node)?.value);
  const compared = usage.of('type').compared.filter((node) => !isOfState(node));
  const isRead = codeIn(parameter.getParent()).some((node) => keyOf(node) === 'type');
  return isRead && compared.length > 0 ? { tag: 'type', domain: openDomain(compared) } : undefined;
}

/** The values that the code tests for, and one for all the others. */
function openDomain(compared: readonly Node[]): Domain {
  const domain = new Domain(undefined, compared);
  domain.add({ value: OTHER });
  return domain;
}

function isOnlyStored(parameter: ParameterDeclaration, { subject }: World): boolean {
  const isStored = (node: Node) => isAssignment(operatorOf(wrapped(node).getParent()!));
  const uses = codeIn(parameter.getParent()).filter(
    (node) => declared(node) === parameter && !contains(parameter, node),
  );
  return !subject.usage.of(parameter).tested && (uses.length === 0 || uses.some(isStored));
}

function asEvent(parameter: ParameterDeclaration, entry: Entry, world: World): EventParameter | undefined {
  const { usage } = world.subject;
  const type = entry.types?.[entry.parameters.indexOf(parameter)] ?? parameter.getType();
  const values = finiteValues(type);
  const compared = originsOf(usage.of(parameter).compared, usage);
  const isHinted = !!entry.dispatches || EVENT_NAMES.test(parameter.getName());
  if (values) {
    const isState = values.every(({ value, node }: Constant) =>
      world.subject.state.values?.some((one) => one.value === value && one.node === node),
    );
    const isEvent =
      entry.dispatches || !(isBoolean(values) || (isState && !isHinted) || isOnlyStored(parameter, world));
    return isEvent ? { parameter, domain: new Domain(values, compared) } : undefined;
  }
  const tagged = type.isString() || type.isNumber() ? undefined : tagOf(parameter, type, world);
  if (tagged) return { parameter, ...tagged };
  const constants = compared.filter((node) => ![undefined, null].includes(constantOf(node)?.value as undefined));
  // An event of an open type is only ever compared, or else the values that are not named would differ.
  const isCompared = (node: Node) =>
    is(wrapped(node).getParent(), 'SwitchStatement') || /^[=!]==?$/.test(operatorOf(wrapped(node).getParent()!) ?? '');
  const isSwitched = codeIn(parameter.getParent()).some((node) => declared(node) === parameter && isCompared(node));
  return isSwitched && constants.length > (isHinted ? 0 : 1) ? { parameter, domain: openDomain(constants) } : undefined;
}

function eventParameterOf(entry: Entry, world: World): EventParameter | undefined {
  const found = entry.touches ? entry.parameters.flatMap((parameter) => asEvent(parameter, entry, world) ?? []) : [];
  return found.find(({ parameter }) => EVENT_NAMES.test(parameter.getName())) ?? found[0];
}

function triggerOf(type: string, entry: Entry, event?: EventParameter & { value: Primitive }): Trigger {
  const named = event?.domain.values.filter((value) => value !== OTHER);
  return {
    type,
    node: entry.node,
    samples: entry.touches ? samplesFor(entry.parameters.filter((one) => one !== event?.parameter)) : [undefined],
    fire(sample, at) {
      const { run } = at;
      const payload = payloadOf(sample, run);
      const args = argumentsFor(entry.parameters, sample, run);
      if (event) {
        const { parameter, tag, value } = event;
        const name = tag ?? parameter.getName();
        const which = value === OTHER ? run.unknown(name, { not: named }) : new Known(value);
        if (tag) payload.cells.set(tag, which);
        args[entry.parameters.indexOf(parameter)] = tag ? payload : which;
      }
      run.hurried = !entry.touches;
      entry.fire(args, at, payload);
    },
  };
}

/** An event for each value of an entry's event parameter, or else one for the entry itself. */
export function triggersOf(entries: readonly Entry[], world: World): Trigger[] {
  const events = entries.map((entry) => eventParameterOf(entry, world));
  const names = entries.flatMap((entry, i) => events[i]?.domain.members.map(({ name }) => name) ?? entry.name);
  const isShared = (name: string) => names.indexOf(name) !== names.lastIndexOf(name);
  return entries.flatMap((entry, i) => {
    const event = events[i];
    if (!event) return triggerOf(entry.name, entry);
    const needsPrefix = event.domain.members.some(({ name }) => isShared(name));
    return event.domain.members.map(({ name, value }) =>
      triggerOf(needsPrefix ? `${entry.name}.${name}` : name, entry, { ...event, value }),
    );
  });
}
