// Safety for every number of copies. Networks of 1, 2, 3… copies are searched for a counterexample, in turn with
// networks in which each leaf counts 0, 1 … k, many. These have every run of every size, so what holds in one is proved.
// Where no guard is closed by more copies, some k decides every invariant (Geeraerts, Raskin and Van Begin).

import { KripkitError } from '../automaton/errors.js';
import type { AnyCopies, Model } from '../automaton/model.js';
import { plural } from '../automaton/words.js';
import { aboutFormula } from '../check/property.js';
import { Budget } from '../explore/budget.js';
import { asStateFormula } from '../logic/classify.js';
import { countedStates, countsOf } from '../logic/counting.js';
import { atomsOf } from '../logic/formula.js';
import { print } from '../logic/print.js';
import { beyondSafety } from '../logic/safety.js';
import { type EngineResult, runEngine } from './engine.js';
import { countsEvents } from './event-limits.js';
import { explicitEngine } from './explicit/engine.js';
import type { Settings } from './settings.js';
import type { PropertyReport } from './verdict.js';

/** The question cannot be decided in general, so the search ends after this many states in all. */
const MOST_STATES = 3_000_000;
/** What it costs to set a network up, in states. */
const LEAST_COST = 300;
const SIZES_FOR_FINDINGS = 3;

function refuseUnsupported({ engine, scheme, symmetry, fairness, properties, atMost }: Settings): void {
  const refusal = (what: string, hint = 'Give "copies" a number.') =>
    new KripkitError('unsupported', `With any number of copies, ${what}.`, { hint });
  const option = [
    engine !== 'explicit' && `the ${engine} engine`,
    scheme !== 'step' && `the scheme ${scheme}`,
    symmetry?.length && 'symmetry',
    fairness.length && 'fairness',
    countsEvents({ atMost }) && 'a limit on events',
  ].find(Boolean);
  if (option) throw refusal(`${option} is not supported`);
  for (const property of properties) {
    aboutFormula(property, () => {
      const part = beyondSafety(asStateFormula(property.formula));
      if (!part) return;
      throw refusal(
        `only safety properties can be checked, and ${print(part)} makes this one about liveness or about some run`,
        'Claim that something never happens, as in "AG count(client.critical) <= 1", or give "copies" a number.',
      );
    });
  }
}

/** The ways to share `total` among components, at least one each. */
function* sharesOf(total: number, components: number): Generator<number[]> {
  if (components === 1) return yield [total];
  for (let first = 1; first <= total - components + 1; first++)
    for (const rest of sharesOf(total - first, components - 1)) yield [first, ...rest];
}

function* sizesOf(names: readonly string[]): Generator<Map<string, number>, never> {
  for (let total = names.length; ; total++)
    for (const shares of sharesOf(total, names.length)) yield new Map(names.map((name, at) => [name, shares[at]!]));
}

class CopiesSearch {
  /** By position: the formulas, and then the observers. */
  private readonly settled = new Map<number, PropertyReport>();
  private readonly cutoffs: Map<string, number>;
  private readonly sizes: Generator<Map<string, number>, never>;
  private readonly smallest: EngineResult[] = [];
  private readonly total: number;
  private statesLeft: number;
  /** The most copies in all for which every network has been searched in full. */
  private searched = 0;
  private canGrow = true;

  constructor(
    private readonly copies: AnyCopies,
    private readonly settings: Settings,
    private readonly budget: Budget,
  ) {
    this.cutoffs = new Map(copies.leaves.map((leaf) => [leaf, 0]));
    this.sizes = sizesOf(copies.components);
    this.total = settings.properties.length + Object.keys(settings.observers ?? {}).length;
    this.statesLeft = Math.min(MOST_STATES, settings.maxStates);
  }

  run(): EngineResult {
    while (this.smallest.length < SIZES_FOR_FINDINGS && this.canGrow) this.smallest.push(this.tryNextSize());
    let proof = this.tryProof();
    for (let last = proof; this.isOpen && (last.complete || this.canGrow); ) {
      // The two searches get about the same work.
      const until = last.complete ? this.statesLeft - Math.max(LEAST_COST, Number(last.states)) : 0;
      while (this.isOpen && this.canGrow && this.statesLeft > until) this.tryNextSize();
      if (this.isOpen && last.complete) last = this.tryProof();
      if (last.complete) proof = last;
    }
    const { coverage, notices } = proof;
    const sizes = this.copies.components.length === 1 ? `up to ${SIZES_FOR_FINDINGS} copies` : 'the fewest copies';
    return {
      ...proof,
      notices: [...notices, `A state here stands for many numbers of copies. Dead ends were looked for with ${sizes}.`],
      coverage: { ...coverage, spaces: this.smallest.flatMap((each) => each.coverage.spaces) },
      properties: this.smallest[0]!.properties.map((first, at) => this.settled.get(at) ?? this.undecided(first)),
    };
  }

