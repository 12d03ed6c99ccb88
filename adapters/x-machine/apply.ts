import type { UnknownUse } from '../../src/automaton/automaton.js';
import { messageOf } from '../../src/automaton/errors.js';
import type { Environment } from '../../src/automaton/model.js';
import { isRecord } from '../../src/automaton/records.js';
import { Refinements } from '../../src/automaton/refinements.js';
import type { InputValues, StepEvent } from '../../src/automaton/step.js';
import { isUnknown, Unknown } from '../../src/automaton/unknown.js';
import { Heap, LabelTable } from '../../src/code/live/heap.js';
import {
  CallLog,
  type Choose,
  callKnown,
  Dependent,
  holdsUnknown,
  interpret,
  restOf,
  UNSURE,
} from '../../src/code/live/index.js';
import { MutationWatch } from '../../src/code/live/mutation.js';
import { Surroundings } from '../../src/code/live/outer/surroundings.js';
import { forgetObject } from '../../src/code/live/to-value.js';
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
  /** Unread code that is given objects of the memory. */
  readonly trusted = new Set<string>();
  readonly surroundings: Surroundings;
  /** The conditions that have read an unknown, by name. */
  readonly conditions = new Map<string, UnknownUse>();
  private readonly unknownFields: MemoryRecord;
  private readonly labels: LabelTable;
  private risk: UnknownUse | undefined;

  constructor(
    private readonly definition: XMachineDefinition,
    private readonly site: Site,
    private readonly environment: Environment,
  ) {
    const fields = [...environment.unknownFields];
    this.unknownFields = Object.fromEntries(fields.map(([field, why]) => [field, new Unknown(why)]));
    const refinements = environment.refinements ?? new Refinements();
    this.surroundings = refinements.keep(
      Surroundings,
      () =>
        new Surroundings(
          () => undefined,
          () => refinements.restart(),
        ),
    );
    this.labels = new LabelTable(environment.values, this.surroundings);
    for (const fn of Object.values(definition.functions)) this.surroundings.isSteady(fn);
  }

  /** The id of the initial memory. */
  start(events: readonly StepEvent[]): number {
    this.surroundings.addConstants(events.map(Object.values));
    return this.intern(this.labels.copyOf({ ...this.definition.memory }));
  }

  read(id: number): MemoryRecord {
    return this.environment.values.value(id) as MemoryRecord;
  }

  unknowns(): UnknownUse[] {
    return this.conditions.size > 0 || !this.risk ? [...this.conditions.values()] : [this.risk];
  }

  apply(name: string, id: number, event: StepEvent): FunctionPath[] {
    const fn = this.definition.functions[name]!;
    const content = this.read(id);
    if (holdsUnknown(content) || ![fn, content, event].every((each) => this.surroundings.isSteady(each)))
      return this.everyPath(name, id, event);
    const memory = this.load(id);
    const watch = new MutationWatch();
    for (const given of [memory, event]) watch.add(given);
    let value: unknown;
    try {
      value = callKnown(fn, memory, event);
    } catch (error) {
      watch.undo();
      return [{ kind: 'throws', message: messageOf(error) }];
    }
    const changed = value === UNSURE ? [] : watch.changed();
    // A constant that is written to turns out to be none.
    for (const object of changed)
      if (this.surroundings.isConstant(object)) this.surroundings.noteWrite(object, undefined);
    const result =
      value === UNSURE
        ? undefined
        : this.resultOf(
            name,
            value,
            memory,
            changed.some((object) => object !== event),
          );
    watch.undo();
    return result ? [result] : this.everyPath(name, id, event);
  }

  private load(id: number): MemoryRecord {
    return new Heap(this.labels).load('', id) as MemoryRecord;
  }

  private intern(given: object): number {
    const value = { ...given, ...this.unknownFields };
    let id = this.labels.contentOf(value);
    if (!Object.values(value).some((part) => typeof part === 'object')) return id;
    const heap = Object.assign(new Heap(this.labels), { isWritten: true });
    heap.save(() => [
      {
        name: '',
        value,
        content: id,
        keep(labelled) {
          id = labelled;
        },
      },
    ]);
    return id;
  }

  /** Follows the function again for each way that its conditions on unknowns can go. */
  private everyPath(name: string, id: number, event: StepEvent): FunctionPath[] {
    const paths: FunctionPath[] = [];
    const scripts: boolean[][] = [[]];
    for (const script of scripts) {
      if (scripts.length > MOST_PATHS) {
        return [...paths, { kind: 'cannot-tell', reason: `has more than ${MOST_PATHS} paths through unknowns` }];
      }
      const choices = new Map<string, boolean>();
      const result = this.onePath(name, id, event, (condition, { reason }) => {
        this.conditions.set(condition, { name: condition, reason });
        if (choices.size >= script.length) scripts.push([...choices.values(), false]);
        choices.set(condition, script[choices.size] ?? true);
        return choices.get(condition)!;
      });
      paths.push(choices.size > 0 ? { ...result, choices: Object.fromEntries(choices) } : result);
    }
    return paths;
  }

  private onePath(name: string, id: number, event: StepEvent, choose: Choose): Application {
    const { surroundings } = this;
    const memory = this.load(id);
    const fn = this.definition.functions[name]!;
    const args = [
      ['context', memory],
      ['event', event],
    ] as const;
    const found = interpret({ fn, args, surroundings, log: new CallLog(), choose, keepsPathsApart: true });
    if (found.kind === 'throws') return { kind: 'throws', message: messageOf(found.error) };
    if (found.kind === 'cannot-tell') return { kind: 'cannot-tell', reason: `${found.cause.reason}, and ${found.why}` };
    const { result } = found;
    if (result.mayThrow) this.risk ??= { name, reason: result.mayThrow.reason };
    for (const each of result.host.trusted) this.trusted.add(each);
    const [value, watch] = [result.value(), new MutationWatch()];
    try {
      return this.resultOf(name, result.truth() === false ? undefined : value, memory, result.applyWrites(watch));
    } finally {
      watch.undo();
      forgetObject(surroundings, event);
    }
  }

  private resultOf(name: string, value: unknown, argument: MemoryRecord, mutates: boolean): Application {
    if (value === undefined || value === null || value === false) {
      if (!mutates) return { kind: 'does-not-apply' };
      return {
        kind: 'only-mutates',
        memory: this.surroundings.varying.at(argument) ? undefined : this.intern(argument),
      };
    }
    const { memory, output = [] } = isRecord(value) ? value : ({} as MemoryRecord);
    const outputs: unknown[] = [output].flat();
    const hidden = isRecord(memory) ? (restOf(memory) ?? this.surroundings.varying.at(memory)) : undefined;
    const unknown = [value, memory, hidden, ...outputs].find(isUnknown);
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
}
