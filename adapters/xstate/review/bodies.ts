// What the functions that kripkit never runs would do: the bodies of actors, and custom actions.
import {
  type Call,
  Constant,
  isOpaque,
  NativeSite,
  native,
  optionsOf,
  PROTOTYPE,
  Ref,
  siteOf,
  UNDEFINED,
  unknown,
  type Value,
} from '../../../src/code/interpret/index.js';
import { Rehearsal, type Script } from '../../../src/code/interpret/rehearse.js';
import { lineTo } from '../../../src/code/interpret/scopes.js';
import { isInLibrary, lastName, type Syntax } from '../../../src/code/ir/syntax.js';
import { mentions, wordsIn } from '../../../src/code/live/function-code.js';
import { Surroundings } from '../../../src/code/live/outer/surroundings.js';
import { codeOf, importerFor } from '../../../src/code/live/to-value.js';
import { XSTATE_CONSTRUCTORS } from '../step/constants.js';

/** The functions of XState that only make an action. */
const CREATORS =
  'assign cancel choose emit enqueueActions escalate forwardTo log pure raise respond send sendParent sendTo spawnChild stop stopChild'.split(
    ' ',
  );

/** Calls that are taken neither to throw nor to return a promise, which can only keep a warning quiet. */
const HARMLESS =
  /^(addEventListener|removeEventListener|on|once|log|info|debug|warn|error|now|random|stringify|(set|clear)(Timeout|Interval)|requestAnimationFrame|queueMicrotask)$/;

/** A function that returns a promise fails by rejecting it. */
function mayThrow({ node, frame }: Call): boolean {
  const around = frame.code && lineTo([frame.code.node], node)?.at(-2);
  const isPromise = around?.type === 'MemberExpression' && /^(then|catch|finally)$/.test(lastName(around));
  return !isPromise && !isInLibrary(node) && !HARMLESS.test(lastName(node));
}

function rehearsalOf(
  fn: object,
  script: Script & { onCreator?(call: Call): void; follows?(code: Syntax): boolean },
): Rehearsal | undefined {
  const surroundings = new Surroundings(XSTATE_CONSTRUCTORS, () => {});
  const code = codeOf(fn, surroundings);
  const importer = importerFor(surroundings, fn);
  return (
    code &&
    new Rehearsal(code, {
      ...script,
      signal(name, call) {
        if (name === 'action') script.onCreator?.(call);
        return undefined;
      },
      enter(call, callee) {
        const { code, name = '' } = callee.site.details;
        const isCreator = CREATORS.includes(name) && mentions(importer.realOf(callee), 'resolve');
        if (isCreator) script.onCreator?.(call);
        const isRead = code
          ? isInLibrary(code.node) || script.follows?.(code.node) !== false
          : callee.site instanceof NativeSite;
        return isRead && !isCreator ? 'follow' : 'unread';
      },
    })
  );
}

function perFunction<Fact>(compute: (fn: object) => Fact): (fn: object) => Fact {
  const facts = new WeakMap<object, Fact>();
  return (fn) => (facts.has(fn) ? facts : facts.set(fn, compute(fn))).get(fn)!;
}

/** Whether a promise's body only waits, or catches everything. One that does nothing is a placeholder for one that may reject. */
export const neverRejects = perFunction((body) => {
  const rehearsal = rehearsalOf(body, { mayThrow, mayWait: ({ node }) => !HARMLESS.test(lastName(node)) });
  return rehearsal !== undefined && !rehearsal.run().mayFail && rehearsal.hasActed;
});

/** The types that an event may have, as far as they are known. XState 4 takes a type for an event. */
export function typesOfEvent({ path }: Pick<Call, 'path'>, event: Value): Constant[] {
  return optionsOf(path.view(event))
    .flatMap((atom) => (atom instanceof Ref ? optionsOf(path.view(path.read(atom, 'type'))) : atom))
    .filter((type): type is Constant => type instanceof Constant && typeof type.value === 'string' && !isOpaque(type));
}

/** The events that a callback's body may send of its own accord once it has started, and not in reply to a message. */
export const sentBackBy = perFunction((body) => {
  const types = new Set<string>();
  const sendBack = native((call) => {
    if (rehearsal!.isLater)
      for (const { value } of typesOfEvent(call, call.args[0] ?? UNDEFINED)) types.add(String(value));
    return UNDEFINED;
  });
  const tools = { sendBack, receive: native(() => UNDEFINED) };
  const rehearsal: Rehearsal | undefined = rehearsalOf(body, {
    args: (path, at) => [path.allocate(siteOf(at, 'object'), [...Object.entries(tools), [PROTOTYPE, unknown()]])],
  });
  rehearsal?.run();
  return [...types];
});

/** The calls that led to one, innermost first, as far as the user wrote them. */
export function callsUpFrom(call: Call | undefined): Call[] {
  if (!call) return [];
  return [...(isInLibrary(call.node) ? [] : [call]), ...callsUpFrom(call.frame.call)];
}

const creatorOf = ({ callee }: Call) =>
  CREATORS.find((name) => callee instanceof Ref && callee.site.details.name === name);

const LONGEST_HELPER = 80;

/** Following any other function would only mean reading the rest of the project. */
const mayMakeAnAction = (code: Syntax) =>
  code.end - code.start <= LONGEST_HELPER || CREATORS.some((name) => wordsIn(code).has(name));

/** The calls in a function that make an action which nothing then takes. XState drops a custom action's own result. */
export function discardedBy(fn: object, isCustomAction: boolean): { creator: string; node: Syntax }[] {
  const found = new Map<Syntax, string>();
  const onCreator = (call: Call) => {
    // The model of `enqueue.emit` makes an action too, and takes it.
    const inModel = isInLibrary(call.node) ? call.frame.call : undefined;
    for (let each = inModel; each && isInLibrary(each.node); each = each.frame.call) if (each.use !== 'tail') return;
    const calls = callsUpFrom(call);
    // XState's sendParent calls its sendTo.
    const written = calls[0]?.use === 'tail' && calls[1]?.instruction && creatorOf(calls[1]) ? calls[1] : calls[0];
    if (written?.instruction && calls.find(({ use }) => use !== 'tail')?.use === 'statement')
      found.set(written.node, creatorOf(written) ?? lastName(written.node));
  };
  rehearsalOf(fn, { onCreator, follows: mayMakeAnAction, use: isCustomAction ? 'statement' : 'value' })?.run();
  return Array.from(found, ([node, creator]) => ({ creator, node }));
}
