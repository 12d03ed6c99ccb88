import type { Node, SourceFile } from 'ts-morph';
import { KripkitError } from '../../../src/automaton/errors.js';
import { displayPath } from '../../../src/automaton/source.js';
import { listSome, suggest } from '../../../src/automaton/suggest.js';
import { is, sourceOf } from '../../../src/code/project/index.js';
import {
  codeIn,
  contains,
  declared,
  functionName,
  functionOf,
  isFunction,
  isReference,
  keyOf,
  plain,
} from '../code/nodes.js';
import { Usage } from '../code/usage.js';
import { candidatesIn, Likeness, mayBeState } from '../shape/candidates.js';
import { descendantsOf, displayName, type Field, fieldsOf, pathOf } from '../shape/fields.js';
import { Subject } from '../shape/subject.js';
import { classHosts } from './classes.js';
import { closureHosts } from './closures.js';
import type { Host } from './host.js';
import { moduleHosts } from './modules.js';
import { reducerHosts } from './reducers.js';
import { sliceHosts } from './slices.js';

export interface Selection {
  export?: string | undefined;
  state?: string | undefined;
}

export interface Machine {
  host: Host;
  subject: Subject;
}

interface Suspect {
  host: Host;
  usage: Usage;
  root: Field;
  likeness: number;
  fields: Field[];
}

const STYLES = [classHosts, closureHosts, moduleHosts, reducerHosts, sliceHosts];

/** In a module with several automata, the name of a function or a variable says which one is meant. */
function isMeant(field: Field, name: string | undefined): boolean {
  const isInside = (write: Node) =>
    write.getAncestors().some((node) => isFunction(node) && functionName(node) === name);
  return pathOf(field)[0]!.name === name || field.use.writes.some(isInside);
}

function examine(host: Host, { export: name, state: wanted }: Selection): Suspect {
  const usage = new Usage(host.code);
  const root = fieldsOf(host.slots, usage);
  if (wanted === undefined) {
    const all = descendantsOf(root);
    const meant = candidatesIn(
      host.style === 'module' && name ? all.filter((field) => isMeant(field, name)) : [],
      usage,
    );
    return { host, usage, root, ...(meant.likeness > Likeness.flag ? meant : candidatesIn(all, usage)) };
  }
  const changing = descendantsOf(root).filter(mayBeState);
  const exact = changing.filter((field) => displayName(field) === plain(wanted));
  const fields =
    exact.length > 0 ? exact : changing.filter((field) => displayName(field).endsWith(`.${plain(wanted)}`));
  return { host, usage, root, fields, likeness: fields.length > 0 ? Likeness.named : Likeness.none };
}

function changingFields(suspects: readonly Suspect[]): string[] {
  return suspects.flatMap(({ root }) => descendantsOf(root).filter(mayBeState).map(displayName));
}

function noMachine(file: SourceFile, suspects: readonly Suspect[], { export: name, state }: Selection): KripkitError {
  const place = displayPath(file.getFilePath());
  const fields = changingFields(suspects);
  if (state !== undefined && fields.length > 0) {
    const message = `--state names "${state}", but ${name ?? place} assigns no finite field or variable of that name.`;
    return new KripkitError('bad-option', message, { hint: suggest(state, fields, 'fields') });
  }
  const named = [...file.getClasses(), ...file.getFunctions(), ...file.getVariableDeclarations()].flatMap((node) => {
    const kind = is(node, 'ClassDeclaration')
      ? 'class'
      : is(node, 'FunctionDeclaration') || functionOf(node)
        ? 'function'
        : 'variable';
    return name === undefined || keyOf(node) === name ? `${kind} ${keyOf(node) ?? 'default'}` : [];
  });
  const seen = named.length > 0 ? `It has ${listSome([...new Set(named)])}, but no` : 'It has no class, function or';
  const what =
    named.length > 0 ? 'finite field or variable that is both tested and assigned, and no reducer' : 'variable';
  return new KripkitError('no-machine', `No machine was found in ${place}. ${seen} ${what}.`, {
    hint:
      fields.length > 0
        ? `If the state is one of ${listSome(fields)}, name it: --state ${fields[0]}.`
        : 'A state has an enum or a union of literals as its type, or is given only constants.',
  });
}

/** Whether another machine of the file is made of this one: a base class, or a reducer that it calls. */
function isPartOfAnother({ host }: Suspect, all: readonly Suspect[]): boolean {
  return all.some(({ host: other }) => {
    if (other === host) return false;
    if (host.style === 'class') return other.style === 'class' && !!other.lineage?.includes(host.node as never);
    if (host.style !== 'reducer') return false;
    const whole = other.style === 'module' ? other.code : other.style === 'class' ? other.lineage! : [other.node];
    if (other.style === 'class' && contains(other.node, host.node)) return true;
    const isCall = (node: Node) => isReference(node) && functionOf(declared(node) ?? node) === host.node;
    const mayCall = other.code.some((node) => contains(node, host.node));
    return mayCall && whole.flatMap(codeIn).some((node) => isCall(node) && !contains(host.node, node));
  });
}

function machineOf({ host, usage, root, fields }: Suspect): Machine {
  if (fields.length > 1) {
    const names = fields.map(displayName);
    throw new KripkitError(
      'bad-option',
      `${host.name} has several fields that could be its state: ${listSome(names)}.`,
      {
        source: sourceOf(host.node),
        hint: `Choose one with --state ${names[0]}. The others are then its context.`,
      },
    );
  }
  return { host, subject: new Subject(root, fields[0]!, usage, host.lineage ?? [], host.style === 'slice') };
}

/** Every machine in a file, or those that the selection names. */
export function findMachines(file: SourceFile, selection: Selection): Machine[] {
  const { export: name } = selection;
  const hosts = STYLES.flatMap((find) => find(file));
  const chosen = hosts.filter((host) => name === undefined || [host.name, ...host.aliases].includes(name));
  const suspects = chosen.map((host) => examine(host, selection));
  const likely = suspects.filter(({ likeness }) => likeness > Likeness.none);
  if (likely.length === 0) {
    const others = hosts.filter((host) => !chosen.includes(host) && examine(host, {}).fields.length > 0);
    if (chosen.length > 0 || others.length === 0) throw noMachine(file, suspects, selection);
    throw new KripkitError('no-machine', `${displayPath(file.getFilePath())} has no machine called ${name}.`, {
      hint: suggest(
        name!,
        others.map((host) => host.name),
        'machines',
      ),
    });
  }
  const proper = likely.filter(({ likeness }) => likeness > Likeness.flag);
  const machines = proper.length > 0 ? proper : likely;
  const whole = machines.filter((one) => !isPartOfAnother(one, machines));
  return (whole.length > 0 ? whole : machines).map(machineOf);
}
