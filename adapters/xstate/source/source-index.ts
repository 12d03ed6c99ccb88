import { KripkitError } from '../../../src/automaton/errors.js';
import { cached } from '../../../src/automaton/lazy.js';
import { valueAt } from '../../../src/code/interpret/index.js';
import { keyOf, type Syntax, walk } from '../../../src/code/ir/syntax.js';
import { isScript, type Workspace } from '../../../src/code/project/index.js';
import { chartsIn, mayHoldCharts } from './find-charts.js';
import { ChartProject } from './read/project.js';
import { Snapshot } from './read/snapshot.js';
import type { WrittenMachine } from './read/written.js';

/** A longer file is a bundle, whose lines would help nobody. */
const LARGEST_SEARCHED = 500_000;
const DATA_MODEL = /\bxMachine\b|['"](?:mealy|network|kripke|x-machine)['"]/;

/** A place where a config or a model object may be written. */
export type Origin = Pick<WrittenMachine, 'config' | 'options'> & { workspace: Workspace };

/** A config may also reach `createMachine` through a helper or a loop, and a model object needs no call at all. */
function looksLikeModel(node: Syntax, parent: Syntax | undefined): boolean {
  const has = (key: string) => node.type === 'ObjectExpression' && node.properties.some((one) => keyOf(one) === key);
  const isInner = parent?.type === 'Property' && keyOf(parent) !== 'model';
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
  readonly project = new ChartProject();
  readonly workspace = this.project.workspace;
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
    const module = this.project.module(this.workspace.open(name));
    const { written, derived } = chartsIn(this.project, module);
    const machines = [...written, ...derived].map((chart) => chart.machine);
    const taken = new Set(machines.map((machine) => machine.config.value().node));
    const loose: Omit<Origin, 'workspace'>[] = [];
    for (const statement of module.syntax.statements) {
      walk(statement, (node, parent) => {
        const value = !taken.has(node) && looksLikeModel(node, parent) && valueAt(this.project, module, node);
        if (value) loose.push({ config: new Snapshot().member(value, node), options: [] });
      });
    }
    return [...machines, ...loose].map((one) => ({ ...one, workspace: this.workspace }));
  }
}

let shared: SourceIndex | undefined;

/** One index serves every check in a process, until a file changes. */
export function currentIndex(): SourceIndex {
  if (!shared || shared.workspace.isStale()) shared = new SourceIndex();
  return shared;
}
