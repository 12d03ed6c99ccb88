const MOST_LISTED = 12;
const LONGEST_COMPARED = 200;

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const next = [i];
    for (let j = 1; j <= b.length; j++) {
      next[j] = Math.min(row[j]! + 1, next[j - 1]! + 1, row[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1));
    }
    row = next;
  }
  return row[b.length]!;
}

/** The choice that `wrong` most likely meant, if any is close. `editing` is close to `form.editing`. */
export function nearest(wrong: string, choices: Iterable<string>): string | undefined {
  const typed = wrong.slice(0, LONGEST_COMPARED).toLowerCase();
  let best: string | undefined;
  let bestDistance = Math.max(2, typed.length / 3) + 0.75;
  for (const choice of choices) {
    const whole = choice.slice(0, LONGEST_COMPARED).toLowerCase();
    const leaf = whole.slice(whole.lastIndexOf('.') + 1);
    const distance = Math.min(editDistance(typed, whole), editDistance(typed, leaf) + 0.5);
    if (distance < bestDistance && distance < typed.length) [best, bestDistance] = [choice, distance];
  }
  return best;
}

export function listSome(names: readonly string[]): string {
  const rest = names.length - MOST_LISTED;
  return names.slice(0, MOST_LISTED).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

/** A hint for a name that does not exist. `plural` says what the choices are: "states". */
export function suggest(wrong: string, choices: Iterable<string>, plural: string): string {
  const all = [...new Set(choices)];
  const close = nearest(wrong, all);
  if (close !== undefined) return `Did you mean ${close}?`;
  return all.length ? `The ${plural} are: ${listSome(all)}.` : `There are no ${plural}.`;
}