  private get isOpen(): boolean {
    return this.settled.size < this.total && this.statesLeft > 0 && this.budget.stop() === undefined;
  }

  /** Checks what is not settled yet, and gives each report with its position. */
  private check(model: Model, maxStates: number): { result: EngineResult; reports: [number, PropertyReport][] } {
    const { settings, settled, budget } = this;
    const open = [...Array(this.total).keys()].filter((at) => !settled.has(at));
    const observers = Object.entries(settings.observers ?? {});
    const asked = {
      ...settings,
      properties: settings.properties.filter((_, at) => !settled.has(at)),
      observers: Object.fromEntries(observers.filter((_, at) => !settled.has(settings.properties.length + at))),
    };
    const limits = { ...budget.limits, maxStates: Math.max(maxStates, Math.min(LEAST_COST, settings.maxStates)) };
    const result = runEngine(explicitEngine, model, asked, new Budget(limits, budget.controls, budget.secondsLeft));
    this.statesLeft -= Math.max(LEAST_COST, Number(result.states));
    return { result, reports: result.properties.map((report, index) => [open[index]!, report]) };
  }

  private tryNextSize(): EngineResult {
    const sizes = this.sizes.next().value;
    const { result, reports } = this.check(this.copies.counted({ sizes }), this.statesLeft);
    const each = Array.from(sizes, ([name, size]) => `${plural(size, 'copy', 'copies')} of ${name}`).join(' and ');
    const total = [...sizes.values()].reduce((sum, size) => sum + size);
    const note = `It fails with ${each}${total > sizes.size ? ', and holds with fewer' : ''}.`;
    for (const [at, report] of reports)
      if (report.verdict === 'fails') this.settled.set(at, { ...report, notes: [note, ...report.notes] });
    this.canGrow = reports.every(([, { verdict }]) => verdict !== 'undecided');
    // The last way to share a total gives the first component all that it can have.
    if (this.canGrow && [...sizes.values()][0] === total - sizes.size + 1) this.searched = total;
    return result;
  }

  private tryProof(): EngineResult {
    const { cutoffs } = this;
    const { result, reports } = this.check(this.copies.counted({ cutoffs: new Map(cutoffs) }), this.statesLeft >> 1);
    const coarse = new Set<string>();
    for (const [at, report] of reports) {
      const notes = ['It holds for every number of copies.', ...report.notes];
      if (report.verdict === 'holds') this.settled.set(at, { ...report, notes, scenarios: [] });
      else for (const leaf of this.tooCoarseFor(report, at)) coarse.add(leaf);
    }
    for (const leaf of coarse) cutoffs.set(leaf, 2 * cutoffs.get(leaf)! + 1);
    return result;
  }

  /** The leaves that hold "many" in a counterexample. Without one, those that the formula counts. */
  private tooCoarseFor({ scenarios }: PropertyReport, at: number): readonly string[] {
    const { leaves } = this.copies;
    const places = scenarios.flatMap(({ start, steps }) => [start, ...steps]);
    const full = leaves.filter((leaf) => places.some(({ context }) => Number(context[leaf]) > this.cutoffs.get(leaf)!));
    const formula = this.settings.properties[at]?.formula;
    const counts = formula ? atomsOf(formula).flatMap(countsOf) : [];
    const around = (leaf: string) => leaf.split('.').map((_, depth, path) => path.slice(0, depth + 1).join('.'));
    const counted = leaves.filter((leaf) => counts.some((count) => countedStates(count, around(leaf)).length > 0));
    return [full, counted].find((some) => some.length > 0) ?? leaves;
  }

  private undecided({ name, formula }: PropertyReport): PropertyReport {
    const why = this.budget.stop();
    const notes = [
      this.searched > 0
        ? `It holds with up to ${plural(this.searched, 'copy', 'copies')}, but was not proved for every number.`
        : 'Even the fewest copies could not be searched in full.',
      ...(why ? [`The search was cut short: ${why}.`] : []),
    ];
    return { name, formula, verdict: 'undecided', assumed: false, vacuous: false, notes, scenarios: [] };
  }
}

export function checkAnyCopies(copies: AnyCopies, settings: Settings, budget: Budget): EngineResult {
  refuseUnsupported(settings);
  return new CopiesSearch(copies, settings, budget).run();
}
