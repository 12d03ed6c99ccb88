import path from 'node:path';
import { KripkitError } from '../../../src/automaton/errors.js';
import { readText } from '../../../src/automaton/text-file.js';
import { is, isScript, morph, Workspace } from '../../typescript/index.js';
import { Evaluator } from './evaluate/evaluator.js';
import { isXState } from './evaluate/library.js';
import { field, known, type MachineValue, type Member, optionsOf } from './evaluate/value.js';
import { chartsIn, mayHoldCharts } from './find-charts.js';
import { DIFFERENT, Likeness } from './likeness.js';

const MAX_FILES = 3000;
const MAX_PARTS = 50_000;
/** After a match, the search goes on through this many files in case another chart looks the same. */
const FURTHER_FILES = 100;

/** A place where a config may be written. */
export type Origin = Pick<MachineValue, 'config' | 'options'>;

interface Match {
  origin: Origin;
  likeness: number;
}

/** Whether enough is written to recognise a chart by: its id, a state, or the whole of it. */
function isTelling(config: Member): boolean {
  return optionsOf(config.value()).every((value) => {
    const states = field(value, 'states')?.value();
    if (states?.kind === 'object' && states.members.size) return true;
    return (
      field(value, 'id')?.value().kind === 'primitive' || (value.kind === 'object' && !value.holes.length && !states)
    );
  });
}

/** A match with unknown parts may be the true one although it scores less, so it is dropped only if far behind. */
function contenders(matches: readonly Match[]): Match[] {
  const best = Math.max(...matches.map((match) => match.likeness));
  return matches.filter((match) => match.likeness * 2 >= best);
}

function isComplete(origin: Origin): boolean {
  const pending = [origin.config];
  for (const one of pending) {
    // A config may contain itself.
    if (pending.length > MAX_PARTS) return false;
    const value = one.value();
    if (value.kind === 'unknown' || value.kind === 'choice' || (value.kind === 'object' && value.holes.length))
      return false;
    if (value.kind === 'object')
      pending.push(...[...value.members].flatMap(([key, part]) => (key === 'types' ? [] : part)));
    if (value.kind === 'array') pending.push(...value.items);
  }
  return true;
}

/** Finds where the configs of running machines are written, from the files that made or imported them. */
export class OriginFinder {
  private readonly workspace = new Workspace(isXState);
  private readonly evaluator = new Evaluator();
  private readonly byFile = new Map<string, Origin[]>();
  private readonly imports = new Map<string, string[]>();
  private readonly found = new WeakMap<object, Origin[]>();

  constructor(private readonly entryFiles: () => readonly string[]) {}

  /** Every place that cannot be told from the true one. Callers use only what they all agree on. */
  originsOf(config: object): Origin[] {
    if (!this.found.has(config)) this.found.set(config, this.search(config));
    return this.found.get(config)!;
  }

  private search(config: object): Origin[] {
    const files = new Set(this.entryFiles().map((file) => path.resolve(file)));
    const matches: Match[] = [];
    let left = MAX_FILES;
    for (const file of files) {
      if (left-- === 0) break;
      for (const origin of this.originsIn(file)) {
        this.evaluator.renew();
        const likeness = new Likeness().of(origin.config.value(), config);
        if (likeness !== DIFFERENT && isTelling(origin.config)) matches.push({ origin, likeness });
      }
      if (matches.length) left = Math.min(left, FURTHER_FILES);
      for (const imported of this.importsOf(file)) files.add(imported);
    }
    return this.tellApart(contenders(matches), config);
  }

  /** Twins that are wholly known may still differ in their functions and their context. */
  private tellApart(matches: readonly Match[], config: object): Origin[] {
    const origins = matches.map((match) => match.origin);
    if (new Set(origins.map((origin) => origin.config.value().node)).size < 2) return origins;
    const scores = origins.map((origin) => new Likeness(true).of(origin.config.value(), config));
    return origins.filter((origin, index) => scores[index] === Math.max(...scores) || !isComplete(origin));
  }

  private importsOf(file: string): string[] {
    return remembered(this.imports, file, () => this.workspace.importsOf(file).filter(isScript));
  }

  private originsIn(name: string): Origin[] {
    return remembered(this.byFile, name, () => {
      if (!isScript(name) || !mayHoldCharts(readText(name))) return [];
      const file = this.workspace.open(name);
      const { written, derived } = chartsIn(this.evaluator, file);
      const machines = [...written, ...derived].map((chart) => chart.machine);
      const taken = new Set(machines.map((machine) => machine.config.value().node));
      // A config may also reach `createMachine` through a helper or a loop.
      const loose = file
        .getDescendantsOfKind(morph().SyntaxKind.ObjectLiteralExpression)
        .filter((literal) => literal.getProperty('states') && !taken.has(literal))
        .filter((literal) => !is(literal.getParent(), 'PropertyAssignment') || literal.getProperty('id'))
        .map((literal) => ({ config: known(this.evaluator.evaluate(literal)), options: [] }));
      return [...machines, ...loose];
    });
  }
}

/** A file that cannot be read holds nothing. */
function remembered<T>(cache: Map<string, T[]>, file: string, read: () => T[]): T[] {
  try {
    if (!cache.has(file)) cache.set(file, read());
  } catch (error) {
    if (!(error instanceof KripkitError)) throw error;
    cache.set(file, []);
  }
  return cache.get(file)!;
}

const finders = new WeakMap<() => readonly string[], OriginFinder>();

/** Lines and payload types of one run share their parsed files. */
export function finderFor(entryFiles: () => readonly string[]): OriginFinder {
  if (!finders.has(entryFiles)) finders.set(entryFiles, new OriginFinder(entryFiles));
  return finders.get(entryFiles)!;
}
