import { type Checker, claimsOf, piecesOf } from '../check/checker.js';
import { whereVerified } from '../check/four-valued.js';
import type { Labelling } from '../check/labelling.js';
import { looksAhead } from '../check/ltl/tense.js';
import { type Formula, not, subformulas } from '../logic/formula.js';
import { print } from '../logic/print.js';
import { type Proof, proofOf } from './claims.js';
import { concretise } from './concretise.js';
import { manyPaths, planFor } from './plan.js';
import { stepsWithin, tighten } from './run.js';
import { type Scenario, type Trail, toScenario, trailOf } from './scenario.js';
import { summarise } from './summary.js';
import { findRuns } from './witness.js';

export interface Evidence {
  scenario: Scenario;
  trail: Trail;
}

interface Candidate {
  proof: Proof;
  trail: Trail;
}

const NOT_A_REAL_RUN =
  'Each of these steps is taken with some memory, but no one run takes them all in turn: the scheme control forgets memory.';

/** The steps that the closing sentences name must stay in the scenario. */
function shortened(labelling: Labelling, { run, claims }: Proof, trail: Trail): Trail {
  const named = claims.filter(({ span }) => span === 'here' || span === 'before').map(({ at }) => at);
  return tighten(trail, stepsWithin(labelling.kripke, run, Math.max(0, ...named)));
}

function present(labelling: Labelling, kind: Scenario['kind'], { proof, trail: abstract }: Candidate): Evidence {
  const kripke = labelling.plain;
  const path = labelling.withoutHistory(proof.run.start, proof.run.edges);
  const real = kripke.scheme === 'control' ? concretise(kripke, { ...path, loop: proof.run.loop }) : abstract;
  const trail = real ? shortened(labelling, proof, real) : abstract;
  const scenario = toScenario(kripke.space.automaton, kind, trail);
  const summary =
    summarise(labelling, proof, trail) || `The formula is ${kind === 'witness' ? 'true' : 'false'} on this run.`;
  if (real) return { trail, scenario: { ...scenario, summary } };
  const steps = scenario.steps.map((step) => ({ ...step, context: {} }));
  return {
    trail,
    scenario: {
      ...scenario,
      start: { ...scenario.start, context: {} },
      steps,
      summary: `${summary} ${NOT_A_REAL_RUN}`,
    },
  };
}

/** Up to `count` runs that show `formula` to be true of some initial node. Finite ones come first, each kind by length. */
function show(labelling: Labelling, kind: Scenario['kind'], formula: Formula, count: number): Evidence[] {
  const plan = planFor(formula);
  if (kind === 'witness' && !looksAhead(plan)) return [];
  const { sure } = labelling.bounds(formula, 'starts');
  const starts = [...labelling.nodesIn('starts')].filter((node) => sure[node]);
  if (starts.length === 0) return [];
  const candidates = findRuns(labelling, plan, starts, count).map((run): Candidate => {
    const proof = proofOf(labelling, plan, run);
    if (manyPaths(formula)) proof.claims.unshift({ at: 0, formula, span: 'here' });
    return { proof, trail: shortened(labelling, proof, trailOf(labelling.kripke, proof.run)) };
  });
  const loops = ({ proof }: Candidate) => Number(proof.run.loop !== null);
  return candidates
    .sort((a, b) => loops(a) - loops(b) || a.trail.moves.length - b.trail.moves.length)
    .slice(0, count)
    .map((candidate) => present(labelling, kind, candidate));
}

/** The scenarios for a verdict: up to `count` for each conjunct that fails, or for each that a run can witness. */
export function evidenceFor(checker: Checker, formula: Formula, verdict: 'holds' | 'fails', count = 1): Evidence[] {
  const isConjunction = claimsOf(formula).length > 1;
  // The conjuncts of an LTL formula are each given an A, which the user did not write.
  const written = new Set(subformulas(formula));
  return piecesOf(formula).flatMap((piece) =>
    claimsOf(piece).flatMap((conjunct) => {
      const labelling = checker.labelling(piece);
      const claim = checker.isFourValued ? whereVerified(conjunct) : conjunct;
      const found =
        verdict === 'fails'
          ? show(labelling, 'counterexample', not(claim), count)
          : show(labelling, 'witness', claim, count);
      if (!isConjunction) return found;
      const text = print(conjunct.kind === 'A' && !written.has(conjunct) ? conjunct.operand : conjunct);
      return found.map(({ trail, scenario }) => ({ trail, scenario: { ...scenario, formula: text } }));
    }),
  );
}
