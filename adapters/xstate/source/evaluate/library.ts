import type { Node } from 'ts-morph';
import { field, known, type Member, primitive, unknown, type Value } from './value.js';

/** Stands for the `events` of XState 4's `createModel`, whose methods make the events of their names. */
export const MODEL_EVENTS = 'createModel.events';

/** XState under any of its usual names: `xstate`, `xstate/lib/actions`, `xstate5`, a CDN's address. */
export function isXState(specifier: string): boolean {
  return specifier === '@xstate/immer' || /^(npm:|https?:.*\/)?xstate(-?v?\d|@|\/|$)/.test(specifier);
}

/** Whether an import that was not found is of an installed package, and not an alias for a file of the project. */
function isPackage(specifier: string): boolean {
  return /^(@\w[\w.-]*\/)?\w/.test(specifier);
}

/** XState 4 keeps its action creators in `actions`. */
export function exportOfXState(node: Node, name: string): Value {
  return { kind: 'builtin', node, of: 'xstate', name: ['*', 'default', 'actions'].includes(name) ? '' : name };
}

export function callXState(name: string, args: readonly Member[], node: Node): Value {
  const [config = known(unknown(node)), options] = args;
  switch (name) {
    case 'setup':
      return { kind: 'setup', node, options: args.slice(0, 1) };
    case 'createMachine':
    case 'Machine':
      return {
        kind: 'machine',
        node,
        config,
        options: options ? [options] : [],
        version: name === 'Machine' ? 4 : undefined,
      };
    default:
      return { kind: 'built', node, creator: name, args };
  }
}

/** A method of what `setup`, `createMachine` or XState 4's `createModel` returned. */
export function callXStateMethod(owner: Value, name: string, args: readonly Member[], node: Node): Value | undefined {
  const [first = known(unknown(node))] = args;
  if (owner.kind === 'machine') {
    if (name === 'provide' || name === 'withConfig') return { ...owner, options: [...owner.options, first] };
    return name === 'withContext' ? owner : unknown(node);
  }
  if (owner.kind === 'built' && owner.creator === 'createModel') {
    const made = callXState(name === 'reset' ? 'assign' : name, args, node);
    return made.kind === 'machine' ? { ...made, version: 4 } : made;
  }
  if (owner.kind === 'built' && owner.creator === MODEL_EVENTS) {
    return { kind: 'object', node, members: new Map([['type', known(primitive(node, name))]]), holes: [] };
  }
  if (owner.kind !== 'setup') return undefined;
  if (name === 'createMachine') return { kind: 'machine', node, config: first, options: owner.options, version: 5 };
  if (name === 'extend') return { ...owner, options: [...owner.options, first] };
  return name === 'createStateConfig' || name === 'createAction' ? first.value() : callXState(name, args, node);
}

/** A call of `createMachine` whose origin is out of sight, such as a `setup` in a file that is missing. */
export function presumedMachine(callee: Value, name: string, args: readonly Member[], node: Node): Value | undefined {
  const isForeign = callee.kind === 'unknown' && callee.origin !== undefined && isPackage(callee.origin);
  if (isForeign || !/^(createMachine|Machine)$/.test(name) || !field(args[0]?.value(), 'states')) return undefined;
  return callXState(name, args, node);
}
