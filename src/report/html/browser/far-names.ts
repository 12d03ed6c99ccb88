import { all } from './dom.js';

/** In pixels on the screen. The style sheet has the same. */
const FAR_SIZE = 11;
const DRAWN_SIZE = 12;

interface Name {
  text: SVGTextElement;
  x: number;
  y: number;
  width: number;
}

const measured = new WeakMap<SVGSVGElement, Name[]>();

function namesIn(svg: SVGSVGElement): Name[] {
  const names =
    measured.get(svg) ??
    all<SVGTextElement>('text[font-size^="12"]', svg).map((text) => {
      const { x, y, width } = text.getBBox();
      return { text, y, width, x: x + width / 2 };
    });
  measured.set(svg, names);
  return names;
}

function importanceOf({ text }: Name): number {
  const box = text.parentElement!;
  return (
    4 * Number(box.matches('.lit, .subject, .found')) +
    2 * Number(box.matches('.route')) +
    Number(box.matches('.cluster, .folded'))
  );
}

/**
 * From afar a drawing is like a map: small text is left out, and names keep a size that can be read.
 * Of those that would then overlap, only the more important is shown.
 */
export function showFromAfar(svg: SVGSVGElement, scale: number, isFar: boolean): void {
  const names = namesIn(svg);
  svg.classList.toggle('far', isFar);
  if (!isFar) return;
  const growth = FAR_SIZE / DRAWN_SIZE / scale;
  const overlap = (a: Name, b: Name) =>
    Math.abs(a.y - b.y) < DRAWN_SIZE * growth && Math.abs(a.x - b.x) < ((a.width + b.width) / 2 + 4) * growth;
  const shown: Name[] = [];
  for (const name of names.toSorted((a, b) => importanceOf(b) - importanceOf(a))) {
    const hasRoom = !shown.some((other) => overlap(name, other));
    name.text.classList.toggle('crowded', !hasRoom);
    if (hasRoom) shown.push(name);
  }
}
