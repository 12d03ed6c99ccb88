// Interpreted calls of a function, as a machine's guards and actions get them.
import { CallLog, hostFunction, interpret, REST } from '../../../src/code/live/index.js';
import { MutationWatch } from '../../../src/code/live/mutation.js';
import { Surroundings } from '../../../src/code/live/outer/surroundings.js';
import { LazyRecord } from '../../../src/code/live/to-value.js';

class Fields extends LazyRecord {
  constructor(private readonly record) {
    super();
  }
  field = (key) => (Object.hasOwn(this.record, key) ? { value: this.record[key] } : undefined);
  keys = () => Reflect.ownKeys(this.record);
  whole = () => this.record;
}

const refuse = (name) => {
  throw new Error(`asked about ${name}`);
};

/** A write to the context gives `mutation`, and is undone. */
function run(fn, args, params, finish, { choose = refuse, ...options } = {}) {
  const context = args.context && new Fields(args.context);
  const log = new CallLog();
  const surroundings = new Surroundings(
    () => undefined,
    () => {},
  );
  const given = [
    ['', { ...args, context }],
    ['params', params],
  ];
  const found = interpret({ fn, args: given, surroundings, log, choose, ...options });
  for (const command of log.commands) command();
  if (found.kind === 'throws') return { kind: 'crash', error: found.error };
  if (found.kind === 'cannot-tell') return { kind: 'cannot-tell', reason: `${found.cause.reason}, and ${found.why}` };
  const value = finish(found.result, context);
  const [written, before] = [new MutationWatch(), new MutationWatch()];
  before.add(args.context);
  found.result.applyWrites(written);
  const isLost = [...before.objects].some((object) => surroundings.varying.hasAny(object));
  if (before.undo() || isLost || (context && found.result.writesTo(context))) return { kind: 'mutation' };
  return { kind: 'value', value: surroundings.varying.masked(value, () => undefined) };
}

export const runGuard = (fn, args, params?) => run(fn, args, params, (result) => result.truth());
export const runValue = (fn, args, params?, options?) => run(fn, args, params, (result) => result.value(), options);

export const runAssign = (fn, args, params?) =>
  run(fn, args, params, (result, context) => {
    const { fields, rest } = result.update(context);
    const changed = [...fields].filter(
      ([key, value]) => rest || !context?.field(key) || context.field(key).value !== value,
    );
    const forgotten = rest ? [...Object.keys(args.context ?? {}), REST].map((key) => [key, rest]) : [];
    return Object.fromEntries([...forgotten, ...changed]);
  });

export function runActions(fn, { enqueue, check, ...args }, params, choose) {
  const methods = Object.entries(enqueue).map(([name, method]) => [name, hostFunction('command', method)]);
  const tools = {
    enqueue: Object.assign(hostFunction('command', enqueue), Object.fromEntries(methods)),
    check: hostFunction('request', check),
  };
  return run(fn, { ...args, ...tools }, params, () => true, { choose });
}
