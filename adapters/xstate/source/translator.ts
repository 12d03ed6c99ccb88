// Makes machines of XState 5 out of a project's written ones, for the stepper.
import { KripkitError } from '../../../src/automaton/errors.js';
import { cached, lazyPackage } from '../../../src/automaton/lazy.js';
import type { Locator } from '../../../src/automaton/source.js';
import { Ref, type Value } from '../../../src/code/interpret/index.js';
import type { Syntax } from '../../../src/code/ir/syntax.js';
import { setReaderOf } from '../../../src/code/live/stand-ins.js';
import { toReal } from '../../../src/code/live/to-real.js';
import { machineOf } from '../chart/config.js';
import { OuterState } from './outer-state.js';
import { ProvisionFinder } from './provisions.js';
import type { ChartProject } from './read/project.js';
import { CREATOR, machines, Snapshot } from './read/snapshot.js';
import type { Written, WrittenMachine } from './read/written.js';
import { isLogic, logicMadeBy, openLogic } from './translate/logics.js';
import type { Detail, Surroundings } from './translate/reading.js';
import { type Translation, translate } from './translate/translate.js';

const xstate = lazyPackage<Record<'and' | 'or' | 'not' | 'stateIn', (given: unknown) => object>>('xstate5');

export class Translator {
  /** By the config that was made. */
  readonly translations = new Map<object, Translation>();
  private readonly provisions: Surroundings['provisions'];
  private readonly outside: OuterState;
  private readonly children = new Map<WrittenMachine, Map<boolean, object | undefined>>();

  constructor(
    readonly project: ChartProject,
    /** The project's source files, each with its text. */
    texts: () => ReadonlyMap<string, string> = () => new Map(),
  ) {
    this.provisions = new ProvisionFinder(project, texts).provisionsFor;
    this.outside = new OuterState(project, texts);
    const { varies } = this.outside;
    setReaderOf(project.library, { varies, twinOf: (ref, part) => this.twinOf(ref, part) });
  }

  readonly locator: Locator = (config, path) => this.translations.get(config)?.writer.sourceAt(path);

  translate(machine: WrittenMachine, detail: Detail, takesInput = false): Translation {
    const { project, provisions, outside } = this;
    outside.addChart(machine.config.value().node);
    const around: Surroundings = {
      detail,
      provisions,
      mayChange: (value, key) =>
        key !== undefined && value instanceof Ref ? outside.varies(value.cell(key)) : outside.holdsChange(value),
      apply: (row: string, ...args: Value[]) => project.apply(row, ...args),
      written: (value: Value, at: Syntax): Written => new Snapshot().member(value, at).value(),
      real: (value) => toReal(value, project.library),
      child: (child, givesContext) => (detail === 'children' ? this.child(child, givesContext) : undefined),
    };
    const translation = translate(around, machine, takesInput);
    this.translations.set(translation.writer.config, translation);
    return translation;
  }

  /** Undefined for a machine that has a fault or a gap, which its own report shows, or that is among its own ancestors. */
  private child(machine: WrittenMachine, takesInput: boolean): object | undefined {
    const made = cached(this.children, machine, () => new Map());
    if (made.has(takesInput)) return made.get(takesInput);
    made.set(takesInput, undefined);
    try {
      const { writer, reading } = this.translate(machine, 'children', takesInput);
      const { config, implementations } = writer;
      if (reading.gaps.size === 0) made.set(takesInput, machineOf(config, { locator: this.locator, implementations }));
    } catch (error) {
      if (!(error instanceof KripkitError)) throw error;
    }
    return made.get(takesInput);
  }

  /** The machines, logics and guards that a step's own code hands to XState. */
  private twinOf(ref: Ref, part: (key: string) => unknown): object | undefined {
    const machine = machines.get(ref);
    // One that a step makes would be another each time.
    if (machine) return (ref.role === 'single' && this.child(machine, false)) || openLogic();
    const creator = ref.cells.has(CREATOR) ? String(part(CREATOR)) : '';
    if (isLogic(creator)) return logicMadeBy(creator, part('body'), part('initial'));
    if (creator === 'stateIn') return xstate().stateIn(part('stateValue'));
    const guards = creator === 'and' || creator === 'or' || creator === 'not' ? part('guards') : undefined;
    return Array.isArray(guards) ? xstate()[creator as 'and'](creator === 'not' ? guards[0] : guards) : undefined;
  }
}
