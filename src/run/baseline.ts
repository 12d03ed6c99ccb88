// Known findings, by file, machine, kind and subject. Lines are left out, so that editing a file brings none back.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { KripkitError } from '../automaton/errors.js';
import { cached } from '../automaton/lazy.js';
import { isRecord } from '../automaton/records.js';
import { displayPath } from '../automaton/source.js';
import type { Finding } from '../findings/finding.js';
import { slashed } from '../load/project-files.js';
import { toJsonText } from '../report/terminal-text.js';
import type { ModelReport } from '../report/types.js';
import { withSlashes } from './globs.js';
import { SettingsFile } from './settings-file.js';
import { isConclusive, type Machine } from './unused-ignores.js';

export const BASELINE_NAME = 'kripkit-baseline.json';

const FIELDS = ['file', 'machine', 'kind', 'subject'] as const;

/** A finding that occurs twice is listed twice. `file` is relative to the baseline. */
type Entry = Record<(typeof FIELDS)[number], string>;

const keyOf = (entry: Entry) => FIELDS.map((field) => entry[field].normalize()).join('\0');

function entriesIn(file: string): Entry[] {
  const source = new SettingsFile(file, 'bad-file');
  if (!isRecord(source.value) || !('kripkitBaseline' in source.value))
    throw source.error([], `${displayPath(file)} is not a kripkit baseline.`);
  if (source.value.kripkitBaseline !== 1)
    throw source.error(['kripkitBaseline'], 'This version of kripkit reads only baselines of version 1.');
  source.keys([], { names: ['kripkitBaseline', 'findings'], noun: 'key', nouns: 'keys' });
  return source.list(['findings'], (at) => {
    source.keys(at, { names: FIELDS, noun: 'key', nouns: 'keys' });
    const text = (field: string) => source.text([...at, field], field === 'subject');
    return {
      file: path.posix.normalize(withSlashes(text('file'))),
      machine: text('machine'),
      kind: text('kind'),
      subject: text('subject'),
    };
  });
}

export class Baseline {
  private constructor(
    readonly file: string,
    private readonly entries: readonly Entry[],
  ) {}

  static read(file: string): Baseline {
    if (existsSync(file)) return new Baseline(file, entriesIn(file));
    throw new KripkitError('bad-file', `There is no baseline ${displayPath(file)}.`, {
      hint: 'Add --write-baseline to write it.',
    });
  }

  /** The baseline that is about to be written again, or an empty one. Any other file is refused. */
  static toReplace(file: string): Baseline {
    try {
      return existsSync(file) ? Baseline.read(file) : new Baseline(file, []);
    } catch (error) {
      if (!(error instanceof KripkitError)) throw error;
      throw new KripkitError('bad-file', `${displayPath(file)} is not a baseline, and was left as it is.`, {
        source: error.source,
        hint: `${error.message} Mend or delete it, or choose another name with --baseline.`,
      });
    }
  }

  get size(): number {
    return this.entries.length;
  }

  private placeOf({ file = '', name }: ModelReport) {
    return { file: slashed(path.dirname(this.file), file), machine: name };
  }

  private entryFor(model: ModelReport, { kind, subject }: Finding): Entry {
    return { ...this.placeOf(model), kind, subject };
  }

  /** The entries that these machines can say nothing against: of those not checked, or not to the end. */
  private beyond(machines: readonly Machine[], wholeFiles: readonly string[]): Entry[] {
    const folder = path.dirname(this.file);
    const isComplete = new Map(machines.map((each) => [JSON.stringify(this.placeOf(each.report)), isConclusive(each)]));
    const read = new Set(wholeFiles.map((file) => slashed(folder, file)));
    return this.entries.filter(({ file, machine }) => {
      const isSettled = isComplete.get(JSON.stringify({ file, machine })) ?? read.has(file);
      return !isSettled && existsSync(path.resolve(folder, file));
    });
  }

  /** With the findings of these machines. `wholeFiles` are those in which every machine was checked. */
  updated(machines: readonly Machine[], wholeFiles: readonly string[]): Baseline {
    const now = machines.flatMap(({ report: model }) => model.findings.map((finding) => this.entryFor(model, finding)));
    const listed = new Set(now.map(keyOf));
    const all = [...now, ...this.beyond(machines, wholeFiles).filter((entry) => !listed.has(keyOf(entry)))];
    return new Baseline(
      this.file,
      all.sort((a, b) => Number(keyOf(a) > keyOf(b)) - Number(keyOf(a) < keyOf(b))),
    );
  }

  /** Moves the known findings to `suppressed`, and gives the number of entries that no longer occur. */
  apply(machines: readonly Machine[], wholeFiles: readonly string[]): number {
    const left = new Map<string, Entry[]>();
    for (const entry of this.entries) cached(left, keyOf(entry), () => []).push(entry);
    for (const { report: model } of machines) {
      const known = new Set(model.findings.filter((finding) => left.get(keyOf(this.entryFor(model, finding)))?.pop()));
      if (known.size === 0) continue;
      model.findings = model.findings.filter((finding) => !known.has(finding));
      model.suppressed = [
        ...(model.suppressed ?? []),
        ...[...known].map((each) => ({ ...each, by: 'baseline' as const })),
      ];
    }
    const unjudged = new Set(this.beyond(machines, wholeFiles));
    return [...left.values()].flat().filter((entry) => !unjudged.has(entry)).length;
  }

  text(): string {
    return toJsonText({ kripkitBaseline: 1, findings: this.entries });
  }
}
