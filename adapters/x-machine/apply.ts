import type { UnknownUse } from '../../src/automaton/automaton.js';
import { messageOf } from '../../src/automaton/errors.js';
import type { Environment } from '../../src/automaton/model.js';
import { isRecord } from '../../src/automaton/records.js';
import { copyOf } from '../../src/automaton/shapes.js';
import type { InputValues, StepEvent } from '../../src/automaton/step.js';
import { isUnknown, Unknown } from '../../src/automaton/unknown.js';
import { type Choose, callKnown, Dependent, holdsUnknown, runPath, UNSURE } from '../../src/code/live/index.js';
import type { Site } from '../data/site.js';
import type { XMachineDefinition } from './definition.js';

const MOST_PATHS = 256;

type MemoryRecord = Readonly<Record<string, unknown>>;

/** What came of one function on one memory value and one event. `memory` is an id in the table of values. */
export type Application =
  | { kind: 'applies'; memory: number; outputs: readonly string[]; mutates: boolean }
  | { kind: 'does-not-apply' }
  /** It does not apply, but leaves its argument changed. */
  | { kind: 'only-mutates'; memory: number | undefined }
  | { kind: 'throws'; message: string }
  /** The reason continues the function's name. */
  | { kind: 'cannot-tell'; reason: string };

/** One way through a function. `choices` is set where conditions on unknowns led this way. */
export type FunctionPath = Application & { choices?: InputValues };

/** Runs an X-machine's processing functions. */
export class Processor {
  /** The classes of the objects that could not be copied. */
  readonly opaqueClasses = new Set<string>();
  /** The conditions that have read an unknown, by name. */
  readonly conditions = new Map<string, UnknownUse>();
  private readonly unknownFields: MemoryRecord;
  private mayMeetUnknowns: boolean;

  constructor(
    private readonly definition: XMachineDefinition,
    private readonly site: Site,
    private readonly environment: Environment,
  ) {
    const fields = [...environment.unknownFields];
    this.unknownFields = Object.fromEntries(fields.map(([field, why]) => [field, new Unknown(why)]));
    this.mayMeetUnknowns = fields.length > 0;
  }

  intern(memory: object): number {
    return this.environment.values.intern({ ...memory, ...this.unknownFields });
  }

  read(id: number): MemoryRecord {
    return this.environment.values.value(id) as MemoryRecord;
  }

  apply(name: string, id: number, event: StepEvent): FunctionPath[] {
    const original = this.read(id);
    if (this.mayMeetUnknowns && holdsUnknown(original)) return this.everyPath(name, original, event);
    const memory = this.copy(original);
    let value: unknown;
    try {
      value = callKnown(this.definition.functions[name]!, memory, this.copy(event));
    } catch (error) {
      return [{ kind: 'throws', message: messageOf(error) }];
    }
    if (value !== UNSURE) return [this.resultOf(name, value, original, memory)];
    this.mayMeetUnknowns = true;
    return this.everyPath(name, original, event);
  }

  /** Runs the function again for each way that its conditions on unknowns can go. */
  private everyPath(name: string, original: MemoryRecord, event: StepEvent): FunctionPath[] {
    const paths: FunctionPath[] = [];
    const scripts: boolean[][] = [[]];
    for (const script of scripts) {
      if (scripts.length > MOST_PATHS) {
        return [...paths, { kind: 'cannot-tell', reason: `has more than ${MOST_PATHS} paths through unknowns` }];
      }
      const choices = new Map<string, boolean>();
      const result = this.onePath(name, original, event, (condition, { reason }) => {
        this.conditions.set(condition, { name: condition, reason });
        if (choices.size >= script.length) scripts.push([...choices.values(), false]);
        choices.set(condition, script[choices.size] ?? true);
        return choices.get(condition)!;
      });
      paths.push(choices.size > 0 ? { ...result, choices: Object.fromEntries(choices) } : result);
    }
    return paths;
  }

  private onePath(name: string, original: MemoryRecord, event: StepEvent, choose: Choose): Application {
    const context = this.copy(original);
    const answer = runPath(this.definition.functions[name]!, { context, event: this.copy(event) }, choose);
    if (answer.kind === 'crash') return { kind: 'throws', message: messageOf(answer.error) };
    if (answer.kind === 'mutation') return { kind: 'only-mutates', memory: undefined };
    return answer.kind === 'value' ? this.resultOf(name, answer.value?.result, original, context) : answer;
  }

  private resultOf(name: string, value: unknown, original: MemoryRecord, argument: MemoryRecord): Application {
    const mutates = this.differ(original, argument);
    if (value === undefined || value === null || value === false) {
      return mutates ? { kind: 'only-mutates', memory: this.intern(argument) } : { kind: 'does-not-apply' };
    }
    const { memory, output = [] } = isRecord(value) ? value : ({} as MemoryRecord);
    const outputs: unknown[] = [output].flat();
    const unknown = [value, memory, ...outputs].find(isUnknown);
    if (unknown) {
      const reason = unknown instanceof Dependent ? unknown.reason : 'reads an unknown';
      return { kind: 'cannot-tell', reason: `${reason}, and its result depends on that` };
    }
    const here = this.site.at('functions', name);
    if (!isRecord(memory)) {
      const hint = 'Return { memory, output } where it applies, and undefined where it does not.';
      throw here.error(`The function "${name}" returned no memory.`, hint);
    }
    if (!outputs.every((each): each is string => typeof each === 'string' && each !== '')) {
      throw here.error(`The output of the function "${name}" must be a name or a list of names.`);
    }
    return { kind: 'applies', memory: this.intern(memory), outputs, mutates };
  }

  private differ(original: MemoryRecord, copy: MemoryRecord): boolean {
    const { values } = this.environment;
    const keys = Object.keys(copy);
    const same = (key: string) =>
      copy[key] === original[key] || values.intern(copy[key]) === values.intern(original[key]);
    return keys.length !== Object.keys(original).length || !keys.every(same);
  }

  private copy<T>(value: T): T {
    return copyOf(value, (instance) => this.opaqueClasses.add(instance.constructor?.name || 'an unnamed class'));
  }
}
