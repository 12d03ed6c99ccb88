import { type ChartEdit, EDIT_KINDS, type Editor } from '../../src/automaton/edits.js';
import { toJsonObject } from '../../src/automaton/json-value.js';
import { lazyPackage } from '../../src/automaton/lazy.js';
import { isRecord } from '../../src/automaton/records.js';
import { SequenceTable } from '../../src/automaton/sequence-table.js';
import { showValue } from '../../src/automaton/show-value.js';
import type { ConfigPath } from '../../src/automaton/source.js';
import type { Machine } from './chart/internals.js';
import { plainText, referenceName } from './chart/names.js';
import type { Node } from './chart/nodes.js';
import { describeGuard, partsOfGuards, resolveGuard } from './chart/references.js';
import { originOf, ROUTE, type Rule } from './chart/rules.js';
import { Statechart } from './chart/statechart.js';
import { isWithin } from './chart/tree.js';
import type { XStateOptions } from './options.js';

const xstate = lazyPackage<{ and(guards: unknown[]): unknown; not(guard: unknown): unknown }>('xstate5');

/** One edit: the part of the config that it changes, how, and the same in the user's notation. */
interface Rewrite {
  path: ConfigPath;
  change(part: unknown): unknown;
  text: string;
}

const quoted = (text: string) => `'${JSON.stringify(text).slice(1, -1).replaceAll("'", "\\'")}'`;
const keyText = (key: string) => (/^[A-Za-z_$][\w$]*$/.test(key) ? key : quoted(key));
const asObject = (transition: unknown) => (isRecord(transition) ? transition : { target: transition });

/** A copy with one part changed. Where a list may be written as its one item, that item is number 0. */
function changed(whole: unknown, [key, ...rest]: ConfigPath, change: Rewrite['change']): unknown {
  if (key === undefined) return change(whole);
  if (typeof key === 'string') return { ...Object(whole), [key]: changed(Object(whole)[key], rest, change) };
  return [whole].flat().map((item, index) => (index === key ? changed(item, rest, change) : item));
}

/** Edits the config of a machine, and lets XState make the machine anew. The machines of its children stay as they are. */
export class MachineEditor<Edited> implements Editor<Edited> {
  readonly kinds = EDIT_KINDS;
  readonly guards: string[];
  private readonly chart: Statechart;
  private readonly nodes: Map<string, Node>;
  private readonly guardsByName = new Map<string, unknown>();
  private readonly isVersion4: boolean;

