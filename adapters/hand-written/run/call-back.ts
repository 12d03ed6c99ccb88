import type { Node } from 'ts-morph';
import { is } from '../../../src/code/project/index.js';
import { codeIn, contains, enclosingFunction, isLoop, lastName, perNode, placeOf, wrapped } from '../code/nodes.js';
import { call, parametersOf } from './calls.js';
import { matters } from './escape.js';
import { anyTouches, mentionsIn } from './reach.js';
import type { Context } from './run.js';
import { Closure, Known, type Value } from './values.js';

const REGISTERS =
  /^_*(on|once|off|(on|add|remove|prepend|register|set|listen|watch|observe)([A-Z]\w*)?|(un)?subscribe|push)$/;
const RUNS =
  /^(with|run|try|do)([A-Z]|$)|Sync$|^(acquire|act|exclusive|guard|lock|measure|synchronized?|transact(ion)?|untrack)$/;

/** Whether a function is written as the argument of a call such as `withLock`, which is there to run it once. */
export function isRunByItsCall(fn: Node): boolean {
  const parent = wrapped(fn).getParent();
  return is(parent, 'CallExpression') && RUNS.test(lastName(parent));
}

/** What a function may still use once a call in it has returned. */
const mentionsAfter = perNode((site: Node) => {
  const fn = enclosingFunction(site);
  const isOwnLoop = (node: Node) => isLoop(node) && contains(fn!, node);
  const from = (fn && site.getAncestors().findLast(isOwnLoop)?.getPos()) ?? site.getEnd();
  return mentionsIn(fn ? codeIn(fn).filter((node) => node.getPos() >= from) : [], () => false);
});

/** Whether the step goes on to use the machine after a call. If not, calling back at once is like doing it next. */
function isUsedAfter(site: Node, at: Context): boolean {
  const { caller } = at.activation;
  return anyTouches(mentionsAfter(site), at) || (!!caller?.at.scope && isUsedAfter(caller.site, caller.at));
}

function isRunning(fn: Node, { activation: { caller } }: Context): boolean {
  return !!caller && (caller.callee === fn || isRunning(fn, caller.at));
}

/** Code that is not followed may call a function that it is given before it returns, unless it only registers it. */
export function mayCallBack(site: Node, args: readonly Value[], at: Context): void {
  const { run } = at;
  const name = lastName(site);
  if (!is(site, 'CallExpression') || REGISTERS.test(name)) return;
  const hasTopic = args[0] instanceof Known && typeof args[0].value === 'string';
  for (const work of args) {
    if (!(work instanceof Closure) || !matters(work, run) || isRunning(work.node, at)) continue;
    if (!RUNS.test(name) && (run.starting || hasTopic || !isUsedAfter(site, at))) continue;
    run.world.assumptions.add(`${name} (${placeOf(site)}) may call back before it returns, but only once.`);
    if (run.ask(`${name}.callsBack`, site))
      call(
        work,
        parametersOf(work.node).map((one) => run.unknown(one.getName())),
        site,
        at,
      );
  }
}
