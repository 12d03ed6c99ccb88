import type { Remark } from '../automaton/facts.js';
import { once } from '../automaton/lazy.js';
import type { Model } from '../automaton/model.js';

/** The facts that take long to find and need no graph. They are looked for only when the findings are read. */
export class Review {
  private readonly remarks = once(() => this.model.review?.() ?? []);

  constructor(private readonly model: Pick<Model, 'review'>) {}

  of<Kind extends Remark['kind']>(kind: Kind): Extract<Remark, { kind: Kind }>[] {
    return this.remarks().filter((remark): remark is Extract<Remark, { kind: Kind }> => remark.kind === kind);
  }
}