  constructor(
    private readonly machine: Machine,
    private readonly options: XStateOptions,
    private readonly modelOf: (machine: Machine, options: XStateOptions) => Edited,
  ) {
    const chart = chartOf(machine, options);
    this.chart = chart;
    this.nodes = new Map(chart.nodes.map((node) => [chart.nameOf(node), node]));
    this.isVersion4 = options.survivesRejections === true;
    const used = [...partsOfGuards(machine, usedGuards(chart)).keys()];
    // A guard that is written and never used is the likeliest to be missing.
    const unused = Object.keys(machine.implementations.guards ?? {}).filter(
      (name) => !used.some((each) => referenceName(each) === name),
    );
    for (const guard of [...unused, ...used]) {
      const name = describeGuard(guard, (leaf) => chart.guardNames.of(leaf));
      if (!/^[(!]/.test(name)) this.guardsByName.set(name, guard);
    }
    this.guards = [...this.guardsByName.keys()];
  }

  written(edit: ChartEdit) {
    const rewrite = this.rewriteOf(edit);
    return (
      rewrite && {
        text: rewrite.text,
        locate: () => this.options.locator(this.machine.config, this.placeOf(edit, rewrite)),
      }
    );
  }

  edited(edits: readonly ChartEdit[]): Edited {
    const { machine, options } = this;
    const config = edits
      .map((edit) => this.rewriteOf(edit)!)
      .reduce((all: unknown, { path, change }) => changed(all, path, change), machine.config) as object;
    const Made = machine.constructor as new (config: object, implementations: object) => Machine;
    const original = (given: object) => (given === config ? machine.config : given);
    return this.modelOf(new Made(config, machine.implementations), {
      ...options,
      locator: (given, path) => options.locator(original(given), path),
      payloadSamples: (given, type) => options.payloadSamples?.(original(given), type),
    });
  }

  /** A new handler goes on its state. */
  private placeOf(edit: ChartEdit, { path }: Rewrite): ConfigPath {
    return 'transition' in edit ? path : path.slice(0, -1);
  }

  private rewriteOf(edit: ChartEdit): Rewrite | undefined {
    if (!('transition' in edit)) return this.newHandler(edit);
    const rule = this.chart.rules.find(({ transition }) => transition?.id === edit.transition.id);
    const path = rule && this.pathOf(rule);
    if (!rule || !path) return undefined;
    if (edit.kind === 'retarget') {
      const target = this.targetOf(rule.site.node, edit.to);
      if (target === undefined || edit.transition.to.length > 1) return undefined;
      return { path, change: (old) => ({ ...asObject(old), target }), text: `target: ${quoted(target)}` };
    }
    const own = this.guardsByName.get(edit.guard);
    const added = edit.isNegated ? xstate().not(own) : own;
    const guard = rule.guard ? xstate().and([rule.guard, added]) : added;
    const text = `${this.isVersion4 ? 'cond' : 'guard'}: ${this.guardText(guard)}`;
    return { path, change: (old) => ({ ...asObject(old), guard }), text };
  }

  private newHandler(edit: Extract<ChartEdit, { from: string }>): Rewrite | undefined {
    const node = this.nodes.get(edit.from);
    if (!node || node.type === 'final' || node.type === 'history') return undefined;
    const [path, key] = [[...node.path, 'on', edit.event], keyText(edit.event)];
    const own = this.chart.rules.filter(
      ({ site, definition }) => site.node === node && definition.eventType === edit.event,
    );
    if (own.some(({ guard }) => !guard)) return undefined;
    const target = edit.kind === 'add-transition' ? this.targetOf(node, edit.to) : undefined;
    if (edit.kind === 'add-transition' && target === undefined) return undefined;
    if (own.length === 0)
      return {
        path,
        change: () => target,
        text: `on: { ${key}: ${target === undefined ? 'undefined' : quoted(target)} }`,
      };
    const last = target === undefined ? '{}' : `{ target: ${quoted(target)} }`;
    return { path, change: (old) => [old, { target }].flat(), text: `on: { ${key}: […, ${last}] }` };
  }

  /** Undefined for a route, and for an event whose transitions are written in two places. */
  private pathOf({ definition, site: { node } }: Rule): ConfigPath | undefined {
    const { eventType } = definition;
    if (eventType === ROUTE) return undefined;
    const alike = this.chart.rules.filter((each) => each.site.node === node && each.definition.eventType === eventType);
    const index = alike.findIndex((each) => each.definition === definition);
    const { path } = originOf(definition, index, node, () => node, []);
    const written = path
      .slice(0, -1)
      .reduce(
        (part: unknown, key) => (typeof key === 'number' ? [part].flat()[key] : Object(part)[key]),
        this.machine.config,
      );
    return [written].flat().length === alike.length ? path : undefined;
  }

  /** The shortest way to name a target. XState 4 differs in what it enters again, unless the target is a sibling. */
  private targetOf(from: Node, name: string): string | undefined {
    const to = this.nodes.get(name);
    if (!to?.parent || to.definition.path.some((key) => /[.\\#]/.test(key))) return undefined;
    if (this.isVersion4 && (to === from || to.parent !== from.parent || to.parent.type === 'parallel'))
      return undefined;
    const below = (top: Node) => to.definition.path.slice(top.definition.path.length).join('.');
    if (to !== from && isWithin(to, from)) return `.${below(from)}`;
    if (from.parent && to !== from.parent && isWithin(to, from.parent)) return below(from.parent);
    const rootId = this.machine.id.replaceAll('.', '\\.');
    return to.definition.config.id?.includes('.') === false
      ? `#${to.definition.config.id}`
      : `#${rootId}.${below(this.chart.root)}`;
  }

  private guardText(guard: unknown): string {
    const nameOf = (leaf: unknown) => this.chart.guardNames.of(leaf);
    const name = referenceName(guard);
    const { params, isInline } = Object(guard);
    if (isInline || (this.isVersion4 && (name === undefined || params !== undefined)))
      return `a function that gives ${describeGuard(guard, nameOf)}`;
    const { kind, ...resolved } = resolveGuard(undefined, guard);
    if (kind === 'in') return `stateIn(${JSON.stringify(Object(resolved).value)})`;
    const parts = 'parts' in resolved ? resolved.parts.map((part) => this.guardText(part)).join(', ') : undefined;
    if (parts !== undefined) return kind === 'not' ? `not(${parts})` : `${kind}([${parts}])`;
    if (name !== undefined)
      return params === undefined
        ? quoted(name)
        : `{ type: ${quoted(name)}, params: ${typeof params === 'function' ? '…' : showValue(toJsonObject({ params }).params)} }`;
    return nameOf(guard) === Object(guard).name ? nameOf(guard) : String(guard).replace(/\s+/g, ' ');
  }
}

const chartOf = (machine: Machine, { locator }: XStateOptions) =>
  new Statechart(machine, { component: '', id: '', locator, lists: new SequenceTable(), without: undefined });

const usedGuards = ({ rules }: Statechart) =>
  rules.flatMap(({ guard, definition }) => (guard && definition.eventType !== ROUTE ? [guard] : []));

/** The code of each guard that a transition asks. */
export function guardSources(machine: Machine, options: XStateOptions): string[] {
  const parts = partsOfGuards(machine, usedGuards(chartOf(machine, options)));
  return [...parts.values()].flatMap((part) => (part.kind === 'leaf' && part.test ? [plainText(part.test)] : []));
}
