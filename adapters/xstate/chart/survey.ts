import { mentions } from '../../../src/code/live/function-code.js';
import {
  allNodes,
  type BuiltInAction,
  isBuiltInAction,
  isMachine,
  logicOfInvoke,
  type Machine,
  matchesDescriptor,
} from './internals.js';
import { partsOfGuards, resolveAction } from './references.js';
import { ROUTE } from './rules.js';

/** An action that raises or sends an event. */
interface Sending {
  readonly from: Machine;
  /** As `sendTo` has it: an id, `#_parent` or a function. Undefined for the machine itself. */
  readonly to: unknown;
  readonly mayBe: (type: string) => boolean;
}

/** What the text of a machine, and of every machine that it can be seen to start, says without being run. */
export class MachineSurvey {
  readonly machines: Set<Machine>;
  /** The event types and wildcards that have transitions. */
  readonly descriptors = new Set<string>();
  /** Names of logics, and ids of actors. */
  readonly actors = new Set<string>();
  private readonly systemIds = new Set<unknown>();
  private readonly sendings: Sending[] = [];
  /** The functions that assign or spawn, and the names of the fields that are assigned. */
  private readonly assigners: unknown[] = [];

  constructor(
    machine: Machine,
    private readonly awaitedBy: (guard: object) => readonly string[],
  ) {
    this.machines = new Set([machine]);
    for (const each of this.machines) this.addMachine(each);
  }

  /** Whether some machine raises or sends events of this type. */
  sends(type: string): boolean {
    return this.sendings.some(({ mayBe }) => mayBe(type));
  }

  /** Whether some machine is written to send events of this type to a child: by its `id`, or to an actor that it works out. */
  sendsToChild(type: string, machine: Machine, id: unknown): 'by-id' | 'maybe' | undefined {
    const sendings = this.sendings.filter(({ mayBe }) => mayBe(type));
    if (sendings.some(({ to }) => typeof to === 'string' && to.replace(/^#_/, '') === id)) return 'by-id';
    const isComputed = ({ from, to }: Sending) =>
      from !== machine && (to === '#_parent' || (to && typeof to !== 'string'));
    return sendings.some(isComputed) ? 'maybe' : undefined;
  }

  /** Whether an actor may be registered under this system id. */
  registers(systemId: string): boolean {
    return this.systemIds.has(systemId) || this.mentions('systemId');
  }

  /** Whether a function that assigns or spawns has this word in it. */
  mentions(word: string): boolean {
    return this.assigners.some((each) => each === word || mentions(each, word));
  }

  private addMachine(machine: Machine): void {
    const addActions = (actions: readonly unknown[], descriptor?: string) => {
      for (const action of actions) {
        const { resolved } = resolveAction(machine, action);
        if (isBuiltInAction(resolved)) this.addAction(machine, resolved, descriptor);
      }
    };
    if (typeof machine.config.context === 'function') this.assigners.push(machine.config.context);
    for (const [name, logic] of Object.entries(machine.implementations.actors ?? {})) this.addActor(logic, name);
    for (const descriptor of descriptorsOf(machine, this.awaitedBy)) this.descriptors.add(descriptor);
    addActions(Object.keys(machine.implementations.actions ?? {}));
    for (const node of allNodes(machine.root)) {
      addActions([...node.entry, ...node.exit]);
      for (const { eventType, actions } of [...node.transitions.values(), node.always ?? []].flat()) {
        addActions(actions, eventType);
      }
      node.invoke.forEach(({ id, src, systemId }, index) => {
        this.addActor(logicOfInvoke(machine, node, index), id, src.startsWith('xstate.invoke.') ? undefined : src);
        this.systemIds.add(systemId);
      });
    }
  }

  private addActor(logic: unknown, ...names: unknown[]): void {
    if (isMachine(logic)) this.machines.add(logic);
    for (const name of names) if (typeof name === 'string') this.actors.add(name);
  }

  private addAction(from: Machine, action: BuiltInAction, descriptor: string | undefined): void {
    const { type, event, assignment, collect } = action;
    if (type === 'xstate.raise' || type === 'xstate.sendTo') {
      const mayBe = (sent: string) => {
        if (typeof event !== 'function') return Object(event).type === sent;
        // A function that writes no type passes on the event that it was given.
        return mentions(event, 'type')
          ? mentions(event, sent)
          : descriptor !== undefined && matchesDescriptor(sent, descriptor);
      };
      this.sendings.push({ from, to: action.to, mayBe });
    } else if (type === 'xstate.spawnChild') {
      this.addActor(action.src, action.id, action.src);
      this.systemIds.add(action.systemId);
    } else if (type === 'xstate.enqueueActions') {
      this.sendings.push({ from, to: collect, mayBe: (sent) => mentions(collect, sent) });
      this.assigners.push(collect);
    } else if (type === 'xstate.assign') {
      const parts = typeof assignment === 'function' ? [assignment] : Object.entries(Object(assignment)).flat();
      this.assigners.push(...parts.filter((part) => ['function', 'string'].includes(typeof part)));
    }
  }
}

/** Whether anything outside XState may send the events that a transition is written for. */
export function isExternal(descriptor: string): boolean {
  return descriptor === ROUTE || !descriptor.startsWith('xstate.');
}

/** The event types and wildcards that a machine reacts to. An `always` guard sees even events that have no transition. */
export function descriptorsOf(machine: Machine, awaitedBy: (guard: object) => readonly string[]): string[] {
  const nodes = allNodes(machine.root);
  const guards = nodes.flatMap(({ always = [] }) => always.map(({ guard }) => guard));
  const tested = [...partsOfGuards(machine, guards)].flatMap(([written, part]) =>
    [part.kind === 'leaf' && part.test, Object(written).params].flatMap((fn) =>
      typeof fn === 'function' ? awaitedBy(fn) : [],
    ),
  );
  return [...new Set([...nodes.flatMap(({ transitions }) => [...transitions.keys()]), ...tested])];
}
