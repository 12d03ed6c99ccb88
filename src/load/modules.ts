import path from 'node:path';
import { isGraph } from '../../adapters/graphlib/index.js';
import { readHandWritten } from '../../adapters/hand-written/index.js';
import { isXStateMachine, NeedsSource } from '../../adapters/xstate/index.js';
import { KripkitError, messageOf } from '../automaton/errors.js';
import type { Model } from '../automaton/model.js';
import { isRecord } from '../automaton/records.js';
import { displayPath } from '../automaton/source.js';
import { listSome, suggest } from '../automaton/suggest.js';
import { readText } from '../automaton/text-file.js';
import { isComponent } from '../code/project/index.js';
import { chartsOfFile } from './folder.js';
import { showsSignOfAModel } from './model-signs.js';
import { exportsOf, type Loading } from './reading.js';
import type { Exports } from './run-module.js';
import { DATA_KINDS, looksLikeSpec, makesAModel, mayExportAModel, unexportedMachines } from './signs.js';
import { isSpec, modelOfValue, type ValueOrigin } from './values.js';

/** Which machine of a file is wanted, and how to read it. */
export interface MachineSelection {
  export?: string | undefined;
  state?: string | undefined;
  /** Run none of the user's code. */
  static?: boolean | undefined;
}

/** A model, or a spec that has yet to be read. `exportName` is absent for what was read from source. */
export type ModuleEntry = { exportName?: string } & ({ model: Model } | { spec: object; origin: ValueOrigin });

/** Why a module that was to be run is read from source. */
type Fallback =
  | { why: 'import-failed'; message: string }
  | /** `exported` names the machines that running it gave. */ { why: 'not-exported'; exported: readonly string[] }
  | { why: 'version-4' };

function because(fallback: Fallback): string {
  if (fallback.why === 'version-4') return 'it is written for XState 4';
  if (fallback.why === 'not-exported') return 'the file does not export the machine';
  return `the file could not be imported (${fallback.message.split('\n')[0]!.replace(/[.\s]+$/, '')})`;
}

const isUnmistakable = (value: unknown) =>
  isXStateMachine(value) || isGraph(value) || (isRecord(value) && DATA_KINDS.includes(value.kind as string));
const withNotice = (model: Model, notice: string): Model => ({ ...model, notices: [notice, ...(model.notices ?? [])] });

/** Finds the machines of one TypeScript or JavaScript file, by running it or by reading it. */
export class ModuleReader {
  private readonly text: string;
  private readonly wanted: string | undefined;

  constructor(
    private readonly file: string,
    private readonly selection: MachineSelection,
  ) {
    this.text = readText(file);
    this.wanted = selection.export;
  }

  *read(): Loading<ModuleEntry[]> {
    const isStatic = this.selection.static || isComponent(this.file);
    const runsFirst = !isStatic && makesAModel(this.text);
    const found = runsFirst ? yield* this.run() : isStatic ? this.charts() : [];
    if (found.length) return found;
    try {
      return readHandWritten(this.file, this.selection).map((model) => ({ model }));
    } catch (error) {
      const holdsNone = error instanceof KripkitError && error.code === 'no-machine';
      const mayRun = holdsNone && !isStatic && !runsFirst && mayExportAModel(this.text);
      const exported = mayRun && showsSignOfAModel(this.file, this.wanted !== undefined) ? yield* this.run() : [];
      if (exported.length) return exported;
      throw error;
    }
  }

  /** Runs the module, and falls back on its source where that fails or the chart is not exported. */
  private *run(): Loading<ModuleEntry[]> {
    let exports: Exports;
    try {
      exports = yield* exportsOf(this.file);
    } catch (cause) {
      const message = messageOf(cause).split('\nRequire stack')[0]!.trim();
      const charts = looksLikeSpec(this.text) ? [] : this.charts({ why: 'import-failed', message });
      if (charts.length) return charts;
      throw new KripkitError('bad-file', `Cannot import ${displayPath(this.file)}: ${message}`, { cause });
    }
    try {
      const all = this.exported(exports);
      const chosen = this.choose(all);
      return chosen.length
        ? chosen
        : this.charts({ why: 'not-exported', exported: all.map(({ exportName }) => exportName!) });
    } catch (error) {
      const charts = error instanceof NeedsSource ? this.charts({ why: 'version-4' }) : [];
      if (charts.length) return charts;
      throw error;
    }
  }

  private exported(exports: Exports): ModuleEntry[] {
    // A CommonJS module's exports may be the model itself.
    const entries =
      isSpec(exports) || isUnmistakable(exports) ? [['default', exports] as const] : Object.entries(exports);
    const entryFiles = () => [path.resolve(this.file)];
    return entries.flatMap(([exportName, value]): ModuleEntry[] => {
      const isAskedFor = exportName === (this.wanted ?? 'default');
      const isRepeat = entries.find(([, other]) => other === value)?.[0] !== exportName;
      if (exportName !== this.wanted && isRepeat && !isSpec(value)) return [];
      const origin = { name: exportName === 'default' ? undefined : exportName, file: this.file, entryFiles };
      if (isSpec(value)) return isAskedFor ? [{ exportName, spec: value, origin }] : [];
      const model = isAskedFor || isUnmistakable(value) ? modelOfValue(value, origin) : undefined;
      return model ? [{ exportName, model }] : [];
    });
  }

  private choose(all: ModuleEntry[]): ModuleEntry[] {
    if (this.wanted !== undefined) return all.filter(({ exportName }) => exportName === this.wanted);
    const specs = all.filter((held) => 'spec' in held);
    const [first, ...rest] = specs.length ? specs : all;
    const kept = unexportedMachines(this.text);
    if (!first || !('model' in first) || kept.length === 0) return first ? [first, ...rest] : [];
    const notice = `Not exported, so not checked: ${listSome(kept)}. --export ${kept[0]} reads it from source.`;
    return [{ ...first, model: withNotice(first.model, notice) }, ...rest];
  }

  private charts(fallback?: Fallback): ModuleEntry[] {
    const { file, wanted } = this;
    if (wanted === undefined && looksLikeSpec(this.text)) {
      // Checking its chart without its properties would look like a pass.
      throw new KripkitError(
        'unsupported',
        `${displayPath(file)} is a spec, and its properties cannot be had without running it.`,
        {
          hint: "Name the machine's own file, and give the properties with -p or --properties.",
        },
      );
    }
    const all = chartsOfFile(file);
    const whyNotRun = fallback && `Read from source, because ${because(fallback)}.`;
    const names = [...(fallback?.why === 'not-exported' ? fallback.exported : []), ...all.map(({ name }) => name)];
    const chosen = all.filter(({ name }) => (wanted ?? name) === name || (wanted === 'default' && all.length === 1));
    if (names.length > 0 && chosen.length === 0) {
      throw new KripkitError('no-machine', `${displayPath(file)} has no machine called ${wanted}.`, {
        hint: [suggest(wanted!, names, 'machines'), ...(fallback?.why === 'import-failed' ? [whyNotRun] : [])].join(
          '\n',
        ),
      });
    }
    return chosen.map((model) => ({
      model: whyNotRun ? { ...withNotice(model, whyNotRun), whyNotRun } : model,
    }));
  }
}
