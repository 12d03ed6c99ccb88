import { KripkitError } from '../automaton/errors.js';
import type { Model, Retiming } from '../automaton/model.js';
import { ValueTable } from '../automaton/values.js';
import { isNameAtom, Names } from '../check/names.js';
import { aboutFormula } from '../check/property.js';
import { validateNames } from '../check/validate.js';
import type { Budget } from '../explore/budget.js';
import { goesBeyondRuns } from '../logic/classify.js';
import { atomsOf } from '../logic/formula.js';
import type { Scenario, ScenarioStep } from '../trace/scenario.js';
import type { EngineResult } from './engine.js';
import { environmentFor } from './explicit/exploration.js';
import type { Settings } from './settings.js';

function refuseUnsupported({ scheme, disjoint, properties, fairness }: Settings): void {
  const refusal = (what: string) =>
    new KripkitError('unsupported', `Retiming does not support ${what}.`, { hint: 'Check it without retiming.' });
  if (scheme !== 'step') throw refusal(`the scheme ${scheme}`);
  if (disjoint) throw refusal('disjoint paths');
  for (const each of [...properties, ...fairness]) {
    aboutFormula(each, () => {
      if (goesBeyondRuns(each.formula)) throw refusal('graded quantifiers, Mx or mx');
    });
  }
}

/** The latches and outputs that the properties can see. An observer sees all, and with no property every output counts. */
function watchedIn(model: Model, settings: Settings) {
  const automaton = model.instantiate({
    ...environmentFor(settings),
    values: new ValueTable(),
    unknownFields: new Map(),
  });
  const { propositions, actions } = automaton.vocabulary();
  if (Object.keys(settings.observers ?? {}).length > 0)
    return { latches: new Set(propositions), outputs: new Set(actions) };
  const names = new Names(automaton);
  const formulas = [...settings.properties, ...settings.fairness];
  for (const each of formulas) validateNames(each, names);
  const meanings = formulas
    .flatMap(({ formula }) => atomsOf(formula).filter(isNameAtom))
    .map((atom) => names.meaning(atom));
  const named = (of: 'proposition' | 'action') =>
    new Set(meanings.flatMap((each) => (each.of === of ? each.names : [])));
  return { latches: named('proposition'), outputs: settings.properties.length ? named('action') : new Set(actions) };
}

/** The same inputs, given to the original. Its registers may lag, so a loop is gone round until they repeat too. */
function onOriginal(scenario: Scenario, { runOriginal }: Retiming): Scenario {
  const circuit = runOriginal(scenario.start.state);
  const start = { ...scenario.start, state: circuit.state() };
  const take = (step: ScenarioStep): ScenarioStep => {
    const actions = step.event ? circuit.tick(step.inputs) : [];
    return { ...step, actions, state: circuit.state() };
  };
  const steps = scenario.steps.slice(0, scenario.loop ?? undefined).map(take);
  if (scenario.loop === null) return { ...scenario, start, steps };
  const turns = new Map<string, number>();
  const key = () => JSON.stringify(circuit.state());
  while (!turns.has(key())) {
    turns.set(key(), steps.length);
    for (const step of scenario.steps.slice(scenario.loop)) steps.push(take(step));
  }
  const loop = turns.get(key())!;
  const lag = loop > scenario.loop ? ` The latches repeat as well from step ${loop + 1}.` : '';
  return { ...scenario, start, steps, loop, summary: `${scenario.summary}${lag}` };
}

/** Checks a circuit with fewer registers in its place, and tells the result in the terms of the original. */
export function checkRetimed(
  model: Model,
  settings: Settings,
  budget: Budget,
  check: (smaller: Model) => EngineResult,
): EngineResult {
  if (!model.retime)
    throw new KripkitError('bad-option', `Only a circuit can be retimed, and ${model.name} is not one.`);
  refuseUnsupported(settings);
  const retiming = model.retime(watchedIn(model, settings), () => budget.stop() !== undefined);
  const { before, after } = retiming.registers;
  const result = check(retiming.model);
  const notice =
    after < before
      ? `Retiming left ${after} of ${before} registers, and the states are counted on those.`
      : `Retiming took off none of the ${before} registers.`;
  return {
    ...result,
    registers: retiming.registers,
    notices: [notice, ...result.notices],
    properties: result.properties.map((property) => ({
      ...property,
      scenarios: property.scenarios.map((scenario) => onOriginal(scenario, retiming)),
    })),
  };
}
