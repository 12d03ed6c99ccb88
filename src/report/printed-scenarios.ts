import { isDeepStrictEqual } from 'node:util';
import type { Scenario } from '../trace/scenario.js';
import type { ScenarioLayout } from './scenario-text.js';

/** A shorter beginning is quicker to read again than to look up. */
const LEAST_SHARED_STEPS = 5;

/** The index at which steps start to repeat. Staying put for ever is said after the steps, and makes no difference to them. */
const repeatsFrom = ({ loop, steps }: Scenario) => loop ?? steps.length;

function sharedSteps(scenario: Scenario, earlier: Scenario): number {
  if (!isDeepStrictEqual(scenario.start, earlier.start)) return 0;
  const differs = scenario.steps.findIndex((step, i) => !isDeepStrictEqual(step, earlier.steps[i]));
  const isSame = differs < 0 && scenario.steps.length === earlier.steps.length;
  if (isSame && repeatsFrom(scenario) === repeatsFrom(earlier)) return scenario.steps.length;
  // The last step is the point of a scenario, and a loop is shown whole.
  const shared = Math.min(differs < 0 ? scenario.steps.length - 1 : differs, repeatsFrom(scenario));
  return shared >= LEAST_SHARED_STEPS ? shared : 0;
}

/** The scenarios of one machine that a text has shown so far, so that it shows none twice. */
export class PrintedScenarios {
  private readonly printed: { scenario: Scenario; where: string }[] = [];

  /** Notes a scenario, and says how much of it the reader has seen. `where` continues "the same steps as". */
  add(scenario: Scenario, where: string): ScenarioLayout['known'] {
    let known: ScenarioLayout['known'];
    for (const earlier of this.printed) {
      const steps = sharedSteps(scenario, earlier.scenario);
      if (steps > (known?.steps ?? 0)) known = { steps, where: earlier.where };
    }
    this.printed.push({ scenario, where });
    return known;
  }
}
