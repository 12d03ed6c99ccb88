import fc from 'fast-check';

/** Whether this is `npm run test:long`. A slow test says `test.runIf(LONG)`, and a slow file is named `*.long.test.ts`. */
export const LONG = process.env.MODE === 'long';

/** RUNS=20 tries twenty times the full number of random cases. */
const SHARE = Number(process.env.RUNS ?? (LONG ? 1 : 0.1));

/** A count that is given for the long run, cut down to this run. */
export const scaled = (full: number) => Math.ceil(full * SHARE);

/** The parameters of `fc.assert` for `full` cases in the long run, and the first few of those in the quick one. */
export const runs = (full: number) => ({ numRuns: scaled(full) });

const MOST_ROUNDS = 25;

/**
 * `fc.assert`, repeated on fresh cases until `isEnough` says that enough interesting ones have been met.
 * An unlucky seed thus only takes longer, while a generator that has gone barren still fails.
 */
export async function assertVaried(property, parameters, isEnough: () => boolean): Promise<void> {
  const { seed } = fc.readConfigureGlobal();
  for (let round = 0; round < MOST_ROUNDS; round++) {
    await fc.assert(property, { ...parameters, seed: seed + round * 1_000_003 });
    if (isEnough()) return;
  }
  throw new Error(`${MOST_ROUNDS} rounds of random cases were not enough for ${isEnough}`);
}
