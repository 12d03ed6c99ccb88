import { type Checked, checkModel, checkModelAsync } from '../api/check-model.js';
import type { Chart } from '../automaton/chart.js';
import { KripkitError } from '../automaton/errors.js';
import { displayPath } from '../automaton/source.js';
import { readText } from '../automaton/text-file.js';
import type { Options } from '../engines/options.js';
import { type Subject, settingsFor } from '../engines/settings.js';
import type { Controls } from '../explore/budget.js';
import { readLater, readNow } from '../load/reading.js';
import { looksLikeSpec } from '../load/signs.js';
import type { ModelReport } from '../report/types.js';
import type { Job } from './plan.js';
import { optionsFor, type RunOptions, subjectsOfJob, unaskedSubjects } from './read-job.js';
import { makeAdvisory, notCheckedNotice } from './unasked.js';
import { addUnusedIgnores } from './unused-ignores.js';

/** What a merge reads of a machine. It is plain data, and so may come from another thread. */
export interface MachineSummary {
  report: ModelReport;
  origin: Subject['origin'];
  options: Options;
  /** Where its states are written, which is the same however the machine was reached. */
  identity?: string | undefined;
}

/** The page needs `chart`, and a test `subject`. */
export interface MachineResult extends MachineSummary, Checked {
  subject: Subject;
}

export const isWholeResult = (machine: MachineSummary): machine is MachineResult => 'chart' in machine;

export interface JobResult<Machine extends MachineSummary = MachineSummary> {
  job: Job;
  machines: Machine[];
  /** Why the file, or a machine in it, was not checked. */
  errors: KripkitError[];
  /** The same for hand-written machines that nobody asked for, which is no error. */
  notices: string[];
  /** Whether these are all the machines of the file. */
  isWhole: boolean;
  /** Set for a spec that was found, and so was not run. */
  isSpec?: boolean;
}

function identityOf({ states }: Chart): string | undefined {
  const outermost = states.filter(({ parent, kind }) => !parent && kind !== 'component');
  const places = outermost.map(({ name, locate }) => ({ name, file: locate()?.file, line: locate()?.line }));
  return places.some(({ file }) => file) ? JSON.stringify(places) : undefined;
}

/** Gathers the results of one job, and decides which errors end the whole run. */
class JobCheck {
  private readonly machines: MachineResult[] = [];
  private readonly errors: KripkitError[] = [];
  private readonly notices: string[] = [];
  private unasked: Subject[] = [];
  subjects: Subject[] = [];

  constructor(
    private readonly job: Job,
    private readonly run: RunOptions,
  ) {}

  /** The job's own subjects, and then the hand-written machines that are found beside them. */
  all(): Subject[] {
    try {
      if (this.errors.length === 0) this.unasked = unaskedSubjects(this.job, this.run, this.subjects);
    } catch (error) {
      this.notices.push(notCheckedNotice(this.job.file, undefined, error));
    }
    return [...this.subjects, ...this.unasked];
  }

  prepare(subject: Subject) {
    const isUnasked = this.unasked.includes(subject);
    // Neither the properties nor the config's entries were written for such a machine.
    const options = optionsFor(subject, isUnasked ? { ...this.job, machines: [] } : this.job, this.run);
    return {
      settings: settingsFor({ model: subject.model, options }, isUnasked ? [] : this.run.formulas),
      add: (checked: Checked) => {
        if (isUnasked) makeAdvisory(checked.report);
        this.machines.push({
          ...checked,
          subject,
          origin: subject.origin,
          options,
          identity: this.run.identifies ? identityOf(checked.chart) : undefined,
        });
      },
    };
  }

  failed(error: unknown, subject?: Subject): void {
    const { job, subjects } = this;
    if (subject && this.unasked.includes(subject))
      return void this.notices.push(notCheckedNotice(job.file, subject.model.name, error));
    if (!(error instanceof KripkitError) || (job.isNamed && subjects.length < 2)) throw error;
    const isOfOneMachine = job.isNamed
      ? error.code === 'bad-model' || error.code === 'too-large'
      : error.code !== 'bad-formula' && error.code !== 'bad-option';
    if (isOfOneMachine) return void this.errors.push(error);
    if (!job.isNamed) throw error;
    const advice = `${displayPath(job.file)} holds ${subjects.length} machines. Choose one with --export.`;
    throw new KripkitError(error.code, `In ${subject!.model.name}: ${error.message}`, {
      ...error,
      hint: [error.hint, advice].filter(Boolean).join('\n'),
    });
  }

  result(): JobResult<MachineResult> {
    const { job, machines, errors, notices } = this;
    const { selection } = this.run;
    const isWhole =
      errors.length + notices.length === 0 && selection.export === undefined && (!job.isNamed || !!selection.static);
    addUnusedIgnores(machines, isWhole);
    const text = job.isNamed || errors.length ? '' : readText(job.file);
    return {
      job,
      machines,
      errors,
      notices,
      isWhole,
      isSpec: /\b(kripkit|properties)\b/.test(text) && looksLikeSpec(text),
    };
  }
}

export async function checkJob(job: Job, run: RunOptions, controls: Controls): Promise<JobResult<MachineResult>> {
  const check = new JobCheck(job, run);
  try {
    check.subjects = await readLater(subjectsOfJob(job, run));
  } catch (error) {
    check.failed(error);
  }
  for (const subject of check.all()) {
    try {
      const { settings, add } = check.prepare(subject);
      add(await checkModelAsync(subject.model, settings, controls));
    } catch (error) {
      check.failed(error, subject);
    }
  }
  return check.result();
}

/** For a caller that cannot wait. What needs WebAssembly is refused. */
export function checkJobNow(job: Job, run: RunOptions, controls: Controls): JobResult<MachineResult> {
  const check = new JobCheck(job, run);
  try {
    check.subjects = readNow(subjectsOfJob(job, run));
  } catch (error) {
    check.failed(error);
  }
  for (const subject of check.all()) {
    try {
      const { settings, add } = check.prepare(subject);
      add(checkModel(subject.model, settings, controls));
    } catch (error) {
      check.failed(error, subject);
    }
  }
  return check.result();
}
