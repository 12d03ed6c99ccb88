import type { Checker } from '../check/checker.js';
import type { Labelling } from '../check/labelling.js';
import { isCertain } from '../convert/kripke.js';
import { conjunctsOf, type Formula, not } from '../logic/formula.js';
import { print } from '../logic/print.js';
import { concretise } from './concretise.js';
import { planFor } from './plan.js';
import { tighten } from './run.js';
import { type Scenario, type Trail, toScenario, trailOf } from './scenario.js';
import { summarise } from './summary.js';
import { findProof, type Proof } from './witness.js';

export interface Evidence {
  scenario: Scenario;
  trail: Trail;
}

const NOT_A_REAL_RUN =
  'Each of these steps is taken with some memory, but no one run takes them all in turn: the scheme control forgets memory.';

function present(labelling: Labelling, kind: Scenario['kind'], found: Proof): Evidence {
  const { kripke } = labelling;
  const proof = { ...found, run: tighten(kripke, found.run, Math.max(0, ...found.claims.map(({ at }) => at))) };
  const abstract = trailOf(kripke, proof.run);
  const real = kripke.scheme === 'control' ? concretise(kripke, proof.run) : abstract;
  const trail = real ?? abstract;
  const scenario = toScenario(kripke.space.automaton, kind, trail);
  const summary = summarise(labelling, proof, trail);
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

/** A run that shows `formula` to be true of some initial node. One that rests on no unknown is preferred. */
function show(labelling: Labelling, kind: Scenario['kind'], formula: Formula): Evidence[] {
  const { kripke } = labelling;
  const plan = planFor(formula);
  if (kind === 'witness' && plan.kind === 'claim') return [];
  const certainStarts = kripke.starts.filter(({ step }) => !step.doubt).map(({ node }) => node);
  const certain = kripke.space.hasDoubts()
    ? findProof(labelling, plan, certainStarts, (edge) => isCertain(kripke, edge))
    : undefined;
  const proof =
    certain ??
    findProof(
      labelling,
      plan,
      kripke.starts.map(({ node }) => node),
    );
  return proof ? [present(labelling, kind, proof)] : [];
}

/** The scenarios for a verdict: one for each conjunct that fails, or for each that a run can witness. */
export function evidenceFor(checker: Checker, formula: Formula, verdict: 'holds' | 'fails'): Evidence[] {
  const labelling = checker.labelling(formula);
  const conjuncts = conjunctsOf(formula);
  return conjuncts.flatMap((conjunct) => {
    const found =
      verdict === 'fails' ? show(labelling, 'counterexample', not(conjunct)) : show(labelling, 'witness', conjunct);
    return conjuncts.length === 1
      ? found
      : found.map(({ trail, scenario }) => ({ trail, scenario: { ...scenario, formula: print(conjunct) } }));
  });
}
