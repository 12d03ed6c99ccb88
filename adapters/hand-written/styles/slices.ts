import type { CallExpression, Node, SourceFile } from 'ts-morph';
import { is, spelling, unwrap } from '../../../src/code/project/index.js';
import { constantOf } from '../code/constants.js';
import {
  codeIn,
  declared,
  enclosingFunction,
  functionOf,
  isFunction,
  keyOf,
  lastName,
  quote,
  resultsOf,
  unsupported,
  wrapped,
} from '../code/nodes.js';
import { call } from '../run/calls.js';
import { evaluate } from '../run/expressions.js';
import { readMember } from '../run/members.js';
import type { Context } from '../run/run.js';
import { setAnyState } from '../run/unread.js';
import { Closure, type Value } from '../run/values.js';
import { valueOfDeclared } from '../run/variables.js';
import { store } from '../run/writes.js';
import { type Entry, type Host, withWhatItNames } from './host.js';
import { replaceState, STATE } from './reducers.js';

/** A case reducer. A `matcher` may run after any case, and the `default` when nothing else has run. */
interface Case {
  kind: 'case' | 'matcher' | 'default';
  name: string;
  reducer: Node;
}

/** What an expression or a member stands for, through constants. */
function contentOf(node: Node | undefined, depth = 0): Node | undefined {
  if (!node || depth > 16) return undefined;
  if (is(node, 'PropertyAssignment', 'VariableDeclaration')) return contentOf(node.getInitializer(), depth + 1);
  if (is(node, 'ShorthandPropertyAssignment')) return contentOf(node.getNameNode(), depth + 1);
  return contentOf(declared(unwrap(node)), depth + 1) ?? unwrap(node);
}

function membersOf(given: Node | undefined): Node[] {
  const content = contentOf(given);
  const object = isFunction(content) ? contentOf(resultsOf(content)[0]) : content;
  if (!given || is(object, 'ObjectLiteralExpression')) {
    const members = is(object, 'ObjectLiteralExpression') ? object.getProperties() : [];
    return members.flatMap((member) => (is(member, 'SpreadAssignment') ? membersOf(member.getExpression()) : member));
  }
  throw unsupported(
    given,
    `The reducers in ${quote(given)} cannot be read, and may change the state.`,
    'Write them as an object literal.',
  );
}

function actionName(node: Node): string {
  const text = constantOf(node)?.value;
  return typeof text === 'string' ? text : quote(unwrap(node)).replace(/\.type$/, '');
}

function casesIn(member: Node): Case[] {
  const written = (member as Node & { getNameNode(): Node }).getNameNode();
  const name = is(written, 'ComputedPropertyName') ? actionName(written.getExpression()) : spelling(written)!;
  const content = contentOf(member)!;
  if (is(content, 'ObjectLiteralExpression'))
    return [{ kind: 'case', name, reducer: contentOf(content.getProperty('reducer')) ?? content }];
  const args = is(content, 'CallExpression') ? content.getArguments() : [];
  if (/^(preparedR|r)educer$/.test(lastName(content)) && args.length > 0)
    return [{ kind: 'case', name, reducer: args.at(-1)! }];
  if (lastName(content) === 'asyncThunk') return thunkCases(name, args[1]);
  return [{ kind: 'case', name, reducer: content }];
}

function thunkCases(name: string, options: Node | undefined): Case[] {
  const members = membersOf(options);
  return ['pending', 'fulfilled', 'rejected'].flatMap((stage) =>
    members
      .filter((member) => keyOf(member) === stage || (keyOf(member) === 'settled' && stage !== 'pending'))
      .map((member): Case => ({ kind: 'case', name: `${name}.${stage}`, reducer: contentOf(member)! })),
  );
}

function builderCases(given: Node | undefined): Case[] {
  const builder = contentOf(given);
  if (!isFunction(builder)) return membersOf(given).flatMap(casesIn);
  const calls = codeIn(builder)
    .filter((node) => is(node, 'CallExpression'))
    .filter((one) => enclosingFunction(one) === builder);
  const [parameter] = builder.getParameters();
  const stray = codeIn(builder).find(
    (node) =>
      declared(node) === parameter &&
      node !== parameter?.getNameNode() &&
      !(
        /^add(Case|Matcher|DefaultCase|AsyncThunk)$/.test(lastName(node.getParent()!)) &&
        enclosingFunction(node) === builder
      ),
  );
  if (stray && parameter)
    throw unsupported(
      stray,
      'This use of the builder cannot be read, and may add reducers.',
      'Call addCase, addMatcher and addDefaultCase on it directly.',
    );
  return calls
    .sort((a, b) => a.getEnd() - b.getEnd())
    .flatMap((one): Case[] => {
      const [first, second] = one.getArguments();
      if (first && lastName(one) === 'addDefaultCase') return [{ kind: 'default', name: 'other', reducer: first }];
      if (!first || !second) return [];
      if (lastName(one) === 'addAsyncThunk') return thunkCases(actionName(first), second);
      if (lastName(one) === 'addMatcher')
        return [
          { kind: 'matcher', name: is(first, 'CallExpression') ? quote(first) : lastName(first), reducer: second },
        ];
      return lastName(one) === 'addCase' ? [{ kind: 'case', name: actionName(first), reducer: second }] : [];
    });
}

