// Which files a run checks. A plan is plain data, and reads none of them.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { KripkitError } from '../automaton/errors.js';
import { displayPath } from '../automaton/source.js';
import { isSourceFile } from '../load/folder.js';
import { filesIn, isFolder, isWithin } from '../load/project-files.js';
import { CONFIG_NAME, type Config, type MachineOptions } from './config.js';
import { globsTest, globTest, isGlob, resolvedFrom } from './globs.js';

/** One file to check. */
export interface Job {
  file: string;
  /** A file that was named, or is one of the config's specs, may be run. One that was found is only read. */
  isNamed: boolean;
  machines: MachineOptions[];
  /** The folder in which it was found. */
  folder?: string | undefined;
}

export interface Plan {
  jobs: Job[];
  /** The folders that were searched. Each must hold a machine. */
  folders: string[];
  /** Specs that were seen and are no job. */
  passedOver: string[];
  notices: string[];
  /** Set where the jobs are one share of a run that has machines. */
  hasOtherShares?: boolean;
}

export interface Request {
  /** With none, the config says what to check. */
  targets: readonly string[];
  /** Globs from the working directory. */
  exclude: readonly string[];
  runsSpecs: boolean;
}

const DATA_SPEC = /\.verify\.(json|ya?ml)$/i;

/** The files of a config's `include`. A file that it names outright need not be source. */
function includedFiles({ include = ['.'], folder }: Config): string[] {
  const at = (text: string) => resolvedFrom(folder, text);
  const paths = include.filter((text) => existsSync(at(text)));
  const globs = include.filter((text) => isGlob(text) && !paths.includes(text));
  const isDropped = globsTest(
    globs.map((glob) => (glob.startsWith('!') ? glob.slice(1) : `!${glob}`)),
    folder,
  );
  return [
    ...paths.map(at).flatMap((each) => (isFolder(each) ? filesIn(each).filter(isCandidate) : each)),
    ...(globs.length ? filesIn(folder).filter(isCandidate).filter(globsTest(globs, folder)) : []),
  ].filter((file) => !isDropped(file));
}

const isCandidate = (file: string) => isSourceFile(file) || DATA_SPEC.test(file);

class Planner {
  private readonly jobs = new Map<string, Job>();
  private readonly passedOver = new Set<string>();
  private readonly seen: string[] = [];
  private readonly isSpec: (file: string) => boolean;
  private readonly isExcludedByFlag: (file: string) => boolean;

  constructor(
    private readonly request: Request,
    private readonly config: Config,
  ) {
    this.isSpec = globsTest(config.specs, config.folder);
    this.isExcludedByFlag = globsTest(request.exclude, process.cwd());
  }

  plan(): Plan {
    const { targets, exclude } = this.request;
    const notices = targets.length ? [] : this.addProject();
    for (const target of targets.map((each) => path.resolve(each))) {
      if (isFolder(target)) this.addFolder(target);
      else this.add(target, true);
    }
    for (const glob of exclude.filter((each) => !this.seen.some(globTest(each.replace(/^!/, ''), process.cwd()))))
      notices.push(`--exclude ${glob} matches no file. It is a glob from the working directory.`);
    const folders = targets.length ? targets.filter(isFolder).map((each) => path.resolve(each)) : [this.config.folder];
    if (this.jobs.size + folders.length === 0)
      throw new KripkitError('no-machine', '--exclude leaves nothing to check.');
    return { jobs: [...this.jobs.values()], folders, passedOver: [...this.passedOver], notices };
  }

  private addProject(): string[] {
    const { file, folder, include = [], specs, exclude, machines } = this.config;
    if (!file) {
      throw new KripkitError('bad-option', 'There is nothing to check.', {
        hint: `Name a file or a folder, as in kripkit check src, or write a ${CONFIG_NAME}.`,
      });
    }
    const all = specs.length ? filesIn(folder) : [];
    const included = includedFiles(this.config);
    this.addFound([...included, ...all.filter(this.isSpec)], exclude, folder);
    for (const machine of machines) this.add(machine.file, false);
    const idle = (key: string, globs: readonly string[], files: readonly string[]) =>
      globs
        .filter((glob) => !glob.startsWith('!') && !files.some(globTest(glob, folder)))
        .map((glob) => `In ${displayPath(file)}, ${glob} under "${key}" matches no file.`);
    return [...idle('include', include.filter(isGlob), included), ...idle('specs', specs, all)];
  }

  private addFolder(folder: string): void {
    const { exclude, machines, folder: base } = this.config;
    // A folder that is asked for by name is read even if the config excludes it.
    const globs = exclude.filter((glob) => folder === base || !globTest(glob, base)(folder));
    const files = filesIn(folder).filter((file) => isCandidate(file) || this.isSpec(file));
    this.addFound(files, globs, folder);
    for (const { file } of machines) if (isWithin(folder, file)) this.add(file, false);
  }

  private addFound(files: readonly string[], exclude: readonly string[], folder: string): void {
    const isExcluded = globsTest(exclude, this.config.folder);
    for (const file of files) {
      const isListed = this.isSpec(file) && (isSourceFile(file) || /\.(json|ya?ml)$/i.test(file));
      if (isExcluded(file)) this.seen.push(file);
      else if (isListed && this.request.runsSpecs) this.add(file, true);
      else if (isListed || DATA_SPEC.test(file)) this.passedOver.add(file);
      else if (!this.isSpec(file)) this.add(file, false, folder);
    }
  }

  private add(file: string, isNamed: boolean, folder?: string): void {
    this.seen.push(file);
    if (this.isExcludedByFlag(file)) return;
    const machines = this.config.machines.filter((each) => each.file === file);
    this.jobs.set(`${isNamed} ${file}`, { file, isNamed, machines, folder });
  }
}

export const planFor = (request: Request, config: Config): Plan => new Planner(request, config).plan();
