import { cached } from '../../automaton/lazy.js';
import { type Command, type Option, type Part, writtenBy } from '../../automaton/structure.js';
import type { StepLabel } from '../structural/system.js';
import { sizeOf } from './bdd/inspect.js';
import { type Bdd, ONE } from './bdd/nodes.js';
import { type Encoding, twinOf } from './encoding.js';
import type { Edges } from './graph.js';

/** Relations are merged into one cluster for as long as it has no more nodes than this. */
const LARGEST_CLUSTER = 10_000;

/** Pairs of nodes, over all bits and the twins of those that it `writes`. The other bits keep their values. */
export class Relation implements Edges {
  private readonly old: Bdd;
  private readonly twins: Bdd;

  constructor(
    private readonly encoding: Encoding,
    readonly pairs: Bdd,
    readonly writes: readonly number[],
    private readonly keep: (make: () => Bdd) => Bdd,
  ) {
    this.old = keep(() => encoding.bdd.cube(writes));
    this.twins = keep(() => encoding.bdd.cube(writes.map(twinOf)));
  }

  pre(set: Bdd): Bdd {
    const { bdd } = this.encoding;
    return bdd.andExists(bdd.toTwins(set, this.old), this.pairs, this.twins);
  }

  post(set: Bdd): Bdd {
    const { bdd } = this.encoding;
    return bdd.toTwins(bdd.andExists(set, this.pairs, this.old), this.twins);
  }

  /** Where it has a pair. */
  sources(): Bdd {
    return this.encoding.bdd.exists(this.pairs, this.twins);
  }

  /** The same pairs, with the twins of more bits. */
  over(writes: readonly number[]): Bdd {
    const { encoding } = this;
    const own = new Set(this.writes);
    return encoding.bdd.and(
      this.pairs,
      encoding.bdd.all(writes.filter((bit) => !own.has(bit)).map((bit) => encoding.stays(bit))),
    );
  }

  /** The union of two relations, unless it is too large to be worth having. */
  with(other: Relation): Relation | undefined {
    const { bdd } = this.encoding;
    const writes = [...new Set([...this.writes, ...other.writes])];
    return bdd.briefly(() => {
      const pairs = bdd.or(this.over(writes), other.over(writes));
      if (sizeOf(bdd.nodes, pairs) > LARGEST_CLUSTER) return undefined;
      return new Relation(
        this.encoding,
        this.keep(() => pairs),
        writes,
        this.keep,
      );
    });
  }
}

/** Merges neighbours, round after round. */
export function clustered(relations: readonly Relation[]): Relation[] {
  const finished: Relation[] = [];
  let open = [...relations];
  while (open.length > 1) {
    const merged: Relation[] = [];
    for (let at = 0; at < open.length; at += 2) {
      const [one, other] = [open[at]!, open[at + 1]];
      const both = other ? one.with(other) : one;
      if (both) merged.push(both);
      else finished.push(one, other!);
    }
    open = merged;
  }
  return [...finished, ...open];
}

/** Turns commands into relations. The i-th label is the i-th spare bit. */
export class Relations {
  private readonly keep: (make: () => Bdd) => Bdd;
  private readonly unlabelled = new Map<readonly Part[], Bdd>();

  constructor(private readonly encoding: Encoding) {
    this.keep = encoding.bdd.keeper();
  }

  /** It lasts as long as the present session. */
  of(command: Command, labels: readonly StepLabel[]): Relation {
    const { encoding } = this;
    const keep = encoding.bdd.keeper();
    const writes = [
      ...labels.map((_, index) => encoding.spareBit(index)),
      ...writtenBy(command).flatMap((variable) => encoding.bits[variable]!),
    ];
    return new Relation(
      encoding,
      keep(() => encoding.withoutInputs(this.withInputs(command, labels))),
      writes,
      keep,
    );
  }

  /** The pairs of a command, each with the inputs under which it is taken. */
  withInputs({ step, parts }: Command, labels: readonly StepLabel[]): Bdd {
    const { encoding } = this;
    const { bdd } = encoding;
    const twins = labels.map((_, index) => twinOf(encoding.spareBit(index)));
    const shownBy = ({ effect }: Option) => twins.filter((_, index) => labels[index]!.isShownBy(effect));
    const telling = parts.filter(({ options }) => options.some((option) => shownBy(option).length > 0));
    const plain = cached(this.unlabelled, parts, () =>
      this.keep(() => bdd.all(parts.map(({ variable, options }) => this.choice(variable, options)))),
    );

    const byStep = bdd.cube(twins, (_, index) => labels[index]!.isShownBy(step));
    return bdd.fold(telling, bdd.and(plain, byStep), (soFar, { variable, options }) => {
      const alike = new Map<string, Option[]>();
      for (const option of options) cached(alike, shownBy(option).join(), () => []).push(option);
      return bdd.any(
        Array.from(alike.values(), (group) => {
          const shown = bdd.cube(shownBy(group[0]!));
          return bdd.all([bdd.exists(soFar, shown), shown, this.choice(variable, group)]);
        }),
      );
    });
  }

  private choice(variable: number | undefined, options: readonly Option[]): Bdd {
    const { encoding } = this;
    const { bdd } = encoding;
    const outcome = (value: number | undefined) => {
      if (variable === undefined) return ONE;
      return value === undefined
        ? bdd.all(encoding.bits[variable]!.map((bit) => encoding.stays(bit)))
        : encoding.becomes(variable, value);
    };
    return bdd.scope(() => bdd.any(options.map(({ when, value }) => bdd.and(encoding.of(when), outcome(value)))));
  }
}
