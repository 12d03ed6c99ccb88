import type { Automaton } from '../automaton/automaton.js';
import type { Chart } from '../automaton/chart.js';
import { type Fact, factKey, type Remark } from '../automaton/facts.js';
import { cached } from '../automaton/lazy.js';
import type { Model } from '../automaton/model.js';
import type { Step } from '../automaton/step.js';
import type { Coverage, Occurring } from '../engines/coverage.js';
import { type Route, Routes } from '../explore/routes.js';
import { StateTree } from './state-tree.js';

type Noted<Kind> = Extract<Fact, { kind: Kind }> & { route?: Route | undefined; isMild?: boolean | undefined };

const factsOn = ({ fault, remarks = [] }: Step): readonly Fact[] => (fault ? [fault, ...remarks] : remarks);

/** What a rule may look at: the chart, the graphs that were explored, and the facts that the adapter noted. */
export class Evidence {
  readonly chart: Chart;
  readonly tree: StateTree;
  /** The graphs that were listed, whole or in part. What a path in one shows is so, even if the search is incomplete. */
  readonly graphs: readonly Routes[];
  /** From an engine that lists no graph: one run each, which shows nothing but the dead end that it stops in. */
  readonly runsToDeadEnds: readonly Routes[];
  /** Present only if whatever is not in it never occurs. */
  readonly occurring: Occurring | undefined;

  constructor(
    readonly model: Pick<Model, 'fallsThrough'>,
    private readonly coverage: Coverage,
  ) {
    this.chart = coverage.automaton.chart();
    this.tree = new StateTree(this.chart);
    this.graphs = coverage.spaces.map((space) => new Routes(space));
    this.runsToDeadEnds = coverage.runsToDeadEnds.map((space) => new Routes(space));
    this.occurring = coverage.occurring;
  }

  /** The facts of one kind that are noted on steps, once for each place, with the shortest run to such a step. */
  onSteps<Kind extends Fact['kind']>(kind: Kind): Noted<Kind>[] {
    return this.graphs.flatMap((routes) => {
      const alike = new Map<string, Map<Step, Fact>>();
      for (const step of routes.space.parts.steps) {
        if (!step.fault && !step.remarks) continue;
        for (const fact of factsOn(step).filter((each) => each.kind === kind))
          cached(alike, JSON.stringify([fact.subject, fact.locate() ?? factKey(fact)]), () => new Map()).set(
            step,
            fact,
          );
      }
      return [...alike.values()].flatMap((facts) => {
        const found = routes.toStep((step) => facts.has(step));
        if (!found) return [];
        const { route, step } = found;
        // Guards that were not evaluated, or that sort an unknown error, may well rule it out in every real run.
        const sortsAnError = step.doubt !== undefined && step.event?.type.startsWith('xstate.error.');
        const isMild = route.assumed && (this.coverage.guards === 'free' || sortsAnError);
        return [{ ...facts.get(step), route, isMild } as Noted<Kind>];
      });
    });
  }

  /** The facts of one kind that are noted in the source, with the shortest run to the state that each names. */
  inSource<Kind extends Remark['kind']>(kind: Kind): Noted<Kind>[] {
    const remarksOf = (automaton: Automaton) => (automaton.remarks?.() ?? []).filter((each) => each.kind === kind);
    const shown = this.graphs.flatMap((routes) => {
      const { space } = routes;
      return remarksOf(space.automaton).map((remark) => {
        if ('run' in remark) return { ...remark, route: routes.along(remark.run) };
        const isThere = remark.state ? space.automaton.test('state', remark.state) : undefined;
        const route = isThere && routes.toState((id) => isThere(space.state(id)));
        // The fact is in the source, however its state is reached.
        return { ...remark, route: route && { ...route, assumed: false } };
      });
    });
    const rest = remarksOf(this.coverage.automaton).filter((remark) => !('run' in remark) || shown.length === 0);
    return [...shown, ...rest] as Noted<Kind>[];
  }
}
