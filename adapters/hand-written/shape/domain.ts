import type { Locate } from '../../../src/automaton/source.js';
import { type Atom, Constant, isOpaque, Ref } from '../../../src/code/interpret/index.js';

/** Stands for every value that the code does not mention, where the type allows any number or string. */
export const OTHER = new Constant('(other)', undefined, 'other');

export interface Member {
  readonly name: string;
  /** A value that it stands for. */
  readonly atom: Atom;
  readonly locate?: Locate | undefined;
  /** Its value, and other constants that have it. */
  readonly aliases?: readonly string[];
}

/** Objects are one state if they have one class or one function, and otherwise if they are one constant. */
function identityOf(atom: Atom): unknown {
  if (atom instanceof Constant) return atom.value;
  const { code, name } = atom.site.details;
  return atom.kind === 'function'
    ? (code ?? atom)
    : atom.kind === 'object' && name !== undefined
      ? `class ${name}`
      : atom.role === 'single'
        ? atom
        : atom.site;
}

function spelt(atom: Atom): string {
  if (atom instanceof Ref) return atom.site.details.code?.name ?? atom.site.details.name ?? atom.kind;
  const { value } = atom;
  return typeof value === 'symbol'
    ? (value.description ?? 'symbol')
    : isOpaque(atom)
      ? String(value).split(/[.:]/).at(-1)!
      : String(value) || '""';
}

/** The values of a state or of an event's tag, with their names. */
export class Domain {
  private readonly byIdentity = new Map<unknown, Member>();

  /** `isOpen` says whether the type allows more values than these. */
  constructor(readonly isOpen: boolean) {}

  get members(): Member[] {
    return [...this.byIdentity.values()];
  }

  named(name: string): Member | undefined {
    return (
      this.members.find((member) => member.name === name) ?? this.members.find(({ aliases }) => aliases?.includes(name))
    );
  }

  has(atom: Atom): boolean {
    return this.byIdentity.has(identityOf(atom));
  }

  /** The member for a value, which becomes one if it is none yet. */
  add(atom: Atom, given?: string, more?: Pick<Member, 'locate' | 'aliases'>): Member {
    const known = this.byIdentity.get(identityOf(atom));
    if (known) return known;
    let name = given ?? (atom instanceof Constant ? atom.name : undefined) ?? spelt(atom);
    const taken = new Set(this.members.map((member) => member.name));
    while (taken.has(name)) name += '_';
    const member = { name, atom, ...more };
    this.byIdentity.set(identityOf(atom), member);
    return member;
  }
}

const ENDS =
  /^(closed|done|disposed|destroyed|finished|end(ed)?|eof|over|stopped|terminated|shut_?down|dead|cancell?ed|aborted|completed?|resolved|rejected|fulfilled|settled|failed|failure|error(ed)?|success|succeeded|released|expired)$/i;

/** Whether a state seems to be meant as an end. That only keeps a warning quiet. */
export const soundsLikeAnEnd = (state: string): boolean => ENDS.test(state);
