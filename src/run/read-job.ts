// The machines of one job, each with the options that it is checked under.
import path from 'node:path';
import { KripkitError } from '../automaton/errors.js';
import type { Model } from '../automaton/model.js';
import { readText } from '../automaton/text-file.js';
import { ValueTable } from '../automaton/values.js';
import type { WrittenFormula } from '../check/property.js';
import { isScript } from '../code/project/index.js';
import { type Options, overridden } from '../engines/options.js';
import type { Subject } from '../engines/settings.js';
import { chartsInSource, handWrittenInSource } from '../load/folder.js';
import type { MachineSelection } from '../load/modules.js';
import { Projects } from '../load/project-review.js';
import type { Loading } from '../load/reading.js';
import { subjectsOfFile } from '../load/subjects.js';
import type { Job } from './plan.js';

/** What holds for every job of a run. It is plain data. */
export interface RunOptions {
  selection: MachineSelection;
  /** Below a spec's options and the config's for a machine. */
  defaults: Options;
  /** The limits for each machine that is found: one vast chart must not hold up a whole folder. */
  limits: Pick<Options, 'maxStates' | 'timeout'>;
  /** Above all others. */
  overrides: Options;
  formulas: readonly WrittenFormula[];
  /** Whether to note what tells one machine from another, for a run that may reach one twice. */
  identifies: boolean;
}

export const FOLDER_LIMITS = { maxStates: 200_000 };

/** A machine that the config names is read as if it had been asked for, whether or not a folder run would find it. */
function* foundSubjects({ file, machines }: Job, { selection }: RunOptions): Loading<Subject[]> {
  const subjects: Subject[] = (isScript(file) ? chartsInSource(file, selection) : []).map((model) => ({
    model,
    options: {},
  }));
  for (const { name, options } of machines) {
    const asked = yield* subjectsOfFile(file, { static: true, export: name, state: options.state });
    for (const subject of asked) {
      const index = subjects.findIndex(({ model }) => model.name === subject.model.name);
      subjects[index < 0 ? subjects.length : index] = subject;
    }
  }
  return subjects.filter(({ model }) => (selection.export ?? model.name) === model.name);
}

function* subjectsIn(job: Job, run: RunOptions): Loading<Subject[]> {
  if (!job.isNamed) return yield* foundSubjects(job, run);
  const { selection } = run;
  const meant = job.machines.filter(({ name }) => name === undefined || (selection.export ?? name) === name);
  const state = selection.state ?? meant.find(({ options }) => options.state)?.options.state;
  return yield* subjectsOfFile(job.file, { ...selection, state });
}

const projectsOfRun = new WeakMap<RunOptions, Projects>();

export function* subjectsOfJob(job: Job, run: RunOptions): Loading<Subject[]> {
  const projects = projectsOfRun.get(run) ?? new Projects();
  projectsOfRun.set(run, projects);
  const folder = job.folder ?? path.dirname(job.file);
  return (yield* subjectsIn(job, run)).map((subject) => ({
    ...subject,
    model: projects.reviewed(subject.model, folder),
  }));
}

/** The hand-written machines of a file that was found, other than those that are `known` already. */
export function unaskedSubjects(job: Job, { selection }: RunOptions, known: readonly Subject[]): Subject[] {
  return (job.isNamed ? [] : handWrittenInSource(job.file, job.folder))
    .filter(({ name }) => (selection.export ?? name) === name && !known.some(({ model }) => model.name === name))
    .map((model) => ({ model, options: {} }));
}

/** Whether a machine of a folder has a field, so that one `--ignore` can serve them all. */
function hasField(model: Model, field: string, file: string): boolean {
  try {
    const unknownFields = new Map([[field, 'is ignored']]);
    const automaton = model.instantiate({
      values: new ValueTable(),
      unknownFields,
      ignore: [field],
      guards: 'evaluated',
    });
    const words = new Set(readText(file).match(/[\p{L}\p{N}_$]+/gu));
    automaton.starts((state) => {
      for (const name of Object.keys(automaton.memory?.read(state) ?? {})) words.add(name);
    });
    return words.has(field) || field.split('.').every((part) => words.has(part));
  } catch (error) {
    if (error instanceof KripkitError) return false;
    throw error;
  }
}

export function optionsFor({ model, options, origin }: Subject, job: Job, run: RunOptions): Options {
  const entries = job.machines
    .filter(({ name }) => name === undefined || name === model.name || name === origin?.exportName)
    .toSorted((a, b) => Number(a.name !== undefined) - Number(b.name !== undefined));
  const base: Options = Object.assign(
    {},
    run.defaults,
    job.isNamed ? {} : run.limits,
    ...entries.map((each) => each.options),
    options,
  );
  if (job.isNamed || !run.overrides.ignore) return overridden(base, run.overrides);
  const ignore = run.overrides.ignore.filter((field) => hasField(model, field, job.file));
  return overridden(base, { ...run.overrides, ignore: [...(base.ignore ?? []), ...ignore] });
}
