// The packages that start a machine, as rows of the interpreter's library. An actor only tells what it is asked.
import type { Rows } from '../../../src/code/library/rows.js';

/** The property in which an actor or a snapshot keeps its machine. */
export const MACHINE = '$machine';

/** The hooks of one framework. `hold` wraps what changes, as a Vue ref or a Svelte store does. */
function hooks(name: string, hold: string): Rows {
  const useMachine = `(logic, options) => {
    const actor = $actorFor(logic, options), snapshot = (${hold})(actor.getSnapshot()), { send } = actor;
    return Object.assign([snapshot, send, actor], { snapshot, state: snapshot, send, actorRef: actor, service: actor });
  }`;
  const rows = {
    useMachine,
    useActor: useMachine,
    useService: useMachine,
    useActorRef: '$actorFor',
    useInterpret: '(logic, options, listener) => $actorFor(logic, options).onTransition(listener)',
    useSpawn: '$actorFor',
    useSelector: '(actor, select) => select($actorFor(actor).getSnapshot())',
    createActorContext: `(logic, options) => {
      const actor = $actorFor(logic, options);
      return Object.setPrototypeOf({
        useSelector: (select) => select(actor.getSnapshot()),
        useActorRef: () => actor,
        useActor: () => [actor.getSnapshot(), actor.send],
      }, $unknown());
    }`,
  };
  return Object.fromEntries(Object.entries(rows).map(([hook, row]) => [`@xstate/${name}:${hook}`, row]));
}

const REACT = {
  createContext: '$context',
  useContext: '$providedTo',
  use: '$providedTo',
  useRef: '(current) => ({ current: current ?? $unknown() })',
  // State that holds an actor is not set again.
  useState: `(first) => {
    const value = $isKnown(first) && typeof first === 'function' ? first() : first;
    return [$isKnown(value) && value?.${MACHINE} ? value : $unknown(), $unknown()];
  }`,
};
const ALL_OF_REACT = `Object.setPrototypeOf({
  ${[...Object.keys(REACT), 'useMemo', 'useCallback'].map((name) => `${name}: $package('memo:${name}')`)}
}, $unknown())`;

export const USES: Rows = {
  $actor: `(machine) => {
    const ask = (how) => (question) => { $note(how, machine, question); return !!$unknown(); };
    const snapshot = Object.setPrototypeOf({ ${MACHINE}: machine, matches: ask('matches'), hasTag: ask('hasTag') }, $unknown());
    const tell = (listener) => { if (typeof listener === 'function' && $isKnown(listener)) listener(snapshot); };
    const actor = Object.setPrototypeOf({
      ${MACHINE}: machine,
      send: (event) => { $note('send', machine, event); return $unknown(); },
      state: snapshot,
      getSnapshot: () => snapshot,
      start: () => actor,
      onTransition: (listener) => { tell(listener); return actor; },
      subscribe: (observer) => { tell(typeof observer === 'function' ? observer : observer?.next); return $unknown(); },
      select: (selector) => { tell(selector); return $unknown(); },
    }, $unknown());
    return actor;
  }`,
  /** For a machine, a function that makes one, an actor, or something whose declared type names its machine. */
  $actorFor: `(given, options) => {
    const logic = $isKnown(given) && typeof given === 'function' ? given() : given;
    const machine = $machineOf(logic);
    $note('start', machine, options);
    return machine ? $actor(machine) : $unknown();
  }`,
  'xstate:createActor': '(logic) => $actorFor(logic)',
  'xstate:interpret': '(logic) => $actorFor(logic)',
  'xstate:waitFor': '(actor, test) => { test($actorFor(actor).getSnapshot()); return $unknown(); }',
  '@xstate/fsm:interpret': '(logic) => $actorFor(logic)',
  ...hooks('react', '(snapshot) => snapshot'),
  ...hooks('solid', '(snapshot) => snapshot'),
  ...hooks('vue', '(value) => ({ value })'),
  ...hooks(
    'svelte',
    '(snapshot) => Object.assign(snapshot, { subscribe: (listener) => { listener(snapshot); return $unknown(); } })',
  ),
  ...Object.fromEntries(Object.entries(REACT).map(([name, row]) => [`memo:${name}`, row])),
  'memo:default': ALL_OF_REACT,
  'memo:*': ALL_OF_REACT,
};
