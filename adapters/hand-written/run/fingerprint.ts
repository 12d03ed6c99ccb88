import { idOf } from '../code/nodes.js';
import type { Primitive } from '../code/types.js';
import type { Task } from './tasks.js';
import { Closure, type Knowledge, Known, Namespace, Opaque, type Thing, type Value } from './values.js';
import { WatchedCells } from './watched-cells.js';

function primitive(value: Primitive): string {
  return typeof value === 'string' ? JSON.stringify(value) : typeof value === 'bigint' ? `${value}n` : String(value);
}

/** Writes values as text that is equal exactly when they are alike, with the same sharing. */
export class Fingerprint {
  private readonly numbers = new Map<Thing | Opaque, number>();

  constructor(
    /** Within a step, what is older than this serial is told by its identity. */
    private readonly since = Number.NEGATIVE_INFINITY,
    private readonly knowledge = (value: Opaque): Partial<Knowledge> => value.details,
  ) {}

  of(value: Value | undefined): string {
    if (!value) return '_';
    if (value instanceof Known) return primitive(value.value);
    if (value instanceof Namespace) return `N${idOf(value.node)}`;
    if (value instanceof Closure) {
      return `F${idOf(value.node)}(${this.of(value.scope)},${this.of(value.self)},${this.list(value.boundArguments)})`;
    }
    if (!(value instanceof Opaque) && value.label !== undefined) return value.label;
    if (value.serial < this.since) return `@${value.serial}`;
    const number = this.numbers.get(value);
    if (number !== undefined) return `^${number}`;
    this.numbers.set(value, this.numbers.size);
    return this.content(value);
  }

  content(value: Thing | Opaque): string {
    if (value instanceof Opaque) {
      const { among, not = [] } = this.knowledge(value);
      const name = value.details.path ?? (this.since > 0 ? '' : value.name);
      return `?${JSON.stringify(name)}${among?.map(primitive) ?? ''}!${not.map(primitive)}`;
    }
    let text = `${value.kind}${value.node ? idOf(value.node) : ''}${value.open ? '+' : ''}${value.isAliased ? '&' : ''}{`;
    for (const [key, cell] of value.cells instanceof WatchedCells ? value.cells.changes() : value.cells) {
      text += `${typeof key === 'string' ? JSON.stringify(key) : idOf(key)}:${this.of(cell)},`;
    }
    return `${text}}${this.list(value.items)}${this.of(value.parent)}`;
  }

  /** All of a task but its count. */
  task({ kind, site, work, values, outcome, handle, lost }: Task): string {
    return `${kind}${idOf(site)}${outcome ?? ''}${lost ? '?' : ''}(${this.list([work, handle, ...values])})`;
  }

  private list(values: readonly (Value | undefined)[] | undefined): string {
    return values ? `[${values.map((value) => this.of(value))}]` : '';
  }
}
