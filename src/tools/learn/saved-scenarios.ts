import { KripkitError } from '../../automaton/errors.js';
import type { ConfigPath, Source } from '../../automaton/source.js';
import { BLANK, type Position, type RecordedRun } from './recorded-runs.js';
import { MAX_POSITIONS } from './trace-file.js';

type Json = Record<string, unknown>;

export interface SavedScenario extends RecordedRun {
  kind: unknown;
  /** Whether it had no loop, and was made to stay in its last state. */
  wasFinite: boolean;
}

const isObject = (value: unknown): value is Json =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const isNames = (value: unknown): value is string[] =>
  Array.isArray(value) && value.every((each) => typeof each === 'string');
const isScenario = (value: unknown): value is Json => isObject(value) && 'start' in value && 'steps' in value;

/** Where scenarios are listed in a JSON report, and in each of its parts. */
const LISTS = ['models', 'properties', 'scenarios'];

/** A scenario, a list of them, or a report or a part of one. */
export const holdsScenarios = (value: unknown): boolean =>
  Array.isArray(value) ||
  isScenario(value) ||
  (isObject(value) &&
    !('model' in value) &&
    !('states' in value && isObject(value.states)) &&
    LISTS.some((key) => Array.isArray(value[key])));

class ScenarioReader {
  readonly scenarios: SavedScenario[] = [];
  private positionCount = 0;

  constructor(
    private readonly name: string,
    private readonly locate: (path: ConfigPath) => Source | undefined,
  ) {}

  collect(value: unknown, path: ConfigPath): void {
    const key = isObject(value) && LISTS.find((each) => Array.isArray(value[each]));
    if (isScenario(value)) this.scenarios.push(this.scenario(value, path));
    else if (path.length > 2 * LISTS.length || !(key || Array.isArray(value)))
      throw this.error(path, 'a scenario, with "start" and "steps"');
    else if (key) this.collect(value[key], [...path, key]);
    else for (const [index, item] of (value as unknown[]).entries()) this.collect(item, [...path, index]);
  }

  private scenario({ kind, start, steps, loop = null }: Json, path: ConfigPath): SavedScenario {
    if (!Array.isArray(steps)) throw this.error([...path, 'steps'], 'a list');
    this.positionCount += steps.length + 1;
    if (this.positionCount > MAX_POSITIONS) {
      throw new KripkitError('too-large', `${this.name} has more than ${MAX_POSITIONS} steps in all.`);
    }
    if (loop !== null && !(typeof loop === 'number' && Number.isInteger(loop) && loop >= 0 && loop <= steps.length)) {
      throw this.error([...path, 'loop'], `null, or a whole number from 0 to ${steps.length}`);
    }
    const positions = [
      this.position(start, [...path, 'start']),
      ...steps.map((step, index) => this.position(step, [...path, 'steps', index])),
    ];
    const repeatsFrom = loop ?? steps.length;
    const { states, context } = positions.at(-1)!;
    if (repeatsFrom === steps.length) positions.push({ ...BLANK, states, context });
    const name = `${this.name}, scenario ${this.scenarios.length + 1}`;
    return { name, kind, positions, loop: repeatsFrom + 1, wasFinite: loop === null };
  }

  private position(value: unknown, path: ConfigPath): Position {
    if (!isObject(value)) throw this.error(path, 'an object');
    const { state, context = {}, event, actions = [], inputs = {} } = value;
    const type = isObject(event) ? event.type : event;
    if (!isNames(state)) throw this.error([...path, 'state'], 'a list of state names');
    if (!isObject(context)) throw this.error([...path, 'context'], 'an object');
    if (event !== undefined && typeof type !== 'string')
      throw this.error([...path, 'event'], 'an object with a "type"');
    if (!isNames(actions)) throw this.error([...path, 'actions'], 'a list of names');
    if (!isObject(inputs)) throw this.error([...path, 'inputs'], 'an object');
    const trueInputs = Object.keys(inputs).filter((input) => inputs[input] === true);
    return { ...BLANK, states: state, context, event: type as string | undefined, actions, inputs: trueInputs };
  }

  private error(path: ConfigPath, expected: string): KripkitError {
    return new KripkitError('bad-file', `In ${this.name}: ${path.join('.') || 'the whole'} must be ${expected}.`, {
      source: this.locate(path),
      hint: 'Scenarios are saved by kripkit check --format json.',
    });
  }
}

/** The scenarios of properties, as runs. One that ends stays in its last state for ever, with no event. */
export function readScenarios(
  value: unknown,
  name: string,
  locate: (path: ConfigPath) => Source | undefined,
): SavedScenario[] {
  const reader = new ScenarioReader(name, locate);
  reader.collect(value, []);
  if (reader.scenarios.length > 0) return reader.scenarios;
  throw new KripkitError('bad-file', `There is no scenario in ${name}.`, {
    hint: 'A report has one for each property that fails, and for each that a run can witness, such as EF done.',
  });
}
