// What becomes of a value that is given to code that is not read: its functions may be called from then on, and its
// flags and lists may have been filled in.
import { shuffle } from '../../../src/code/interpret/arrays.js';
import {
  ABSENT,
  BOOLEAN,
  Constant,
  enumerableKeys,
  FALSE,
  FROZEN,
  ifPresent,
  isInternal,
  isStatic,
  join,
  kindsOf,
  MADE,
  optionsOf,
  type Path,
  REST,
  Ref,
  Site,
  siteAt,
  sourcesOf,
  UNDEFINED,
  unknown,
  type Value,
  WRAPPED,
} from '../../../src/code/interpret/index.js';
import { chainOf } from '../../../src/code/interpret/operators.js';
import { RESULT, watch } from '../../../src/code/interpret/promises.js';
import { GIVEN, LIVE, startTask, WORK } from '../../../src/code/interpret/tasks.js';
import type { FunctionCode } from '../../../src/code/ir/ir.js';
import { isInLibrary, type Syntax } from '../../../src/code/ir/syntax.js';
import { isRunner } from './call-back.js';

const DEEPEST = 5;

export interface Receiver {
  /** Where the value is handed over. */
  node: Syntax;
  /** What a function with no name of its own is called. */
  name: string;
  /** The `this` of a method that is handed over by itself. */
  machine: Ref | undefined;
  /** The sites of the promises that outside code holds. */
  exposed: Set<Site>;
  onRegister?(): void;
}

/** The user's function that a function is, or wraps. */
export function codeBehind(path: Pick<Path, 'read' | 'view'>, fn: Ref): FunctionCode | undefined {
  const [inner] = optionsOf(path.view(path.read(fn, WRAPPED))).filter((atom) => atom instanceof Ref && atom !== fn);
  if (inner instanceof Ref && inner.site !== fn.site) return codeBehind(path, inner);
  const { code } = fn.site.details;
  return code && !isInLibrary(code.node) ? code : undefined;
}

function register(path: Path, fn: Ref, self: Value, key: string | undefined, to: Receiver): void {
  const { code, context } = fn.site.details;
  if (!code) return;
  const behind = codeBehind(path, fn);
  const name = (behind?.name ?? key ?? to.name).replace(/^#/, '');
  const node = behind?.node ?? context ?? to.node;
  const site = siteAt(
    node,
    undefined,
    `callback ${name} ${code.id}`,
    () => new Site('task', { task: 'callback', node, name, code: behind, isRunOnce: isRunner(to.node) }),
  );
  to.onRegister?.();
  if (path.tasks.some((task) => task.site === site && path.read(task, WORK) === fn)) return;
  const isMethod =
    self === UNDEFINED &&
    to.machine &&
    chainOf(path, to.machine).some((one) => one && behind?.name && path.read(one, behind.name) === fn);
  startTask(path, site, [
    [WORK, fn],
    [GIVEN, isMethod ? to.machine! : self === UNDEFINED ? unknown() : self],
  ]);
}

export function handOut(path: Path, given: Value, to: Receiver): void {
  const seen = new Set<Ref>();
  const visit = (value: Value, self: Value, key: string | undefined, depth: number): void => {
    for (const ref of optionsOf(path.view(value))) {
      if (!(ref instanceof Ref) || ref === to.machine || seen.has(ref) || depth > DEEPEST) continue;
      seen.add(ref);
      const { code, cellKey } = ref.site.details;
      const isClass =
        ref.kind === 'function' && code?.owner && (code.node === code.owner || code.name === code.owner.id?.name);
      if (ref.kind === 'function' && !isClass) register(path, ref, self, key, to);
      else if (ref.kind === 'promise') {
        watch(path, ref);
        to.exposed.add(ref.site);
        visit(path.read(ref, RESULT), UNDEFINED, undefined, depth + 1);
      } else if (ref.kind === 'task') loseTrackOf(path, ref, value);
      else if (isClass ? ref.role === 'fresh' : (ref.kind === 'object' || ref.kind === 'array') && !cellKey) {
        const prototype = isClass ? path.read(ref, 'prototype') : ref;
        const owners = prototype instanceof Ref ? [prototype, ...chainOf(path, prototype)] : [];
        for (const owner of owners.filter((one) => one !== undefined)) {
          if (owner !== ref && owner.site.details.node && isInLibrary(owner.site.details.node)) continue;
          for (const name of path
            .keys(owner)
            .filter((one) => (one === REST || !isInternal(one)) && one !== 'constructor')) {
            const isNamed = typeof name === 'string' && ref.kind !== 'array';
            if (owner === ref || !String(name).startsWith('#'))
              visit(path.read(owner, name), isClass ? UNDEFINED : ref, isNamed ? name : undefined, depth + 1);
          }
        }
      }
    }
  };
  visit(given, UNDEFINED, undefined, 0);
}

/** Other code may clear a timer whose handle it has, at any time. So the timer joins those that may never fire. */
function loseTrackOf(path: Path, task: Ref, handle: Value): void {
  if (task.role === 'summary' || path.view(path.read(task, LIVE)) === FALSE) return;
  path.write(task, LIVE, FALSE, undefined);
  path.aliased = task.role === 'fresh' ? [...path.aliased, task] : path.aliased;
  path.tasks = [...path.tasks, task.site.summary];
  for (const key of [WORK, GIVEN, 'delay', MADE]) {
    const [cell, value] = [task.site.summary.cell(key), path.read(task, key)];
    path.put(
      cell,
      path.read(task.site.summary, MADE) === ABSENT
        ? value
        : join(path.content(cell), path.view(value), sourcesOf(handle)),
    );
  }
}

/** An object may be handed over to be filled in. Its strings and named constants are kept, since they are its tags. */
export function forgetContents(path: Path, given: Value, keeps: (key: string) => boolean): void {
  for (const ref of optionsOf(path.view(given))) {
    const isConstant = !(ref instanceof Ref) || path.read(ref, FROZEN) !== ABSENT || isStatic(ref);
    if (isConstant) continue;
    if (ref.kind === 'array') shuffle(path, ref, unknown());
    if (ref.kind !== 'object' || ref.role !== 'fresh' || ref.site.details.cellKey) continue;
    for (const key of enumerableKeys(path, ref)) {
      const value = path.view(path.read(ref, key));
      const isFlag = value instanceof Constant && typeof value.value !== 'string' && value.name === undefined;
      if (isFlag && !keeps(String(key))) path.write(ref, key, unknown(undefined, { name: String(key) }));
      else if (value instanceof Ref && value.kind === 'array' && value.role === 'fresh')
        shuffle(path, value, unknown());
    }
    if (!ifPresent(path.read(ref, REST))) path.write(ref, REST, unknown());
  }
}

/** A cell with a Boolean may be handed over to be switched. */
export function forgetFlag(path: Path, cell: Ref): void {
  const { cellKey, name } = cell.site.details;
  if (!(kindsOf(path.view(path.read(cell, cellKey!))) & ~BOOLEAN))
    path.write(cell, cellKey!, unknown(BOOLEAN, { name }));
}
