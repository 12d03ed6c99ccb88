import type { Node } from 'ts-morph';
import { is, morph } from '../../../src/code/project/index.js';
import { enclosingFunction, lastName } from '../code/nodes.js';
import type { Key } from '../code/usage.js';
import { call, runBody } from './calls.js';
import { matters } from './escape.js';
import type { Context, Run } from './run.js';
import { Inconclusive, Suspended, Thrown } from './signals.js';
import { type Outcome, schedule } from './tasks.js';
import { Closure, FALSY, isThing, Known, Opaque, type Thing, UNDEFINED, type Value } from './values.js';

// A promise has the cells `outcome` and `value` once it has settled, and its reactions as items until then.
// A reaction has the `scope` of an async function or the handlers of `then`, and the promise of its `result`.

function mayBePromise(value: Value): boolean {
  return value instanceof Opaque && !value.details.awaited && !value.details.among;
}

export function settle(run: Run, promise: Value | undefined, outcome: Outcome, value: Value): void {
  if (!isThing(promise, 'promise')) return;
  if (outcome === 'resolved' && (isThing(value, 'promise') || mayBePromise(value))) {
    // An unknown may be a promise, so those who wait may have to wait for it as well.
    if (value instanceof Opaque && !promise.frozen) promise.open = true;
    const reactions = promise.items;
    if (isThing(value, 'promise') && !promise.frozen)
      subscribe(run, value, run.make('reaction', [['result', promise]]));
    else for (const reaction of reactions) subscribe(run, value, reaction as Thing);
    if (promise.open) promise.items = [];
    return;
  }
  const reactions = promise.items;
  if (!promise.frozen) {
    promise.cells = new Map([
      ['outcome', new Known(outcome)],
      ['value', value],
    ]);
    promise.items = [];
    run.journal.push({ target: promise });
  }
  for (const reaction of reactions) notify(run, reaction as Thing, outcome, value);
}

function notify(run: Run, reaction: Thing, outcome: Outcome, given: Value): void {
  const { cells, node } = reaction;
  const value = given instanceof Opaque && given.details.resolves ? run.unknown('resolve', { awaited: true }) : given;
  const hasWork = node && (cells.has('scope') || cells.has(outcome) || cells.has('finally'));
  if (hasWork) schedule(run, { kind: 'promise', site: node, work: reaction, outcome, values: [value] });
  else settle(run, cells.get('result'), outcome, value);
}

/** Has a reaction wait for a value, which may be a promise of the machine's own, an unknown one, or none. */
function subscribe(run: Run, awaited: Value, reaction: Thing): void {
  if (mayBePromise(awaited) || (isThing(awaited, 'promise') && awaited.open)) {
    if (reaction.node) schedule(run, { kind: 'promise', site: reaction.node, work: reaction });
    else settle(run, reaction.cells.get('result'), 'resolved', run.unknown('value'));
  } else if (!isThing(awaited, 'promise')) notify(run, reaction, 'resolved', awaited);
  else if (awaited.cells.has('outcome')) {
    notify(run, reaction, (awaited.cells.get('outcome') as Known).value as Outcome, awaited.cells.get('value')!);
  } else {
    awaited.items = [...awaited.items, reaction];
    run.journal.push({ target: awaited });
  }
}

/** Runs code whose end settles a promise, as far as its first `await`. */
export function fulfil(run: Run, promise: Value | undefined, work: () => Value): void {
  try {
    settle(run, promise, 'resolved', work());
  } catch (signal) {
    if (signal instanceof Thrown) settle(run, promise, 'rejected', signal.value);
    else if (signal instanceof Suspended) {
      if (promise) signal.reaction.cells.set('result', promise);
      subscribe(run, signal.awaited, signal.reaction);
    } else throw signal;
  }
}

/** Stops the async function at `site`, or gives what it is resumed with there. */
export function wait(site: Node, awaited: () => Value, at: Context): Value {
  const { run, activation } = at;
  const { resuming } = activation;
  if (resuming?.site === site) {
    activation.resuming = undefined;
    if (resuming.rejected) throw new Thrown(resuming.value);
    return resuming.value;
  }
  const value = awaited();
  if (run.trials > 0) throw new Inconclusive();
  if (run.hurried || !activation.results) {
    if (activation.tries > 0 && run.ask(`${lastName(site)}.rejects`, site)) throw new Thrown(run.unknown('error'));
    return run.unknown(lastName(site));
  }
  const scope = run.make('scope', activation.results);
  scope.parent = at.scope;
  const reaction = run.make('reaction', [['scope', scope]]);
  reaction.node = site;
  // `await hook?.()` waits in one way, whether or not the hook is there.
  const isOptional =
    value === UNDEFINED && is(site, 'AwaitExpression') && morph().ts.isOptionalChain(site.getExpression().compilerNode);
  throw new Suspended(isOptional ? run.unknown(lastName(site)) : value, reaction);
}

/** `then`, `catch` and `finally`. */
export function chain(promise: Value, [first, second]: readonly Value[], site: Node, { run }: Context): Value {
  const name = lastName(site);
  const given =
    name === 'then' ? { resolved: first, rejected: second } : { [name === 'catch' ? 'rejected' : name]: first };
  const handlers = Object.entries(given).filter(
    (entry): entry is [string, Value] => !!entry[1] && !(entry[1] instanceof Known),
  );
  if (!isThing(promise, 'promise') && !handlers.some(([, handler]) => matters(handler, run))) {
    return run.unknown(name, { not: FALSY });
  }
  const result = run.make('promise');
  const reaction = run.make('reaction', [...handlers, ['result', result]]);
  reaction.node = site;
  subscribe(run, promise, reaction);
  return result;
}

function isExpression(key: Key): boolean {
  return typeof key !== 'string' && morph().ts.isExpression(key.compilerNode);
}

/** Runs a reaction, in the step in which its promise is seen to have settled. */
export function react(run: Run, reaction: Thing, outcome: Outcome, value: Value): void {
  const { cells } = reaction;
  const site = reaction.node!;
  const [saved, handler, cleanUp] = [cells.get('scope') as Thing | undefined, cells.get(outcome), cells.get('finally')];
  const result = cells.get('result');
  // Whoever waits for the result may catch what is thrown here.
  const tries = isThing(result, 'promise') ? result.items.length : 0;
  const at = { ...run.top, activation: { tries } };
  fulfil(run, result, () => {
    if (saved) {
      const scope = run.make('scope', saved.cells);
      const results = new Map([...saved.cells].filter((cell): cell is [Node, Value] => isExpression(cell[0])));
      const activation = { results, tries, resuming: { site, rejected: outcome === 'rejected', value } };
      return runBody(enclosingFunction(site)!, { run, scope, activation });
    }
    if (handler) return call(handler, [value], site, at);
    const cleaned = cleanUp ? call(cleanUp, [], site, at) : UNDEFINED;
    // The promise that `finally` returns is waited for, and may reject.
    if (cleanUp instanceof Closure && !(cleaned instanceof Known)) return run.unknown('finally');
    if (outcome === 'rejected') throw new Thrown(value);
    return value;
  });
}
