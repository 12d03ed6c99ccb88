// The stepper knows only XState 5's way to call a function. These rows put a chart's own code into that form.
import type { Rows } from '../../../../src/code/library/rows.js';

export const ADAPTERS: Rows = {
  $presumedMachine: '(config, options) => $machine(config, [$unknown(), options])',
  $unknownContext: '() => () => $unknown()',
  $inputAsContext: '() => ({ input }) => input',
  $resultOf: '(fn) => fn($unknown(), $unknown(), $unknown())',
  /** The first `count` actions if the guard holds, and otherwise the others. */
  $branch: `(count, guard, ...actions) => $action('enqueueActions', { collect: ({ enqueue, check }) => {
    for (const one of guard === undefined || check(guard) ? actions.slice(0, count) : actions.slice(count)) enqueue(one);
  } })`,
  $nothing: "$action('log', {})",

  /** An action that changes no context and starts no actor. */
  $withoutMemory: `(action) => {
    if (!$isKnown(action) || !action?.resolve) return action;
    if (action.type === 'xstate.assign' || action.type === 'xstate.spawnChild') return $action('assign', { assignment: {} });
    if (action.type !== 'xstate.enqueueActions') return action;
    return { ...action, collect: $wraps((args, params) => {
      const enqueue = (one) => args.enqueue($withoutMemory(one));
      for (const name of ['assign', 'cancel', 'emit', 'raise', 'sendParent', 'sendTo', 'spawnChild', 'stopChild'])
        enqueue[name] = (a, b, c) => enqueue($package('xstate:' + name)(a, b, c));
      action.collect({ ...args, enqueue }, params);
    }, action.collect) };
  }`,

  /** An event as XState 4 shows it. */
  $event4: `(event) => {
    const { type } = event;
    if (!$isKnown(type) || !type.startsWith('xstate.') || type === 'xstate.init') return event;
    if (type.startsWith('xstate.done.actor.')) return { type: 'done.invoke.' + type.slice(18), data: event.output };
    if (type.startsWith('xstate.error.actor.')) return { type: 'error.platform.' + type.slice(19), data: event.error };
    if (type.startsWith('xstate.done.state.')) return { type: type.slice(7), data: event.output };
    return { type: 'xstate.after(' + String($unknown()) };
  }`,
  $meta4: '(cond) => Object.setPrototypeOf(cond ? { cond } : {}, $unknown())',
  /** A value that may be given as a function of the context and the event. `then` is applied to it either way. */
  $value4: `(given, then = (value) => value) => {
    if (!$isKnown(given)) return given;
    if (typeof given !== 'function') return then(given);
    return $wraps((args, params) => then(given(args.context, $event4(args.event), $meta4(params))), given);
  }`,
  /** A function, or an object of functions and values. */
  $fields4: `(given) => !$isKnown(given) || typeof given !== 'object' || !given ? $value4(given) : (args) => {
    const all = {};
    for (const key of Object.keys(given)) {
      const part = $value4(given[key]);
      all[key] = $isKnown(part) && typeof part === 'function' ? part(args) : part;
    }
    return all;
  }`,
  $assignment4: `(given) => {
    if (!$isKnown(given) || typeof given !== 'object' || !given) return $value4(given);
    const all = { ...given };
    for (const key of Object.keys(given)) if ($isKnown(key)) all[key] = $value4(given[key]);
    return all;
  }`,
  $asEvent: "(event) => ($isKnown(event) && typeof event === 'string' ? { type: event } : event)",
  $action4: `(action) => {
    if (!$isKnown(action) || !action || typeof action === 'string') return action;
    if (typeof action === 'function') return $value4(action, () => {});
    if (!action.resolve) return action.exec ? $value4(action.exec, () => {}) : action.type;
    const all = (enqueue, actions) => { for (const one of [actions ?? []].flat()) if (one) enqueue($action4(one)); };
    const { $creator: creator, event, delay, to } = action;
    const id = action.id ?? (typeof event === 'string' ? event : typeof event === 'object' ? event?.type : undefined);
    const timed = { id: delay === undefined ? undefined : id, delay: $value4(delay) };
    const sent = action.forwards ? event : $value4(event, $asEvent);
    switch (creator) {
      case 'assign': return $action(creator, { assignment: $assignment4(action.assignment) });
      case 'cancel': return action;
      case 'stopChild': return $action(creator, { actorRef: $value4(action.actorRef) });
      case 'raise': return $action(creator, { ...timed, event: sent });
      case 'send':
      case 'sendTo':
        if (to === '#_internal') return $action('raise', { ...timed, event: sent });
        return $action('sendTo', { ...timed, event: sent, to: $value4(to) });
      case 'escalate':
        return $action('sendTo', { to: '#_parent', event: $value4(action.data, (data) => ({ type: 'xstate.error', data })) });
      case 'pure':
        return $action('enqueueActions', { collect: $wraps(({ context, event, enqueue }) => {
          all(enqueue, action.get(context, $event4(event)));
        }, action.get) });
      case 'choose':
        return $action('enqueueActions', { collect: ({ enqueue, check }) => {
          for (const { cond, actions } of action.conds) if (!cond || check($guard4(cond))) return all(enqueue, actions);
        } });
      default: return $nothing;
    }
  }`,
  $fromPromise4: '(service) => $wraps(() => service($unknown(), $unknown(), $unknown()), service)',
  $fromCallback4: `(service) => $wraps(({ sendBack, receive }) =>
    service($unknown(), $unknown(), $unknown())((event) => sendBack($asEvent(event)), receive), service)`,
  $guard4: "(cond) => (typeof cond === 'object' ? { type: cond.type, params: cond } : $value4(cond))",
};
