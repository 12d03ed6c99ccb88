import type { ActorOutcomes } from '../../automaton/model.js';
import { listSome } from '../../automaton/suggest.js';
import type { Checker } from '../../check/checker.js';
import { isNameAtom } from '../../check/names.js';
import { actorAtomsOf, type Formula } from '../../logic/formula.js';

/**
 * An actor that is not run is taken not to end in a way that nothing handles. A formula that asks about just that
 * rests on it. This says so, if it does.
 */
export function unheardEndings(
  { names, space }: Checker,
  formula: Formula,
  given: Readonly<Record<string, ActorOutcomes>> = {},
): string[] {
  const occurs = (change: 'started' | 'done' | 'failed', name: string) =>
    space.parts.steps.some(({ actors }) => actors?.[change]?.includes(name));
  const isExplored = (name: string) =>
    space.automaton.chart().states.some((state) => state.kind === 'component' && state.name === name);
  const unheard = actorAtomsOf(formula)
    .filter(isNameAtom)
    .map((atom) => names.meaning(atom))
    .flatMap((meaning) => {
      if (meaning.of !== 'actor' || (meaning.says !== 'done' && meaning.says !== 'failed')) return [];
      const { says } = meaning;
      const isGiven = (name: string) =>
        Object.hasOwn(given, name) && given[name]![says === 'done' ? 'outputs' : 'errors'];
      return meaning.names
        .filter((name) => occurs('started', name) && !occurs(says, name) && !isExplored(name) && !isGiven(name))
        .map((name) => `${name} ${says === 'done' ? 'finishes' : 'fails'}`);
    });
  if (unheard.length === 0) return [];
  return [
    `Nothing handles the case that ${listSome([...new Set(unheard)])}, so it is taken not to happen. The option "actors" says whether it can.`,
  ];
}
