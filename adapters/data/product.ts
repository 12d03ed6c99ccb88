import type { Emit, State } from '../../src/automaton/automaton.js';
import { cached } from '../../src/automaton/lazy.js';
import type { Step, StepEvent } from '../../src/automaton/step.js';
import { conjoin, type Dnf } from '../../src/logic/dnf.js';
import type { Component, Move } from './component.js';
import type { Guard } from './guard.js';

/** The step of some components together, and what it becomes when the next component joins in. */
interface Joint {
  step: Step;
  joinedBy?: Map<Joint, Joint>;
}

/** A move, ready to be taken. */
interface Offer {
  move: Move;
  /** For each other component that mentions the event: its word, and its offers by leaf. */
  partners: readonly Partner[];
  /** The move on its own, or undefined where its guard rules the state out. */
  alone: (state: State) => Joint | undefined;
}

interface Partner {
  word: number;
  offers: (Offer[] | undefined)[];
}

function aloneOf({ transition, entry }: Move, event: StepEvent, guard: Guard): Offer['alone'] {
  const actions = entry.length > 0 ? [...transition.actions, ...entry] : transition.actions;
  const under = (when: Dnf) => ({
    step: { event, when, actions, entryActions: entry.length, transitions: [transition] },
  });
  if (typeof guard !== 'function') {
    const fixed = under(guard);
    return () => fixed;
  }
  const known = new Map<Dnf, Joint>();
  return (state) => {
    const when = guard(state);
    return when && (known.get(when) ?? cached(known, when, () => under(when)));
  };
}

/** The transitions' own actions come first, in the order of the components, and then the entry actions. */
function merge(first: Step, second: Step): Step {
  const split = ({ actions, entryActions = 0 }: Step) => actions.length - entryActions;
  const own = [first, second].flatMap((step) => step.actions.slice(0, split(step)));
  const entry = [first, second].flatMap((step) => step.actions.slice(split(step)));
  return {
    event: first.event,
    when: conjoin(first.when, second.when),
    actions: [...own, ...entry],
    entryActions: entry.length,
    transitions: [...first.transitions, ...second.transitions],
  };
}

function join(joint: Joint, more: Joint, { site }: Move): Joint {
  joint.joinedBy ??= new Map();
  let joined = joint.joinedBy.get(more);
  if (!joined) {
    joined = { step: site.blame(() => merge(joint.step, more.step)) };
    joint.joinedBy.set(more, joined);
  }
  return joined;
}

/**
 * The steps of components that synchronise on the events they share. An event is looked at only through
 * the first component that mentions it, and only from the leaves where that one can take it.
 */
export function productSteps(
  components: readonly Component[],
  guardOf: (move: Move) => Guard,
  isOffered: (event: string) => boolean,
): (state: State, emit: Emit) => void {
  const alphabet = new Map<string, { event: StepEvent; leader: number; partners: Partner[] }>();
  const leading = components.map((component, word) => {
    for (const type of component.events) {
      if (alphabet.has(type)) alphabet.get(type)!.partners.push({ word, offers: [] });
      else alphabet.set(type, { event: { type }, leader: word, partners: [] });
    }
    const led = component.leaves.map((): Offer[] => []);
    for (const move of component.moves.filter(({ transition }) => isOffered(transition.event))) {
      const { event, leader, partners } = alphabet.get(move.transition.event)!;
      const offer = { move, partners, alone: aloneOf(move, event, guardOf(move)) };
      const byLeaf = leader === word ? led : partners.at(-1)!.offers;
      for (let leaf = move.from.first; leaf < move.from.end; leaf++) {
        byLeaf[leaf] ??= [];
        byLeaf[leaf]!.push(offer);
      }
    }
    return led;
  });

  const next = new Int32Array(components.length);

  function synchronise(state: State, joint: Joint, partners: readonly Partner[], index: number, emit: Emit): void {
    if (index === partners.length) {
      emit(next, joint.step);
      return;
    }
    const { word, offers } = partners[index]!;
    for (const { move, alone } of offers[state[word]!]!) {
      const own = alone(state);
      if (!own) continue;
      next[word] = move.to;
      synchronise(state, join(joint, own, move), partners, index + 1, emit);
    }
    next[word] = state[word]!;
  }

  function allOffer(state: State, partners: readonly Partner[]): boolean {
    for (const { word, offers } of partners) if (!offers[state[word]!]) return false;
    return true;
  }

  return (state, emit) => {
    for (let word = 0; word < next.length; word++) next[word] = state[word]!;
    for (let word = 0; word < next.length; word++) {
      for (const { move, partners, alone } of leading[word]![state[word]!]!) {
        const own = allOffer(state, partners) && alone(state);
        if (!own) continue;
        next[word] = move.to;
        synchronise(state, own, partners, 0, emit);
      }
      next[word] = state[word]!;
    }
  };
}
