import type { MealyState } from '../../src/automaton/definitions.js';
import { KripkitError } from '../../src/automaton/errors.js';
import type { Model } from '../../src/automaton/model.js';
import { listSome } from '../../src/automaton/suggest.js';
import { readText } from '../../src/automaton/text-file.js';
import { flatModel } from '../data/flat.js';
import { TextFile } from '../data/outline.js';
import { htmlLabel, quotedLabel, readFullLabel, readNames, type Trigger } from './labels.js';
import { outputsOf } from './outputs.js';
import { type DotEdge, type DotGraph, type DotNode, parseDot } from './parse.js';
import { withoutProbabilities } from './probabilities.js';
import { unquote } from './text.js';

const RED = /^(red|#ff0000(ff)?)$/i;
const MOORE = "The outputs in the states' labels are their entry actions: ask for one with action(name).";

class DotReader {
  private readonly states: DotNode[];
  private readonly edges: DotEdge[];
  /** Set in files that use kripkit's own labels and attributes. */
  private readonly dialect: string | undefined;

  constructor(
    private readonly file: TextFile,
    private readonly graph: DotGraph,
  ) {
    this.states = graph.nodes.filter((node) => !node.isStartMark);
    this.edges = graph.edges.filter((edge) => !edge.tail.isStartMark);
    this.dialect = graph.attributes.kripkit;
  }

  model(): Model {
    const { file, dialect } = this;
    if (dialect === 'drawing') {
      throw file.error(0, `${file.name} is a drawing, not a model.`, 'Write a model with: kripkit convert --to dot');
    }
    if (dialect !== undefined && dialect !== 'mealy' && dialect !== 'kripke') {
      throw file.error(0, `The attribute kripkit must be "mealy" or "kripke", not "${dialect}".`);
    }
    const states = new Map<string, number>();
    for (const { name, offset } of this.states) {
      if (states.has(name)) throw file.error(offset, `Two nodes are called "${name}".`);
      states.set(name, offset);
    }
    return dialect === 'kripke' ? this.kripke(states) : this.mealy(states);
  }

  private kripke(states: Map<string, number>): Model {
    const { logic } = this.graph.attributes;
    return flatModel(
      {
        kind: 'kripke',
        ...(logic && { logic: logic as 'four-valued' }),
        initial: this.initial().map(({ name }) => name),
        ...this.lists(['props']),
        states: Object.fromEntries(this.states.map((node) => [node.name, this.lists(['labels'], node).labels ?? []])),
        transitions: this.edges.map(({ tail, head }) => [tail.name, head.name]),
      },
      this.file,
      { states, transitions: this.edges.map(({ offset }) => offset) },
    );
  }

  private mealy(states: Map<string, number>): Model {
    const initial = this.initial();
    if (initial.length > 1) {
      const names = listSome(initial.map(({ name }) => name));
      throw this.file.error(initial[1]!.offset, `There is more than one initial state: ${names}.`);
    }
    const written = this.edges.flatMap((edge) =>
      this.triggers(edge).map((trigger) => ({ edge, from: edge.tail.name, trigger })),
    );
    const { moves, notices } = this.dialect ? { moves: written, notices: [] } : withoutProbabilities(written);
    const hasOutputs = moves.some(({ trigger }) => trigger.actions?.length);
    const outputs = outputsOf(this.dialect ? [] : this.states, hasOutputs);
    const stateOf = (node: DotNode): MealyState => ({
      ...this.lists(['entry'], node),
      ...(outputs.has(node) && { entry: outputs.get(node)! }),
      ...(node.attributes.shape === 'doublecircle' && { final: true }),
    });
    const model = flatModel(
      {
        kind: 'mealy',
        initial: initial[0]!.name,
        ...this.lists(['inputs', 'events', 'actions']),
        states: Object.fromEntries(this.states.map((node) => [node.name, stateOf(node)])),
        transitions: moves.map(({ edge, from, trigger }) => ({ from, ...trigger, to: edge.head.name })),
      },
      this.file,
      { states, transitions: moves.map(({ edge }) => edge.offset) },
    );
    return { ...model, notices: [...(outputs.size > 0 ? [MOORE] : []), ...notices] };
  }

  private initial(): DotNode[] {
    const marked = new Set(this.graph.edges.filter(({ tail }) => tail.isStartMark).map(({ head }) => head));
    const initial = marked.size
      ? [...marked]
      : this.states.filter(({ attributes }) => RED.test(attributes.color ?? ''));
    if (initial.length > 0) return initial;
    const hint = `Add an edge such as __start0 -> ${this.states[0]?.name ?? 's0'}, or give that node color="red".`;
    throw this.file.error(0, 'The graph has no initial state.', hint);
  }

  private triggers({ tail, head, label, isHtml, offset }: DotEdge): Trigger[] {
    const refuse = (fault: string) =>
      this.file.error(offset, `The edge ${tail.name} -> ${head.name} ${fault}.`, 'Write [label="input / output"].');
    if (!label.trim()) throw refuse('has no label');
    if (this.dialect) return [this.placed(offset, () => readFullLabel(unquote(label)))];
    const triggers = isHtml ? htmlLabel(label) : quotedLabel(label);
    if (triggers.length === 0 || triggers.some(({ event }) => !event)) throw refuse('has no input in its label');
    return triggers;
  }

  /** Those of these attributes that are set, each as a list of names. */
  private lists(keys: string[], owner: Pick<DotNode, 'attributes'> & { offset?: number } = this.graph) {
    const given = keys.filter((key) => this.dialect && owner.attributes[key]);
    const read = (key: string) => this.placed(owner.offset ?? 0, () => readNames(unquote(owner.attributes[key]!)));
    return Object.fromEntries(given.map((key) => [key, read(key)]));
  }

  private placed<T>(offset: number, read: () => T): T {
    try {
      return read();
    } catch (error) {
      throw error instanceof KripkitError ? this.file.error(offset, error.message, error.hint) : error;
    }
  }
}

export async function readDot(path: string): Promise<Model> {
  const file = new TextFile(path, readText(path));
  return new DotReader(file, await parseDot(file)).model();
}
