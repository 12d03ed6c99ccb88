// XState's exports, as rows of the interpreter's library. An action has the fields that XState 5 gives it.
import {
  type Call,
  Constant,
  type Native,
  PROTOTYPE,
  Ref,
  siteOf,
  unknown,
  userNodeOf,
  type Value,
} from '../../../../src/code/interpret/index.js';
import { argument, type Rows } from '../../../../src/code/library/rows.js';
import { CREATOR, machines, Snapshot } from './snapshot.js';
import { field, isAbsent, listed, type Member, type WrittenMachine } from './written.js';

/** An argument, placed where the user's call has it. */
function given(call: Call, index: number, written = 0): Member {
  const node = userNodeOf(call);
  const at = (node.type === 'CallExpression' && node.arguments[written]) || node;
  return new Snapshot(call.path, [argument(call, index)]).member(argument(call, index), at);
}

function newMachine(call: Call, methods: Value, parts: Omit<WrittenMachine, 'kind' | 'raw'>): Ref {
  const context = (parts.context ?? field(parts.config.value(), 'context'))?.value();
  const raw = call.path.allocate(siteOf(call, 'object', 'machine'), [
    [PROTOTYPE, methods],
    ['config', parts.config.value().raw],
    ['context', context?.kind === 'object' ? context.raw : unknown()],
  ]);
  machines.set(raw, { ...parts, kind: 'machine', raw });
  return raw;
}

/** `$machine(config, options[], version)` */
const machine: Native = (call, it) => {
  const version = argument(call, 2);
  return newMachine(call, it.library.global('%machineMethods'), {
    node: userNodeOf(call),
    config: given(call, 0),
    options: listed(given(call, 1)).filter((one) => !isAbsent(one.value())),
    context: undefined,
    version: version instanceof Constant ? (version.value as 4 | 5 | undefined) : undefined,
  });
};

/** `$derived(machine, options, context)` */
const derived: Native = (call, it) => {
  const base = call.path.view(argument(call, 0));
  const from = base instanceof Ref ? machines.get(base) : undefined;
  if (!from) return unknown();
  const [options, context] = [1, 2]
    .map((index) => given(call, index))
    .map((one) => (isAbsent(one.value()) ? undefined : one));
  return newMachine(call, it.library.global('%machineMethods'), {
    ...from,
    options: options ? [...from.options, options] : from.options,
    context: context ?? from.context,
  });
};

/** The fields of each action, from its creator's arguments. */
const ACTIONS = {
  assign: '(assignment) => ({ assignment })',
  cancel: '(sendId) => ({ sendId })',
  choose: '(conds) => ({ conds })',
  emit: '(event) => ({ event })',
  enqueueActions: '(collect) => ({ collect: $isKnown(collect) ? collect : ({ enqueue }) => enqueue(collect) })',
  escalate: '(data) => ({ data })',
  log: '(value) => ({ value })',
  pure: '(get) => ({ get })',
  raise: '(event, options) => ({ event, id: options?.id, delay: options?.delay })',
  respond: '() => ({})',
  send: '(event, options) => ({ event, to: options?.to, id: options?.id, delay: options?.delay })',
  sendTo: '(to, event, options) => ({ to, event, id: options?.id, delay: options?.delay })',
  sendUpdate: '() => ({})',
  spawnChild: `(src, options) =>
    ({ src, id: options?.id, systemId: options?.systemId, input: options?.input, syncSnapshot: options?.syncSnapshot })`,
  stopChild: '(actorRef) => ({ actorRef })',
};

const OTHERS = {
  and: '(guards) => ({ guards })',
  or: '(guards) => ({ guards })',
  not: '(guard) => ({ guards: [guard] })',
  stateIn: '(stateValue) => ({ stateValue })',
  fromPromise: '(body) => ({ body })',
  fromCallback: '(body) => ({ body })',
  fromObservable: '(body) => ({ body })',
  fromEventObservable: '(body) => ({ body })',
  fromTransition: '(body, initial) => ({ body, initial })',
};

