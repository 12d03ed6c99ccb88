import { messageOf } from '../../src/automaton/errors.js';
import type { Environment } from '../../src/automaton/model.js';
import type { StepEvent } from '../../src/automaton/step.js';
import { isUnknown, Unknown } from '../../src/automaton/unknown.js';
import { isRecord } from '../data/schema.js';
import type { Site } from '../data/site.js';
import { type Answer, callKnown, Dependent, holdsUnknown, runValue, UNSURE } from '../xstate/unknown/index.js';
import { copyOf } from './copy.js';
import type { XMachineDefinition } from './index.js';

export type Fields = Readonly<Record<string, unknown>>;

/** What came of one function on one memory value and one event. `memory` is an id in the table of values. */
export type Result =
  | { kind: 'applies'; memory: number; outputs: readonly string[]; mutates: boolean }
  | { kind: 'does-not-apply'; mutates: boolean }
  | { kind: 'throws'; message: string }
  /** The reason continues the function's name. */
  | { kind: 'cannot-tell'; reason: string };

/** Runs an X-machine's processing functions. */
export class Processor {
  /** The classes whose instances memory has held. */
  readonly opaqueClasses = new Set<string>();
  private readonly unknowns: Fields;
  private mayBeUnknown: boolean;

  constructor(
    private readonly definition: XMachineDefinition,
    private readonly site: Site,
    private readonly environment: Environment,
  ) {
    this.mayBeUnknown = environment.unknownFields.size > 0;
    this.unknowns = Object.fromEntries(
      Array.from(environment.unknownFields, ([field, why]) => [field, new Unknown(why)]),
    );
  }

  intern(memory: object): number {
    return this.environment.values.intern({ ...memory, ...this.unknowns });
  }

  read(id: number): Fields {
    return this.environment.values.value(id) as Fields;
  }

  apply(name: string, id: number, event: StepEvent): Result {
    const fn = this.definition.functions[name]!;
    const original = this.read(id);
    const memory = copyOf(original, this.noteInstance);
    const given = copyOf(event, this.noteInstance);
    let answer: Answer<unknown> | undefined;
    try {
      const value = this.mayBeUnknown && holdsUnknown(original) ? UNSURE : callKnown(fn, memory, given);
      if (value !== UNSURE) answer = { kind: 'value', value };
    } catch (error) {
      answer = { kind: 'crash', error };
    }
    if (!answer) {
      this.mayBeUnknown = true;
      const call = (args: { context: object; event: StepEvent }) => fn(args.context, args.event);
      answer = runValue(call, { context: copyOf(original, this.noteInstance), event: given });
    }

    if (answer.kind === 'crash') return { kind: 'throws', message: messageOf(answer.error) };
    if (answer.kind === 'cannot-tell') return answer;
    if (answer.kind === 'mutation') return { kind: 'cannot-tell', reason: `changes ${answer.path}` };
    return this.resultOf(name, answer.value, this.differ(original, memory));
  }

  private differ(original: Fields, copy: Fields): boolean {
    const { values } = this.environment;
    const keys = Object.keys(copy);
    const same = (key: string) =>
      copy[key] === original[key] || values.intern(copy[key]) === values.intern(original[key]);
    return keys.length !== Object.keys(original).length || !keys.every(same);
  }

  private resultOf(name: string, value: unknown, mutates: boolean): Result {
    if (value === undefined || value === null || value === false) return { kind: 'does-not-apply', mutates };
    const { memory, output = [] } = isRecord(value) ? value : ({} as Fields);
    const outputs: unknown[] = [output].flat();
    const unknown = [value, memory, ...outputs].find(isUnknown);
    if (unknown) {
      return { kind: 'cannot-tell', reason: unknown instanceof Dependent ? unknown.reason : 'reads an unknown' };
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

  private readonly noteInstance = (instance: object) => {
    this.opaqueClasses.add(instance.constructor?.name || 'an unnamed class');
  };
}
