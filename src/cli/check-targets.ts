import { statSync } from 'node:fs';
import { type Checked, checkModelAsync } from '../api/check-model.js';
import { KripkitError } from '../automaton/errors.js';
import { displayPath } from '../automaton/source.js';
import type { Settings, Subject } from '../engines/settings.js';
import { modelsInSource, sourceFilesIn } from '../load/folder.js';
import type { MachineSelection } from '../load/modules.js';
import { readLater } from '../load/reading.js';
import { subjectsOfFile } from '../load/subjects.js';
import { errorText } from '../report/error-text.js';
import { inert } from '../report/terminal-text.js';
import type { SkippedFile } from '../report/types.js';
import type { Terminal } from './terminal.js';

/** One vast chart must not hold up a whole folder. */
const FOLDER_LIMITS = { maxStates: 200_000, timeout: 10 };

export const isFolder = (target: string): boolean =>
  statSync(target, { throwIfNoEntry: false })?.isDirectory() ?? false;

export interface CheckedSubject extends Checked {
  subject: Subject;
}

/** Checks the files and folders of one command, and collects the results. */
export class CheckRun {
  readonly results: CheckedSubject[] = [];
  readonly skipped: SkippedFile[] = [];

  constructor(
    private readonly terminal: Terminal,
    private readonly selection: MachineSelection,
    private readonly settingsOf: (subject: Subject) => Settings,
  ) {}

  async target(target: string): Promise<void> {
    await (isFolder(target) ? this.folder(target) : this.file(target));
  }

  private async file(file: string): Promise<void> {
    const subjects = await readLater(subjectsOfFile(file, this.selection));
    for (const subject of subjects) {
      try {
        await this.check(subject);
      } catch (error) {
        if (!(error instanceof KripkitError) || subjects.length === 1) throw error;
        if (error.code === 'bad-model' || error.code === 'too-large') {
          this.skip(file, error);
          continue;
        }
        const advice = `${displayPath(file)} holds ${subjects.length} machines. Choose one with --export.`;
        throw new KripkitError(error.code, `In ${subject.model.name}: ${error.message}`, {
          ...error,
          hint: [error.hint, advice].filter(Boolean).join('\n'),
        });
      }
    }
  }

  private async folder(folder: string): Promise<void> {
    const before = this.results.length + this.skipped.length;
    for (const file of sourceFilesIn(folder)) {
      this.terminal.controls.progress(displayPath(file));
      await this.goingOnAfterErrors(file, async () => {
        const models = modelsInSource(file);
        for (const model of models.filter(({ name }) => (this.selection.export ?? name) === name)) {
          await this.goingOnAfterErrors(file, () => this.check({ model, options: FOLDER_LIMITS }));
        }
      });
    }
    if (this.results.length + this.skipped.length > before) return;
    throw new KripkitError(
      'no-machine',
      `There is no XState chart${this.selection.export ? ` called ${this.selection.export}` : ''} in ${displayPath(folder)}.`,
      {
        hint: 'A folder is searched only for XState charts. Give a hand-written machine, a spec or a model file by name.',
      },
    );
  }

  private async check(subject: Subject): Promise<void> {
    this.results.push({
      subject,
      ...(await checkModelAsync(subject.model, this.settingsOf(subject), this.terminal.controls)),
    });
  }

  private async goingOnAfterErrors(file: string, work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (!(error instanceof KripkitError) || error.code === 'bad-formula' || error.code === 'bad-option') throw error;
      this.skip(file, error);
    }
  }

  private skip(file: string, error: KripkitError): void {
    const { message, source } = error;
    this.skipped.push({ file: displayPath(file), message, ...(source && { source }) });
    this.terminal.notify(
      `Not checked, in ${inert(displayPath(file))}:\n${errorText(error, this.terminal.colour.stderr)}`,
    );
  }
}
