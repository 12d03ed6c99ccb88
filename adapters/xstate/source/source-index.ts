import type { ObjectLiteralExpression } from 'ts-morph';
import { KripkitError } from '../../../src/automaton/errors.js';
import { cached } from '../../../src/automaton/lazy.js';
import { is, isScript, morph, Workspace } from '../../../src/code/project/index.js';
import { Evaluator } from './evaluate/evaluator.js';
import { isXState } from './evaluate/library.js';
import { known, type MachineValue } from './evaluate/value.js';
import { chartsIn, mayHoldCharts } from './find-charts.js';

/** A longer file is a bundle, whose lines would help nobody. */
const LARGEST_SEARCHED = 500_000;
const DATA_MODEL = /\bxMachine\b|['"](?:mealy|network|kripke|x-machine)['"]/;

/** A place where a config or a model object may be written. */
export type Origin = Pick<MachineValue, 'config' | 'options'>;

/** A config may also reach `createMachine` through a helper or a loop, and a model object needs no call at all. */
function looksLikeModel(literal: ObjectLiteralExpression): boolean {
  const has = (key: string) => literal.getProperty(key) !== undefined;
  const parent = literal.getParent();
  const isInner = is(parent, 'PropertyAssignment') && parent.getName() !== 'model';
  return ['states', 'functions', 'components'].some(has) && (!isInner || has('id') || has('kind'));
}

/** A file that cannot be read holds nothing. */
function unlessBad<T>(read: () => T[]): T[] {
  try {
    return read();
  } catch (error) {
    if (error instanceof KripkitError) return [];
    throw error;
  }
}

/** What is known of the files that have been searched for machines. */
export class SourceIndex {
  readonly workspace = new Workspace(isXState, 'lib.es5.d.ts');
  readonly evaluator = new Evaluator();
  private readonly origins = new Map<string, Origin[]>();
  private readonly imports = new Map<string, string[]>();

  mentions(file: string, names: readonly string[]): boolean {
    return unlessBad(() => [this.workspace.textOf(file)]).some((text) => names.some((name) => text.includes(name)));
  }

  importsOf(file: string): string[] {
    return cached(this.imports, file, () => unlessBad(() => this.workspace.importsOf(file).filter(isScript)));
  }

  originsIn(file: string): Origin[] {
    return cached(this.origins, file, () => unlessBad(() => this.read(file)));
  }

  private read(name: string): Origin[] {
    const text = isScript(name) ? this.workspace.textOf(name) : '';
    if (text.length > LARGEST_SEARCHED || (!mayHoldCharts(text) && !DATA_MODEL.test(text))) return [];
    const file = this.workspace.open(name);
    const { written, derived } = chartsIn(this.evaluator, file);
    const machines = [...written, ...derived].map((chart) => chart.machine);
    const taken = new Set(machines.map((machine) => machine.config.value().node));
    const loose = file
      .getDescendantsOfKind(morph().SyntaxKind.ObjectLiteralExpression)
      .filter((literal) => !taken.has(literal) && looksLikeModel(literal))
      .map((literal) => ({ config: known(this.evaluator.evaluate(literal)), options: [] }));
    return [...machines, ...loose];
  }
}

let shared: SourceIndex | undefined;

/** One index serves every check in a process, until a file changes. */
export function currentIndex(): SourceIndex {
  if (!shared || shared.workspace.isStale()) shared = new SourceIndex();
  return shared;
}
