import type { Node } from 'ts-morph';
import type { Key } from '../code/usage.js';
import type { Field } from '../shape/fields.js';
import type { Choices } from './choices.js';
import { Fingerprint } from './fingerprint.js';
import { Inconclusive } from './signals.js';
import type { Task } from './tasks.js';
import { type Knowledge, type Known, Opaque, type OpaqueDetails, Thing, type Value } from './values.js';
import type { World } from './world.js';

/** Where a stretch of a path began. Paths that leave it alike need to be followed further only once. */
export interface Region {
  id: number;
  choices: number;
  serial: number;
  journal: number;
}

/** One call of a function. */
export interface Activation {
  /** In an async function: the values of the expressions so far, to come back to after an `await`. */
  results?: Map<Node, Value>;
  /** Set while an async function finds its way back to the `await` that it stopped at. */
  resuming?: { site: Node; rejected: boolean; value: Value } | undefined;
  /** How many `try` blocks are around the code being run, up to the nearest async function. */
  tries: number;
  /** The call that began it, unless a step did. */
  caller?: { callee: Node; site: Node; at: Context };
}

/** Where the interpreter is. */
export interface Context {
  run: Run;
  scope: Thing | undefined;
  activation: Activation;
}

/** One path through one step: what it has chosen, learnt and done so far. */
export class Run {
  tasks: readonly Task[] = [];
  readonly when = new Map<string, boolean>();
  readonly actions: string[] = [];
  /** The stretch of `actions` that a `switch` on the new state performed. */
  entryActions: { from: number; to: number } | undefined;
  readonly visits = new Set<string>();
  readonly settles = new Set<string>();
  /** The first write or action. Without one, a call is not a step. */
  effect: Node | undefined;
  /** The value of the state, and what chose it if this step did. */
  state: Known | undefined;
  chooser: Node | undefined;
  /** The last `return` that was run. */
  returned: Node | undefined;
  /** Set once the state has been given a value that is not known. */
  guessed = false;
  starting = false;
  /** Set where the tasks are a pool, in which the handles of timers are not told apart. */
  isPooled = false;
  /** Set where awaiting changes nothing for the machine, and need not split the step. */
  hurried = false;
  /** Above 0 in code that is only tried out. */
  trials = 0;
  /** What is older than this must not be changed by a trial. */
  trialSerial = 0;
  /** Above 0 in the later turns of a loop, whose conditions get no names and whose actions are listed once. */
  repeats = 0;
  depth = 0;
  /** The writes to cells and items, and the gains in knowledge, in order. */
  readonly journal: { target: Thing | Opaque; key?: Key }[] = [];
  /** The unknowns that reads and calls gave since the last effect. */
  readonly answers = new Map<string, Opaque>();
  readonly payloadParts = new Map<string, Opaque>();
  private readonly learnt = new Map<Opaque, Knowledge>();
  private serial = 0;

  constructor(
    readonly world: World,
    readonly choices: Choices,
  ) {}

  get top(): Context {
    return { run: this, scope: undefined, activation: { tries: 0 } };
  }

  make(kind: Thing['kind'], cells?: Iterable<readonly [Key, Value]>, items: readonly Value[] = []): Thing {
    const thing = new Thing(++this.serial, kind, cells && new Map(cells));
    thing.items = items;
    return thing;
  }

  list(items: readonly Value[]): Thing {
    return this.make('array', undefined, items);
  }

  unknown(name: string, details?: OpaqueDetails): Opaque {
    return new Opaque(++this.serial, name, details);
  }

  /** The object that holds the children of a field at present, unless it is null. */
  recordOf(field: Field): Thing | undefined {
    const record = field.parent ? this.recordOf(field.parent)?.cells.get(field.key) : this.world.root;
    return record instanceof Thing ? record : undefined;
  }

  knowledge(value: Opaque): Knowledge {
    return this.learnt.get(value) ?? { among: value.details.among, not: value.details.not ?? [] };
  }

  learn(value: Opaque, knowledge: Knowledge): void {
    this.learnt.set(value, knowledge);
    this.journal.push({ target: value });
  }

  /** Whether the next condition is past the limit of named ones. */
  get isCoarse(): boolean {
    return this.when.size >= this.choices.mostNamed;
  }

  /** Whether the next condition gets no name, so that paths may merge after it. */
  get isAnonymous(): boolean {
    return this.repeats > 0 || this.isCoarse;
  }

  choose(width: number): number {
    if (width === 1) return 0;
    if (this.trials > 0) throw new Inconclusive();
    return this.choices.choose(width);
  }

  /** Goes both ways, and records which as an input. A second condition of the same name is `name.2`. */
  ask(name: string, node: Node): boolean {
    const answer = this.choose(2) === 0;
    if (this.isAnonymous) return answer;
    let unique = name;
    for (let n = 2; this.when.has(unique); n++) unique = `${name}.${n}`;
    this.when.set(unique, answer);
    if (!this.world.inputs.has(unique)) this.world.inputs.set(unique, node);
    return answer;
  }

  /** Notes a write or an action, after which outside code may answer differently. */
  affect(node: Node): void {
    if (this.trials === 0) this.effect ??= node;
    this.answers.clear();
  }

  act(name: string, node: Node): void {
    this.affect(node);
    if (this.trials > 0) return;
    if (this.repeats === 0 || !this.actions.includes(name)) this.actions.push(name);
    else this.world.assumptions.add('A loop with an unknown number of turns lists a repeated action only once.');
  }

  begin(): Region {
    return { id: ++this.serial, choices: this.choices.made, serial: this.serial, journal: this.journal.length };
  }

  /** Ends this path if another has got to the same point of the region with everything alike. */
  merge(region: Region, point: string, value?: Value): void {
    if (this.trials > 0) return;
    this.answers.clear();
    this.choices.visit(region.choices, () => {
      const print = new Fingerprint(region.serial, (opaque) => this.knowledge(opaque));
      const changed = [...new Set(this.journal.slice(region.journal).map(({ target }) => target))]
        .filter(({ serial }) => serial < region.serial)
        .sort((a, b) => a.serial - b.serial);
      const copies = new Map<string, number>();
      for (const task of this.tasks) {
        const text = new Fingerprint(region.serial, (opaque) => this.knowledge(opaque)).task(task);
        copies.set(text, Math.min(3, (copies.get(text) ?? 0) + task.count));
      }
      return JSON.stringify([
        [region.id, point, print.of(value), !this.effect, this.chooser?.getPos()],
        changed.map((target) => target.serial + print.content(target)),
        [[...this.when], this.actions, [...this.settles].sort(), [...copies]],
      ]);
    });
  }
}
