import type { ClassDeclaration, Node, ParameterDeclaration, SourceFile, Type } from 'ts-morph';
import { is, unwrap } from '../../../src/code/project/index.js';
import { isConst } from '../code/constants.js';
import {
  codeIn,
  declared,
  type FunctionNode,
  functionName,
  functionOf,
  isFunction,
  keyOf,
  lastName,
  resultsOf,
} from '../code/nodes.js';
import { alternatives, finiteValues, isRecord, propertiesOf } from '../code/types.js';
import { useOf } from '../code/usage.js';
import { call, follow, parametersOf } from '../run/calls.js';
import { evaluate } from '../run/expressions.js';
import { readMember } from '../run/members.js';
import type { Context } from '../run/run.js';
import { Closure, Known, type Value } from '../run/values.js';
import { valueOfDeclared } from '../run/variables.js';
import { store } from '../run/writes.js';
import { methodsOf } from '../shape/subject.js';
import { lineageOf } from './classes.js';
import { topFunctions } from './closures.js';
import { type Entry, exportNames, type Host, withWhatItNames } from './host.js';

export const STATE = 'state';

interface Reducer {
  fn: FunctionNode;
  /** The function that gives the result: `fn`, or the one that it returns if it is curried. */
  last: FunctionNode;
  parameters: readonly ParameterDeclaration[];
  state: ParameterDeclaration;
  /** Where the new state is in the result, if that also holds effects or outputs. */
  resultKey?: string;
}

function isAlike(result: Type, state: Type): boolean {
  const [given, allowed] = [finiteValues(result), finiteValues(state)];
  const proper = given?.filter(({ value }) => value !== undefined && value !== null);
  if (proper && allowed) return proper.every(({ value }) => allowed.some((one) => one.value === value));
  return !result.isAny() && !result.isNever() && !result.isVoid() && result.getNonNullableType().isAssignableTo(state);
}

/** Whether the handlers inside a function give values of the state's type. */
function mayGiveBack(fn: FunctionNode, state: ParameterDeclaration): boolean {
  const type = state.getType().getNonNullableType();
  const results = codeIn(fn).filter(isFunction).flatMap(resultsOf);
  return results.some((one) => declared(unwrap(one)) === state || isAlike(one.getType(), type));
}

/** The inner function of `a => b => …`. One that changes `a` keeps its state there, and is a closure. */
function curriedIn(fn: FunctionNode): FunctionNode | undefined {
  const [body, [first, ...others], [inner]] = [fn.getBody(), parametersOf(fn), resultsOf(fn).map(unwrap)];
  if (!first || others.length > 0 || !isFunction(inner) || parametersOf(inner).length !== 1) return undefined;
  const isAlone = !is(body, 'Block') || body.getStatements().length === 1;
  return isAlone && useOf(first).writes.length === 0 && !useOf(first).mutated ? inner : undefined;
}

function asReducer(fn: FunctionNode): Reducer | undefined {
  const last = curriedIn(fn) ?? fn;
  const signature = { fn, last, parameters: [...new Set([fn, last])].flatMap(parametersOf) };
  const parameters = signature.parameters.slice(0, 2);
  const result = last.getReturnType();
  if (
    parameters.length < 2 ||
    parameters.every(
      (one) => !one.getType().isAny() && one.getType() === parameters[0]!.getType() && finiteValues(one.getType()),
    )
  )
    return undefined;
  for (const state of parameters) {
    const type = state.getType().getNonNullableType();
    const isNamed = /state$/i.test(state.getName());
    const isReturned = resultsOf(last).some((one) => declared(unwrap(one)) === state);
    if (type.isAny() || result.isAny()) {
      // The result of a `match` has no type, since its package is not opened.
      const isMatched =
        !type.isAny() && resultsOf(last).some((one) => /^(otherwise|exhaustive|run)$/.test(lastName(one)));
      if ((isNamed && isReturned) || (isMatched && mayGiveBack(last, state))) return { ...signature, state };
      continue;
    }
    if (!finiteValues(type) && !isRecord([type]) && !isNamed) continue;
    if (
      isAlike(result, type) ||
      (isNamed && isReturned) ||
      (result.isVoid() && isRecord([type]) && useOf(state).mutated)
    )
      return { ...signature, state };
    const holders = [...propertiesOf([result], fn)].filter(([, { types }]) => types.every((one) => isAlike(one, type)));
    if (holders.length === 1 && /^(0|state|next|nextState|newState)$/.test(holders[0]![0]))
      return { ...signature, state, resultKey: holders[0]![0] };
  }
  return undefined;
}

function theOne<T>(found: readonly T[], nameOf: (one: T) => string | undefined): T | undefined {
  const hinted = found.length > 1 ? found.filter((one) => /init|default|start/i.test(nameOf(one) ?? '')) : found;
  return hinted.length === 1 ? hinted[0] : undefined;
}

