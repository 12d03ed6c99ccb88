// Recursion whose depth depends on unknowns. One activation stands for all deeper ones: their entries are collected,
// each is run, and their exits are what a deeper call gives, until nothing new turns up (Sharir and Pnueli).
import { cached } from '../../automaton/lazy.js';
import type { Outcome, Thread } from './contracts.js';
import { commonAnswers } from './inputs.js';
import { asThread, ONE_REGISTER } from './join.js';
import { another, join } from './lattice.js';
import type { Path } from './path.js';
import { forEachDifference, withEntry } from './trie.js';
import { newId, type Ref, type Value } from './values.js';
import { Fixpoint, isMadeAfter, type Moment, momentOf } from './widening.js';

type Run = (entry: Thread, deeper: (entry: Thread) => Outcome[]) => Outcome[];

/** The caller's path after a deeper call that ended as `exit` did. */
function afterDeeperCall(caller: Path, exit: Thread, folded: ReadonlySet<Ref>, since: Moment): Outcome {
  const path = caller.fork();
  const after = exit.path;
  const carried = (value: Value) => another(after.view(value));
  forEachDifference(caller.heap, after.heap, (cell, mine, theirs) => {
    if (!theirs || isMadeAfter(cell.ref, since)) return;
    const isShared = mine && cell.ref.role === 'summary';
    path.heap = withEntry(path.heap, cell, isShared ? join(caller.view(mine), carried(theirs)) : carried(theirs));
  });
  // The deeper call knew these objects only as summaries.
  for (const ref of folded) {
    for (const key of after.keys(ref.site.summary)) {
      const cell = ref.cell(key);
      if (after.read(ref.site.summary, key) === caller.read(ref, key)) continue;
      path.put(cell, join(caller.view(caller.content(cell)), carried(after.read(ref.site.summary, key))));
    }
  }
  path.aliased = [...new Set([...caller.aliased, ...folded])];
  path.tasks = [...new Set([...caller.tasks, ...after.tasks])];
  path.when = commonAnswers([...caller.when, ...after.when]);
  Object.assign(path, { marks: after.marks, effects: after.effects, thrownAt: after.thrownAt, epoch: newId() });
  return { path, value: carried(exit.registers[0]!) };
}

export function runRecursively(first: Thread, live: bigint, run: Run): Outcome[] {
  const since = momentOf(first.path);
  const entries = new Fixpoint(since, live);
  const exits = new Map<string, Fixpoint[]>();
  const exitsOf = (identity: string) =>
    cached(exits, identity, () => [new Fixpoint(since, ONE_REGISTER), new Fixpoint(since, ONE_REGISTER)]);
  let hasGrown = false;
  const deeper = (entry: Thread): Outcome[] => {
    const { identity, folded, grown } = entries.add(entry);
    hasGrown ||= !!grown;
    return exitsOf(identity).flatMap(({ threads }, throws) =>
      [...threads.values()].map((exit) => ({ ...afterDeeperCall(entry.path, exit, folded, since), throws: !!throws })),
    );
  };
  for (;;) {
    const outcomes = run({ path: first.path.copy(), registers: [...first.registers] }, deeper);
    if (!hasGrown) return outcomes;
    while (hasGrown) {
      hasGrown = false;
      for (const [identity, entry] of entries.threads) {
        for (const outcome of run(entry, deeper)) {
          if (exitsOf(identity)[Number(!!outcome.throws)]!.add(asThread(outcome)).grown) hasGrown = true;
        }
      }
    }
  }
}
