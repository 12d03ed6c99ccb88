import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Buchi } from '../../../src/check/ltl/buchi.js';
import { FormulaClosure } from '../../../src/check/ltl/closure.js';
import { parse } from '../../../src/logic/parse.js';
import { holdsOnLasso, ltlFormulas } from '../../support/naive-ltl.js';
import { runs } from '../../support/runs.js';

const has = (letter, { name }) => letter.includes(name);

/** Whether some run over the word reaches a cycle that, for each promise, has a move which does not postpone it. */
function accepts(buchi, word, loop) {
  const moves = new Map([[`${buchi.initial} 0`, []]]);
  for (const [from, out] of moves) {
    const [state, at] = from.split(' ').map(Number);
    const isTrue = (letter) => holdsOnLasso(buchi.closure.letters[letter], [word[at]], 0, has);
    for (const { target, postponed } of buchi.moves(state, isTrue)) {
      const to = `${target} ${at + 1 < word.length ? at + 1 : loop}`;
      out.push({ from, to, postponed });
      if (!moves.has(to)) moves.set(to, []);
    }
  }
  const reach = new Map([...moves.keys()].map((node) => [node, new Set([node])]));
  for (const seen of reach.values()) for (const node of seen) for (const { to } of moves.get(node)) seen.add(to);
  return [...moves.keys()].some((node) => {
    const round = [...reach.get(node)].flatMap((each) => moves.get(each)).filter(({ to }) => reach.get(to).has(node));
    const isKept = (promise) => round.some(({ postponed }) => !postponed.includes(promise));
    return round.length > 0 && buchi.promises.every(isKept);
  });
}

it('accepts exactly the words that satisfy the formula, with no model and with every past operator inside', () => {
  const words = fc.array(fc.subarray(['p', 'q', 'r']), { minLength: 1, maxLength: 4 });
  fc.assert(
    fc.property(ltlFormulas({ depth: 4 }), words, fc.nat(), (formula, word, back) => {
      const loop = back % word.length;
      expect(accepts(new Buchi(new FormulaClosure(parse(formula))), word, loop)).toBe(
        holdsOnLasso(formula, word, loop, has),
      );
    }),
    runs(1000),
  );
});
