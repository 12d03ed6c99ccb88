// The results of a run's jobs become one report.
import { KripkitError } from '../automaton/errors.js';
import { displayPath } from '../automaton/source.js';
import { listSome } from '../automaton/suggest.js';
import { plural } from '../automaton/words.js';
import { unusedIgnore } from '../findings/kinds/unused-ignore.js';
import { isWithin } from '../load/project-files.js';
import type { ModelReport, SkippedFile } from '../report/types.js';
import type { JobResult, MachineSummary } from './check-job.js';
import { CONFIG_NAME, type Config } from './config.js';
import type { Plan } from './plan.js';
import type { RunOptions } from './read-job.js';
import { dropIgnoresUsedElsewhere } from './unused-ignores.js';

/** The machine that was found, and that `named` checked again. Machines from one factory differ only by name. */
function twinOf(named: MachineSummary, found: readonly MachineSummary[]): MachineSummary | undefined {
  const alike = found.filter(({ identity }) => identity !== undefined && identity === named.identity);
  const namesakes = (list: readonly MachineSummary[]) => list.filter(({ report }) => report.name === named.report.name);
  const [twin, another] = alike.length > 1 ? namesakes(alike) : alike;
  return namesakes(found).find(({ report }) => report.file === named.report.file) ?? (another ? undefined : twin);
}

/** A machine that a folder and a spec both reach is reported once, as the spec has it. */
function distinctMachines<Machine extends MachineSummary>(results: readonly JobResult<Machine>[]): Machine[] {
  const found = results.flatMap(({ job, machines }) => (job.isNamed ? [] : machines));
  const dropped = new Set<MachineSummary>();
  for (const named of results.flatMap(({ job, machines }) => (job.isNamed ? machines : []))) {
    const twin = twinOf(named, found);
    const formulas = new Set(named.report.properties.map(({ formula }) => formula));
    // From another start, or without the twin's properties, the spec would say less.
    if (!twin || named.options.from !== twin.options.from) continue;
    if (!twin.report.properties.every(({ formula }) => formulas.has(formula))) continue;
    // What would have failed the folder still fails the run.
    if (formulas.size > 0 && twin.report.properties.length === 0 && !twin.report.advisory)
      named.report.failOn ??= 'error';
    if (!dropped.has(twin) && twin.report.file !== named.report.file)
      named.report.findings.push(...twin.report.findings.filter(({ kind }) => kind === unusedIgnore.name));
    dropped.add(twin);
  }
  return results.flatMap(({ machines }) => machines).filter((machine) => !dropped.has(machine));
}

function applyLevels(report: ModelReport, { levels }: Config): void {
  report.findings = report.findings
    .flatMap((finding) => {
      const level = levels[finding.kind] ?? finding.level;
      return level === 'off' ? [] : { ...finding, level: report.advisory ? ('warning' as const) : level };
    })
    .sort((a, b) => a.level.localeCompare(b.level) || (a.source?.line ?? 0) - (b.source?.line ?? 0));
}

/** Each machine once, with its findings at the config's levels. */
export function mergedMachines<Machine extends MachineSummary>(
  results: readonly JobResult<Machine>[],
  config: Config,
): Machine[] {
  const machines = distinctMachines(results);
  dropIgnoresUsedElsewhere(results.flatMap((result) => result.machines.map(({ report }) => report)));
  for (const { report } of machines) applyLevels(report, config);
  return machines;
}

export const skippedFile = (file: string, { message, source }: KripkitError): SkippedFile => ({
  file: displayPath(file),
  message,
  ...(source && { source }),
});

/** A folder with no machine is more likely a wrong path than a pass. */
export function refuseEmptyFolders(
  plan: Plan,
  results: readonly JobResult[],
  { selection, formulas }: RunOptions,
): void {
  // Properties that were checked on nothing must not look like a pass.
  const counts = ({ report }: MachineSummary) => !report.advisory || formulas.length === 0;
  const files = results
    .filter(({ machines, errors }) => machines.some(counts) || errors.length > 0)
    .map(({ job }) => job.file);
  const empty = plan.folders.find(
    (folder) => !files.some((file) => plan.folders.length === 1 || isWithin(folder, file)),
  );
  if (empty === undefined || plan.hasOtherShares) return;
  const which = selection.export ? ` called ${selection.export}` : '';
  const inside = results.filter(({ job }) => isWithin(empty, job.file));
  const unasked = inside.filter(({ machines }) => machines.length > 0).map(({ job }) => displayPath(job.file));
  if (unasked.length > 0) {
    throw new KripkitError('no-machine', `There is no XState chart${which} in ${displayPath(empty)}.`, {
      hint: `To check properties on a hand-written machine, name its file: ${listSome(unasked)}.`,
    });
  }
  const advice =
    'What git ignores or an exclude matches is not read. A hand-written machine is found by a field called state or status: give any other, a spec or a model file by name.';
  throw new KripkitError(
    'no-machine',
    `There is no XState chart or hand-written machine${which} in ${displayPath(empty)}.`,
    {
      hint: [...inside.flatMap(({ notices }) => notices), advice].join('\n'),
    },
  );
}

/** What the user may believe was checked, and was not. */
export function noticesOn(
  plan: Plan,
  results: readonly JobResult[],
  { overrides, selection, formulas }: RunOptions,
): string[] {
  const named = new Set(results.filter(({ job }) => job.isNamed).map(({ job }) => job.file));
  const seen = [...plan.passedOver, ...results.filter(({ isSpec }) => isSpec).map(({ job }) => job.file)];
  const specs = [...new Set(seen)].filter((file) => !named.has(file)).map(displayPath);
  const ignored = new Set(results.flatMap(({ machines }) => machines.flatMap(({ options }) => options.ignore ?? [])));
  const notices = (overrides.ignore ?? [])
    .filter((field) => !ignored.has(field))
    .map((field) => `--ignore ${field} names no field of any machine here. To leave files out, use --exclude.`);
  for (const { job, machines } of results.filter(() => selection.export === undefined)) {
    const names = machines.flatMap(({ report, origin }) => [report.name, origin?.exportName]);
    for (const { name } of job.machines.filter(({ name }) => job.isNamed && name && !names.includes(name)))
      notices.push(`The config has options for ${displayPath(job.file)}#${name}, which was not checked.`);
  }
  const unasked = distinctMachines(results).flatMap(({ report }) => (report.advisory ? report.name : []));
  if (formulas.length > 0 && unasked.length > 0) {
    notices.push(
      `The properties were not checked on ${listSome(unasked)}. To check them on a hand-written machine, name its file.`,
    );
  }
  if (specs.length > 0) {
    notices.push(
      `Passed over ${plural(specs.length, 'spec file')}, since no code was to be run: ${listSome(specs)}. To check a spec, name it, or list it under "specs" in ${CONFIG_NAME}.`,
    );
  }
  return [...plan.notices, ...results.flatMap((result) => result.notices), ...notices];
}
