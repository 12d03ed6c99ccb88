// What the models of state libraries share. A state cell is an object with one property, named after the variable that
// the user puts it in. Whatever has to happen after each step, such as a render, is listed in `$runtime.afterStep`.

import { newArray } from '../interpret/arrays.js';
import { type Call, type Frame, siteOf } from '../interpret/contracts.js';
import { ifPresent, join, openKindsOf, optionsOf } from '../interpret/lattice.js';
import { typeError } from '../interpret/members.js';
import { chainOf } from '../interpret/operators.js';
import { booleanOf, Constant, isOpaque, Ref, UNDEFINED, unknown } from '../interpret/values.js';
import { isInLibrary, type Syntax, textOf } from '../ir/syntax.js';
import { argument, type Rows } from './rows.js';

/** The nearest call of the user's whose result is given a name. */
function namedCall(call: Call): { node: Syntax; name: string } | undefined {
  for (let at: Pick<Call, 'node' | 'instruction' | 'frame'> | undefined = call; at; at = (at.frame as Frame).call) {
    const name = at.instruction?.op === 'call' ? at.instruction.name : undefined;
    if (name !== undefined && !isInLibrary(at.node)) return { node: at.node, name };
  }
  return undefined;
}

export const CELLS: Rows = {
  /** `$cell(first, key = 'value')` */
  $cell: (call) => {
    const cellKey = String((call.args[1] as Constant | undefined)?.value ?? 'value');
    const named = namedCall(call);
    const at = { ...call, frame: { ...call.frame, context: named?.node ?? call.frame.context } };
    const site = siteOf(at, 'object', `cell ${call.frame.context?.start}`, { name: named?.name, cellKey });
    return call.path.allocate(site, [[cellKey, argument(call, 0)]]);
  },
  $isCell: (call) => {
    const view = call.path.view(argument(call, 0));
    return booleanOf(view instanceof Ref && !!view.site.details.cellKey);
  },
  $runtime: '({ afterStep: [], view: null })',
  $afterStep: '() => { for (const work of $runtime.afterStep) work(); }',
  /** Tells the host something, and gives its answer: `$signal('store', cell, events)`. */
  $signal: (call, it) => {
    const [name, ...args] = call.args;
    return it.host.signal?.(String((name as Constant).value), { ...call, args }) ?? UNDEFINED;
  },
  /** Throws as the user's own code would. */
  $refuse: (call) => [typeError(call.path, call)],
  $unknown: () => unknown(),
  $either: (call) => join(call.path.view(argument(call, 0)), call.path.view(argument(call, 1))),
  /** Whether a value comes from code that is read. */
  $isKnown: (call) => {
    const view = call.path.view(argument(call, 0));
    const isForeign = optionsOf(view).some(
      (atom) => isOpaque(atom) || (atom instanceof Ref && atom.kind === 'foreign'),
    );
    return booleanOf(!openKindsOf(view) && !isForeign);
  },
  /** Gives values to code that is not read. */
  $handOut: (call, it) => it.host.unread({ ...call, callee: unknown(), use: 'value' }, it),
  /** The text of an argument in the user's call. */
  $textOf: (call) => {
    const { context } = call.frame;
    const node =
      context?.type === 'CallExpression' ? context.arguments[Number((argument(call, 0) as Constant).value)] : undefined;
    return new Constant(node ? textOf(node) : 'other');
  },
  /** `$methods(object, onlyGenerators)` gives their keys. */
  $methods: (call) => {
    const { path } = call;
    const self = path.view(argument(call, 0));
    const onlyGenerators = (argument(call, 1) as Constant).value;
    const owners = self instanceof Ref ? [self, ...chainOf(path, self)].filter((one) => one !== undefined) : [];
    const keys = owners.flatMap((owner) =>
      path.keys(owner).filter((key) => {
        const method = ifPresent(path.read(owner, key));
        const code = method instanceof Ref && method.kind === 'function' ? method.site.details.code : undefined;
        return typeof key === 'string' && key !== 'constructor' && code && (code.isGenerator || !onlyGenerators);
      }),
    );
    return newArray(
      path,
      call,
      [...new Set(keys)].map((key) => new Constant(key)),
    );
  },
};
