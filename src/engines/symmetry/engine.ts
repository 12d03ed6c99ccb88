import type { Automaton } from '../../automaton/automaton.js';
import { NoStructure } from '../../automaton/structure.js';
import { Stopped, untilStopped } from '../../explore/stopped.js';
import { asksWhatIsAbsent, nothingSeen, pathsToDeadEnds } from '../coverage.js';
import type { Engine } from '../engine.js';
import { exploreModel } from '../explicit/exploration.js';
import { explicitAnswer } from '../explicit/oracle.js';
import { unsupported } from '../refusals.js';
import { structuredOrLearned } from '../structure.js';
import { exploredSummary, withNotices } from '../summary.js';
import { DEFAULT_BDD_LIMITS } from '../symbolic/bdd/manager.js';
import { provenInvariance } from './accept.js';
import { groupOf, Orbits } from './group.js';
import { isActiveInOrbits, occurringInOrbits } from './occurring.js';
import { QuotientRuns } from './quotient.js';

const NOTICE =
  'States that differ only by exchanging interchangeable components were explored, and are counted, as one.';

/** The explicit engine on one state of each orbit. It refuses whatever it cannot show to be symmetric. */
export const symmetryEngine: Engine = (model, settings, budget) => {
  const subject = structuredOrLearned(model, settings, budget, {
    limits: DEFAULT_BDD_LIMITS,
    dropsAllIdleFields: true,
  });
  if (subject instanceof NoStructure) throw unsupported(settings, `this model, because ${subject.message}`);
  const { system, learned } = subject;
  const { structure } = system;
  if (structure.variables.some(({ remembers }) => remembers))
    throw unsupported(settings, 'history states, timers or invoked promises');
  if (learned && system.hasDoubts()) throw unsupported(settings, 'unknown guards beside a context');
  const group = groupOf(structure, settings.symmetry!);
  const invariance = provenInvariance(system, group, settings);

  let orbits!: Orbits;
  const wrap = (automaton: Automaton) => {
    const valuesOf = structure.valuesIn?.(automaton) ?? ((state) => state);
    orbits = new Orbits(group, automaton, valuesOf, structure.variables.length);
    return orbits.quotient();
  };
  const instance = learned ? { ...model, instantiate: () => subject.automaton } : model;
  const exploration = exploreModel(instance, settings, budget, { wrap });
  exploration.unknowns.push(...(learned?.unknowns ?? []));
  exploration.assumptions.push(...(learned?.assumptions ?? []));
  const { space, checker } = exploration;
  const runs = new QuotientRuns(system, orbits, checker);
  return {
    answer(formula) {
      const answer = explicitAnswer(exploration, formula, settings);
      if (answer.verdict === 'undecided') return answer;
      return {
        ...answer,
        evidence: () => runs.evidence(formula, answer.verdict),
        holds: (weaker) => !invariance.ofFormula(weaker) && answer.holds(weaker),
        passedThrough: () => {
          const state = answer.passedThrough?.();
          return state && !isActiveInOrbits(state, space, structure, orbits, invariance) ? state : undefined;
        },
        // The constraints that would be tried single out a member, and the quotient cannot check those.
        fairnessTrial: undefined,
      };
    },
    summary() {
      const occurring =
        space.isComplete && asksWhatIsAbsent(settings)
          ? untilStopped(() => occurringInOrbits(space, structure, orbits, invariance))
          : undefined;
      const summary = exploredSummary(exploration, settings, {
        ...nothingSeen(space.automaton, settings),
        spaces: runs.spacesThrough(space.parts.steps.filter(({ fault, remarks }) => fault || remarks?.length)),
        runsToDeadEnds: runs.spacesOf(pathsToDeadEnds(space)),
        occurring: occurring instanceof Stopped ? undefined : occurring,
      });
      if (!(occurring instanceof Stopped)) return withNotices(summary, NOTICE);
      const cut = `The built-in checks were cut short: ${occurring.message}.`;
      return withNotices({ ...summary, complete: false }, cut, NOTICE);
    },
  };
};