const exported = (name: string) => `$package('xstate:${name}')`;

const EXPORTS: Record<string, string> = {
  ...Object.fromEntries(
    Object.entries(ACTIONS).map(([name, fields]) => [name, `(a, b, c) => $action('${name}', (${fields})(a, b, c))`]),
  ),
  ...Object.fromEntries(
    Object.entries(OTHERS).map(([name, fields]) => [
      name,
      `(a, b) => ({ ...(${fields})(a, b), ${CREATOR}: '${name}' })`,
    ]),
  ),
  stop: exported('stopChild'),
  sendParent: `(event, options) => ${exported('sendTo')}('#_parent', event, options)`,
  forwardTo: `(to, options) => ({ ...${exported('sendTo')}(to, ({ event }) => event, options), forwards: true })`,
  assertEvent: '(event, type) => { if (![type].flat().some((one) => $isOfType(event.type, one))) $refuse(); }',
  createMachine: '(config, options) => $machine(config, [options])',
  Machine: '(config, options, context) => $derived($machine(config, [options], 4), undefined, context)',
  setup: '(options) => $setup([options])',
  createSchema: '(schema) => schema',
  t: '(schema) => schema',
  // A child that XState 4 spawns is not followed.
  spawn: '() => new ($unknown())()',
  createModel: `(initialContext, creators) => {
    const typed = (all = {}) => $isKnown(all)
      ? Object.fromEntries(Object.keys(all).map((type) => [type, (...args) => ({ ...all[type](...args), type })]))
      : $unknown();
    return {
      initialContext,
      assign: ${exported('assign')},
      events: typed(creators?.events),
      actions: typed(creators?.actions),
      reset: () => ${exported('assign')}(() => initialContext),
      createMachine: (config, options) =>
        $derived($machine(config, [options], 4), undefined, 'context' in config ? undefined : initialContext),
    };
  }`,
};

const members = Object.keys(EXPORTS).map((name) => `${name}: ${exported(name)}`);

export const XSTATE: Rows = {
  ...Object.fromEntries(Object.entries(EXPORTS).map(([name, row]) => [`xstate:${name}`, row])),
  $machine: machine,
  $derived: derived,
  $machineMethods: `Object.setPrototypeOf({
    provide(options) { return $derived(this, options); },
    withConfig(options, context) { return $derived(this, options, context); },
    withContext(context) { return $derived(this, undefined, context); },
  }, $unknown())`,
  $action: `(creator, fields) => {
    $signal('action', creator);
    return { ...fields, type: 'xstate.' + creator, resolve: true, ${CREATOR}: creator };
  }`,
  $isOfType: `(type, wanted) =>
    type === wanted || wanted === '*' || (wanted.endsWith('.*') && (type + '.').startsWith(wanted.slice(0, -1)))`,
  $setup: `(options) => Object.setPrototypeOf({
    createMachine: (config) => $machine(config, options, 5),
    extend: (more) => $setup([...options, more]),
    createStateConfig: (config) => config,
    createAction: (action) => action,
  }, ${exported('actions')})`,
  'xstate:actions': `Object.setPrototypeOf({ ${members} }, $unknown())`,
  XState: `Object.setPrototypeOf({ actions: ${exported('actions')} }, ${exported('actions')})`,
  '@xstate/fsm:createMachine': '(config, options) => $machine(config, [options], 4)',
  '@xstate/fsm:assign': exported('assign'),
  '@xstate/immer:assign': `(recipe) =>
    ${exported('assign')}((context, ...rest) => $produce(context, (draft) => { recipe(draft, ...rest); }))`,
  // A component's state changes between renders, so these are the only hooks that are followed.
  'memo:useMemo': '(compute) => compute()',
  'memo:useCallback': '(fn) => fn',
};
