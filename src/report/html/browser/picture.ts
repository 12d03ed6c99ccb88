import { all, byId, copyOf } from './dom.js';
import { Viewport } from './viewport.js';

/** The classes of the states and transitions that a box or arrow stands for. */
export const partsOf = (element: Element): string[] =>
  [...element.classList].filter((name) => /^(state|transition)-\d/.test(name));

/** The drawing on show. Its states and transitions are named by their classes. */
export class Picture {
  readonly frame = byId('chart');
  readonly viewport = new Viewport(this.frame);
  private shown: string | undefined;

  /** Says whether that was another drawing than before. */
  show(id: string): boolean {
    if (id === this.shown) return false;
    this.shown = id;
    this.frame.replaceChildren(copyOf(byId(id)));
    return true;
  }

  /** One box or arrow may stand for several parts. `quantity` says how many of them must be among these. */
  mark(parts: readonly string[], name: string, quantity: 'some' | 'every' = 'some'): void {
    const wanted = new Set(parts);
    for (const element of all('g', this.frame)) {
      const own = partsOf(element);
      element.classList.toggle(name, own.length > 0 && own[quantity]((part) => wanted.has(part)));
    }
  }

  /** Whether it is drawn, and not folded away. */
  has(part: string): boolean {
    return this.frame.querySelector(`.${part}:not(.folded)`) !== null;
  }

  /** What to bring into view for these parts, the most telling first: a box, a group's name, or an arrow's label. */
  landmarks(parts: readonly string[]): Element[] {
    const elements = parts.flatMap((part) => all<Element>(`.${part}`, this.frame));
    const marks = elements.map((each) => (each.matches('.node') ? each : (each.querySelector('text') ?? each)));
    return [...marks, ...elements];
  }
}