function meaningOf(node: Node, at: Context): Value {
  const fn = functionOf(node);
  return fn ? valueOfDeclared(node, node, at) : evaluate(node, at);
}

function apply({ reducer }: Case, action: Value, at: Context): void {
  const callee = meaningOf(reducer, at);
  if (!(callee instanceof Closure)) {
    setAnyState(reducer, at);
    return;
  }
  // The state itself serves as the draft, since no older one is kept.
  const draft = readMember(at.run.world.root, STATE, reducer, at);
  replaceState(call(callee, [draft, action], reducer, at), reducer, at);
}

function entriesOf(cases: readonly Case[]): Entry[] {
  const [matchers, defaults] = [
    cases.filter(({ kind }) => kind === 'matcher'),
    cases.filter(({ kind }) => kind === 'default'),
  ];
  const own = cases.filter(({ kind }) => kind === 'case');
  const names = new Set([...own.map(({ name }) => name), ...(own.length < cases.length ? ['other'] : [])]);
  return [...names].map((name) => ({
    name,
    node: (own.find((one) => one.name === name) ?? cases.at(-1)!).reducer,
    parameters: [],
    touches: true,
    fire(_args, at, action) {
      const matched = [
        ...own.filter((one) => one.name === name),
        ...matchers.filter((one) => at.run.ask(one.name, one.reducer)),
      ];
      for (const one of matched.length > 0 ? matched : defaults) apply(one, action, at);
    },
  }));
}

function hostOf(node: CallExpression): Host[] {
  const [first, second] = node.getArguments();
  const isSlice = lastName(node).endsWith('Slice');
  const option = (key: string) => membersOf(first).findLast((member) => keyOf(member) === key);
  const written = isSlice ? option('initialState') : first;
  const initial = is(written, 'PropertyAssignment')
    ? written.getInitializer()
    : is(written, 'ShorthandPropertyAssignment')
      ? written.getNameNode()
      : written;
  if (!initial) return [];
  const cases = () =>
    isSlice
      ? [...membersOf(option('reducers')).flatMap(casesIn), ...builderCases(option('extraReducers'))]
      : builderCases(second);
  const maker = functionOf(contentOf(initial)!);
  const holder = wrapped(node).getParent();
  const label = isSlice ? constantOf(contentOf(option('name')) ?? node)?.value : undefined;
  const [name = 'default', ...aliases] = [is(holder, 'VariableDeclaration') ? keyOf(holder) : undefined, label].filter(
    (one) => typeof one === 'string',
  );
  const results = [...(maker ? resultsOf(maker) : [initial]), ...codeIn(node).filter(isFunction).flatMap(resultsOf)];
  const types = [
    maker ? maker.getReturnType() : (node.getTypeArguments()[0] ?? declared(initial) ?? initial).getType(),
  ];
  return [
    {
      name,
      aliases,
      style: 'slice',
      node,
      code: withWhatItNames([node]),
      slots: [{ key: STATE, name: STATE, types, declarations: [initial], results }],
      start(_args, at) {
        const value = meaningOf(initial, at);
        store(at.run.world.root, STATE, maker ? call(value, [], initial, at) : value, initial, at);
      },
      entries: () => entriesOf(cases()),
    },
  ];
}

/** `buildCreateSlice` makes a `createSlice` that is given a name of its own. */
function isCreator(node: CallExpression): boolean {
  const own = declared(node.getExpression());
  if (!own)
    return /^create(\w*Slice|Reducer)$/.test(lastName(node)) && /initialState|createReducer/.test(node.getText());
  return lastName(contentOf(own) ?? own) === 'buildCreateSlice';
}

/** Redux Toolkit's `createSlice` and `createReducer`. */
export function sliceHosts(file: SourceFile): Host[] {
  return codeIn(file)
    .filter((node) => is(node, 'CallExpression'))
    .filter((node) => isCreator(node))
    .flatMap(hostOf);
}
