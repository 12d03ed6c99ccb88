// One run of `check`: a plan of jobs, a result for each, and one report.
import path from 'node:path';
import type { KripkitError } from '../automaton/errors.js';
import { displayPath } from '../automaton/source.js';
import { listSome } from '../automaton/suggest.js';
import { plural } from '../automaton/words.js';
import { errorText } from '../report/error-text.js';
import { outcomeOf } from '../report/outcome.js';
import { inert } from '../report/terminal-text.js';
import type { Report } from '../report/types.js';
import { BASELINE_NAME, Baseline } from '../run/baseline.js';
import { checkJob, type JobResult, type MachineSummary } from '../run/check-job.js';
import type { Config } from '../run/config.js';
import { mergedMachines, noticesOn, refuseEmptyFolders, skippedFile } from '../run/merge.js';
import type { Job, Plan } from '../run/plan.js';
import type { RunOptions } from '../run/read-job.js';
import { JobPool } from './job-pool.js';
import { writeOutput } from './output-file.js';
import type { Terminal } from './terminal.js';

export interface BaselineFlags {
  /** `false` for `--no-baseline`. */
  baseline?: string | false;
  writeBaseline?: boolean;
}

export class CheckRun {
  private readonly results: JobResult[] = [];
  private readonly baseline: Baseline | undefined;
  /** The job in hand. */
  private job: Job | undefined;

  constructor(
    private readonly plan: Plan,
    private readonly options: RunOptions,
    private readonly config: Config,
    private readonly flags: BaselineFlags,
    private readonly terminal: Terminal,
  ) {
    const file = flags.baseline === false ? undefined : flags.baseline ? path.resolve(flags.baseline) : config.baseline;
    if (flags.writeBaseline) this.baseline = Baseline.toReplace(file ?? path.join(config.folder, BASELINE_NAME));
    else this.baseline = file === undefined ? undefined : Baseline.read(file);
  }

  /** The results are the same, and in the same order, however many `threads` there are. */
  async checkAll(threads: number): Promise<void> {
    const { plan, options, terminal } = this;
    const source = threads > 1 && terminal.threads;
    const pool = source ? new JobPool(plan.jobs, options, threads - 1, source) : undefined;
    try {
      await this.checkWith(pool);
    } finally {
      pool?.stop();
    }
    this.job = undefined;
    refuseEmptyFolders(plan, this.results, options);
  }

  private async checkWith(pool: JobPool | undefined): Promise<void> {
    const { terminal } = this;
    for (const [index, job] of this.plan.jobs.entries()) {
      this.job = job;
      if (!job.isNamed) terminal.controls.progress(displayPath(job.file));
      const fromPool = pool && !pool.take(index) ? await pool.resultOf(index) : undefined;
      const result = fromPool ?? (await checkJob(job, this.options, terminal.controls));
      this.results.push(result);
      for (const error of result.errors)
        terminal.notify(
          `Not checked, in ${inert(displayPath(job.file))}:\n${errorText(error, terminal.colour.stderr)}`,
        );
    }
  }

  /** `stoppedBy` is the error that ended the run early, if one did. */
  finish(stoppedBy?: KripkitError): { report: Report; machines: MachineSummary[] } {
    const { plan, results } = this;
    const machines = mergedMachines(results, this.config);
    const models = machines.map(({ report }) => report);
    const skipped = results.flatMap(({ job, errors }) => errors.map((error) => skippedFile(job.file, error)));
    if (stoppedBy) skipped.push(skippedFile(this.job?.file ?? plan.folders[0] ?? '.', stoppedBy));
    const ofBaseline = this.applyBaseline(machines, !!this.flags.writeBaseline && !stoppedBy);
    const notices = stoppedBy ? [] : [...noticesOn(plan, results, this.options), ...ofBaseline];
    const report: Report = {
      version: 1,
      models,
      ...(skipped.length > 0 && { skipped }),
      ...(notices.length > 0 && { notices }),
    };
    return { report, machines };
  }

  private applyBaseline(machines: readonly MachineSummary[], writes: boolean): string[] {
    if (!this.baseline) return [];
    const wholeFiles = this.results.filter(({ isWhole }) => isWhole).map(({ job }) => job.file);
    const name = displayPath(this.baseline.file);
    if (!writes) {
      const gone = this.baseline.apply(machines, wholeFiles);
      return gone
        ? [`${name} lists ${plural(gone, 'finding that is', 'findings that are')} gone. --write-baseline updates it.`]
        : [];
    }
    const baseline = this.baseline.updated(machines, wholeFiles);
    writeOutput(baseline.file, baseline.text(), true);
    baseline.apply(machines, wholeFiles);
    const use =
      baseline.file === this.config.baseline
        ? ''
        : ' To use it, give it as --baseline, or as "baseline" in the config.';
    const undecided = machines.flatMap(({ report }) => (outcomeOf(report) === 'undecided' ? (report.file ?? []) : []));
    const rest = `What is undecided is never taken as known: ${listSome(undecided)}. Mend or exclude it, or raise its limits.`;
    return [`Wrote ${plural(baseline.size, 'known finding')} to ${name}.${use}`, ...(undecided.length ? [rest] : [])];
  }
}
