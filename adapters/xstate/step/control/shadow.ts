import { probeAction, probeGuard, probeScope, type Snapshot } from '../../chart/internals.js';
import type { Node } from '../../chart/nodes.js';
import type { Invoke } from '../../chart/rules.js';
import type { Statechart } from '../../chart/statechart.js';
import { Crash } from '../signals.js';
import type { Cause, ControlHost, MacrostepEnd, Operation } from './operations.js';
import { Recording } from './recording.js';

/** Works out the control flow of macrosteps. */
export interface Control {
  /** `words` are the actor's as the macrostep begins. */
  step(host: ControlHost, words: readonly number[], type: string): MacrostepEnd;
}

/** What decides the control flow, from the start on. */
export interface Authority extends Control {
  start(host: ControlHost, from: Node | undefined): MacrostepEnd;
}

/** Asks XState, on a copy of the machine whose guards and actions only put questions to the host. */
export class Shadow implements Authority {
  private recording!: Recording;
  private readonly scope = probeScope<Cause>((...microstep) => this.recording.endMicrostep(...microstep));

  constructor(private readonly chart: Statechart) {
    for (const { definition, transition, guard, actions, site } of chart.rules) {
      const test: Operation = { kind: 'guard', guard, site };
      definition.guard = guard
        ? probeGuard<Cause>((snapshot, cause) => this.recording.guard(test, snapshot, cause))
        : undefined;
      definition.actions = [
        ...(transition ? [this.probe({ kind: 'fire', transition, site })] : []),
        ...actions.map((action) => this.probe({ kind: 'action', action, site })),
      ];
    }
    for (const node of chart.nodes) this.wire(node);
  }

  /** Enters the machine, by default or down to `from`. */
  start(host: ControlHost, from: Node | undefined): MacrostepEnd {
    const undo: (() => void)[] = [];
    for (let node = from; node?.parent; node = node.parent) {
      const { initial } = node.parent.definition;
      const before = { ...initial };
      if (initial.target[0] === node.definition) continue;
      Object.assign(initial, { target: [node.definition], actions: [] });
      undo.push(() => Object.assign(initial, before));
    }
    try {
      return this.record(new Recording(this.chart, host, true), () => this.chart.copy.getInitialSnapshot(this.scope));
    } finally {
      for (const restore of undo) restore();
    }
  }

  step(host: ControlHost, words: readonly number[], type: string): MacrostepEnd {
    const { configuration, blank, copy } = this.chart;
    const recording = new Recording(this.chart, host, false);
    return this.record(recording, () => {
      recording.willSelect(type);
      recording.willSelect('');
      return copy.transition(configuration.toSnapshot(words, blank), { type, payload: 0 }, this.scope);
    });
  }

  private record(recording: Recording, run: () => Snapshot): MacrostepEnd {
    const outer = this.recording;
    this.recording = recording;
    try {
      const snapshot = run();
      if (snapshot.error !== undefined) throw snapshot.error;
      return recording.end(snapshot);
    } catch (error) {
      throw recording.thrown ? recording.thrown.signal : new Crash(error, this.chart.siteOf(this.chart.root), 'XState');
    } finally {
      this.recording = outer;
    }
  }

  private wire(node: Node): void {
    const { chart } = this;
    const { definition } = node;
    const { entry, exit, initial, invokes } = chart.parts[node.index]!;
    const probes = (actions: readonly unknown[], key: string, awaited?: readonly Invoke[]) =>
      actions.map((action) =>
        this.probe({ kind: 'action', action, site: chart.siteOf(node, key), ...(awaited && { awaited }) }),
      );
    const stop: Operation = { kind: 'stop', invokes };

    definition.entry = [
      this.probe({ kind: 'enter', node }),
      probeAction((snapshot) => {
        this.recording.enter(node, snapshot);
        return snapshot;
      }),
      ...probes(entry, 'entry', invokes),
      ...(invokes.length > 0 ? [this.probe({ kind: 'invoke', invokes })] : []),
    ];
    definition.exit = [
      probeAction((snapshot) => {
        this.recording.leave(node, snapshot);
        return snapshot;
      }),
      ...probes(exit, 'exit'),
      // A machine that is done runs all its exit actions before it stops any child.
      probeAction<Cause>((snapshot, cause, queue) =>
        invokes.length > 0 && snapshot.status === 'active'
          ? this.recording.act(stop, snapshot, cause, queue)
          : snapshot,
      ),
    ];
    definition.initial.actions = probes(initial, 'initial', []);
    definition.invoke.length = 0;
    if (definition.output !== undefined) {
      const output: Operation = { kind: 'output', output: definition.output, site: chart.siteOf(node, 'output') };
      definition.output = ({ event }: { event: Cause }) => this.recording.output(output, event);
    }
  }

  private probe(operation: Operation): unknown {
    return probeAction<Cause>((snapshot, cause, queue) => this.recording.act(operation, snapshot, cause, queue));
  }
}
