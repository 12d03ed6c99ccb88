import type { Node } from 'ts-morph';
import { type FunctionNode, placeOf } from '../code/nodes.js';
import type { Domain } from '../shape/domain.js';
import type { Field } from '../shape/fields.js';
import type { Subject } from '../shape/subject.js';
import { lastingSerial, Thing, type Value } from './values.js';
import { WatchedCells } from './watched-cells.js';

/** What the steps of one instantiation share. */
export class World {
  readonly domain: Domain;
  /** The instance, or the scope of the closure or the module. Each step fills its cells afresh. */
  readonly root: Thing;
  /** The values of the constants outside the machine, by declaration. */
  readonly constants = new Map<Node, Value | undefined>();
  /** The inputs met so far, each with its first place. */
  readonly inputs = new Map<string, Node>();
  /** The names of the calls that were followed. */
  readonly followed = new Set<string>();
  /** Whether each method or outer function touches the machine, given its present constants. */
  readonly reach = new Map<Node, boolean>();
  readonly callees = new Map<Node, FunctionNode[]>();
  readonly assumptions = new Set<string>();
  /** Set once the loops of some step have had too many paths. From then on only their first turns are followed. */
  cutsLoops = false;
  private readonly homes = new Map<Field, Thing>();

  constructor(
    readonly subject: Subject,
    /** Whether the value of a field is kept between steps. */
    readonly tracks: (field: Field) => boolean,
    private readonly notices: Set<string>,
  ) {
    this.domain = subject.newDomain();
    this.root = this.homeOf(subject.root);
  }

  /** The one object that stands for a record of the machine in every step. */
  homeOf(field: Field): Thing {
    let home = this.homes.get(field);
    if (!home) {
      home = new Thing(lastingSerial(), 'object');
      home.field = field;
      home.cells = new WatchedCells();
      home.label = `home${this.homes.size}`;
      this.homes.set(field, home);
    }
    return home;
  }

  /** `remark` continues "The code at file:line". */
  notice(node: Node, remark: string, how: 'each place' | 'once' = 'each place'): void {
    const isSaid = how === 'once' && [...this.notices].some((notice) => notice.endsWith(`${remark}.`));
    if (!isSaid) this.notices.add(`The code at ${placeOf(node)} ${remark}.`);
  }
}
