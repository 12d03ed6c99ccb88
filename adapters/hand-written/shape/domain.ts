import type { Node } from 'ts-morph';
import { is } from '../../../src/code/project/index.js';
import { constantOf, siblingsOf } from '../code/constants.js';
import type { Constant, Primitive } from '../code/types.js';

/** Stands for every value that the code does not mention, where the type allows any number or string. */
export const OTHER = '(other)';

/** The values of a state or of an event's tag, with their names. */
export class Domain {
  readonly members: (Constant & { name: string })[] = [];
  /** Whether the type allows more values than these. */
  readonly isOpen: boolean;

  /** `typed` has the values of a finite type. `mentions` are the expressions that the code assigns or compares. */
  constructor(typed: readonly Constant[] | undefined, mentions: readonly Node[]) {
    this.isOpen = !typed;
    const mentioned = mentions.flatMap((node) => constantOf(node) ?? []);
    const related = mentioned.flatMap(siblingsOf);
    const named = [...(typed ?? []), ...mentioned, ...related].filter(({ name }) => name !== undefined);
    for (const one of typed ?? [...related.filter(({ node }) => is(node, 'EnumMember')), ...mentioned]) {
      const isSame = ({ value }: Constant) => value === one.value;
      this.add(named.find(isSame) ?? mentioned.find(isSame) ?? one);
    }
  }

  get values(): Primitive[] {
    return this.members.map(({ value }) => value);
  }

  has(value: Primitive): boolean {
    return this.values.includes(value);
  }

  /** The position of a value, which becomes a member if it is none yet. */
  add(constant: Constant): number {
    const index = this.members.findIndex(({ value }) => value === constant.value || Object.is(value, constant.value));
    if (index >= 0) return index;
    let name = constant.name ?? (constant.value === OTHER ? 'other' : String(constant.value) || '""');
    while (this.members.some((member) => member.name === name)) name += '_';
    return this.members.push({ ...constant, name }) - 1;
  }

  nameOf(value: Primitive): string {
    return this.members[this.add({ value })]!.name;
  }
}