/** The default of the parameter, what `useReducer` is given, or the one constant or function of the state's type. */
function initialOf({ fn, state }: Reducer, owner: ClassDeclaration | undefined): Node | undefined {
  const file = fn.getSourceFile();
  const hooks = (file.getFullText().includes('useReducer') ? codeIn(file) : [])
    .filter((node) => is(node, 'CallExpression'))
    .filter((call) => lastName(call) === 'useReducer');
  const hook = hooks.find(
    (call) => call.getArguments().length === 2 && lastName(call.getArguments()[0]!) === functionName(fn),
  );
  const given = state.getInitializer() ?? hook?.getArguments()[1];
  if (given) return given;
  const type = state.getType();
  const isState = (one: Type) =>
    alternatives(one).every((part) => !part.isUndefined()) && !type.isAny() && isAlike(one, type);
  const hinted = (node: Node) => /init|default|start/i.test(keyOf(node) ?? '');
  const constants = file.getVariableDeclarations().filter((one) => isConst(one) && !functionOf(one));
  const makers = [...topFunctions(file).map((one) => one.fn), ...(owner ? [...methodsOf(owner).values()].flat() : [])];
  const found: Node[] = [
    ...constants.filter((one) =>
      type.isAny()
        ? /^init/i.test(one.getName())
        : isState(one.getType()) && (one.getTypeNode() || hinted(one) || !finiteValues(type)),
    ),
    ...makers.filter((one) => one.getParameters().every((each) => each.isOptional()) && isState(one.getReturnType())),
  ];
  return theOne(found, (one) => functionName(one) ?? keyOf(one));
}

function initialValue(initial: Node | undefined, at: Context): Value {
  if (!initial) return at.run.unknown(STATE);
  if (is(initial, 'VariableDeclaration')) return valueOfDeclared(initial, initial.getNameNode(), at);
  const maker = functionOf(initial);
  return maker ? follow(new Closure(maker, undefined, selfOf(maker, at)), [], initial, at) : evaluate(initial, at);
}

function selfOf(fn: Node, { run }: Context): Value | undefined {
  return is(fn.getParent(), 'ClassDeclaration') ? run.world.root : undefined;
}

/** Replaces the state with what a reducer returned. Nothing, where the state is never nothing, leaves it as it is. */
export function replaceState(result: Value, fn: Node, at: Context): void {
  const { root, subject } = at.run.world;
  const field = subject.root.children.get(STATE)!;
  const isNothing = result instanceof Known && (result.value === undefined || result.value === null);
  if (isNothing && !field.values?.some(({ value }) => value === result.value)) return;
  store(root, STATE, result, at.run.returned ?? fn, at);
}

function entryOf({ fn, last, parameters, state, resultKey }: Reducer): Entry {
  const position = parameters.indexOf(state);
  return {
    name: functionName(fn) ?? 'default',
    node: fn,
    parameters: parameters.toSpliced(position, 1),
    touches: true,
    dispatches: true,
    fire(args, at) {
      const before = readMember(at.run.world.root, STATE, state, at);
      const all = args.toSpliced(position, 0, before);
      const first = follow(new Closure(fn, undefined, selfOf(fn, at)), all, fn, at);
      const result = last === fn ? first : call(first, all.slice(1), last, at);
      replaceState(resultKey === undefined ? result : readMember(result, resultKey, fn, at), fn, at);
    },
  };
}

function hostOf(fn: FunctionNode, [name = 'default', ...aliases]: string[], owner?: ClassDeclaration): Host[] {
  const reducer = asReducer(fn);
  if (!reducer) return [];
  const { state } = reducer;
  const initial = initialOf(reducer, owner);
  const lineage = owner ? lineageOf(owner) : [];
  const maker = initial && functionOf(initial);
  const firsts = maker
    ? resultsOf(maker)
    : is(initial, 'VariableDeclaration')
      ? [initial.getNameNode()]
      : initial
        ? [initial]
        : [];
  const types = [state.getType().isAny() && firsts[0] ? firsts[0].getType() : state.getType()];
  const parts =
    reducer.resultKey === undefined
      ? []
      : codeIn(fn).filter(
          (node) => is(node, 'PropertyAccessExpression', 'StringLiteral') && isAlike(node.getType(), types[0]!),
        );
  const slot = {
    key: STATE,
    name: STATE,
    types,
    declarations: [state],
    results: [...firsts, ...resultsOf(reducer.last), ...parts],
  };
  return [
    {
      name,
      aliases,
      style: 'reducer',
      node: fn,
      code: withWhatItNames([fn, ...lineage, ...(initial ? [initial] : [])]),
      slots: [slot],
      lineage,
      start: (_args, at) => store(at.run.world.root, STATE, initialValue(initial, at), initial ?? state, at),
      entries: () => [entryOf(reducer)],
    },
  ];
}

/** Functions from a state and an event to the next state. */
export function reducerHosts(file: SourceFile): Host[] {
  const methods = file.getClasses().flatMap((owner) =>
    owner.getMembers().flatMap((member) => {
      const fn = is(member, 'MethodDeclaration', 'PropertyDeclaration') ? functionOf(member) : undefined;
      return fn ? hostOf(fn, [...exportNames(owner), keyOf(member) ?? ''], owner) : [];
    }),
  );
  return [...topFunctions(file).flatMap(({ fn, names }) => hostOf(fn, names)), ...methods];
}
