import {
  allNodes,
  type BuiltInAction,
  isBuiltInAction,
  isMachine,
  logicOfInvoke,
  type Machine,
  matchesDescriptor,
} from './internals.js';
import { plainText } from './names.js';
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
  /** The source of the functions that assign or spawn. */
  private readonly assigners: string[] = [];

  constructor(machine: Machine) {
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
    return this.systemIds.has(systemId) || mentions(this.assigners, 'systemId');
  }

  /** Whether a function that assigns or spawns has this word in it. */
  mentions(word: string): boolean {
    return mentions(this.assigners, word);
  }

  private addMachine(machine: Machine): void {
    const addActions = (actions: readonly unknown[], descriptor?: string) => {
      for (const action of actions) {
        const { resolved } = resolveAction(machine, action);
        if (isBuiltInAction(resolved)) this.addAction(machine, resolved, descriptor);
      }
    };
    if (typeof machine.config.context === 'function') this.assigners.push(String(machine.config.context));
    for (const [name, logic] of Object.entries(machine.implementations.actors ?? {})) this.addActor(logic, name);
    for (const descriptor of descriptorsOf(machine)) this.descriptors.add(descriptor);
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
        return mentions([String(event)], 'type')
          ? mentions([String(event)], sent)
          : descriptor !== undefined && matchesDescriptor(sent, descriptor);
      };
      this.sendings.push({ from, to: action.to, mayBe });
    } else if (type === 'xstate.spawnChild') {
      this.addActor(action.src, action.id, action.src);
      this.systemIds.add(action.systemId);
    } else if (type === 'xstate.enqueueActions') {
      this.sendings.push({ from, to: collect, mayBe: (sent) => mentions([String(collect)], sent) });
      this.assigners.push(String(collect));
    } else if (type === 'xstate.assign') {
      const parts = typeof assignment === 'function' ? [assignment] : Object.entries(Object(assignment)).flat();
      this.assigners.push(...parts.filter((part) => ['function', 'string'].includes(typeof part)).map(String));
    }
  }
}

function mentions(sources: readonly string[], word: string): boolean {
  const pattern = new RegExp(`(?<![\\w$])${word.replace(/[^\w\s]/g, '\\$&')}(?![\\w$])`);
  return sources.some((source) => pattern.test(source));
}

/** Whether anything outside XState may send the events that a transition is written for. */
export function isExternal(descriptor: string): boolean {
  return descriptor === ROUTE || !descriptor.startsWith('xstate.');
}

const TYPE = String.raw`\bevent\??\.type`;
const TEXT = /'[^'\n]+'|"[^"\n]+"|`[^`\n]+`/g;
const TYPE_TEST = new RegExp(
  [
    String.raw`${TYPE}\s*[!=]==?\s*(?:${TEXT.source})`,
    String.raw`(?:${TEXT.source})\s*[!=]==?\s*${TYPE}`,
    String.raw`\[[^[\]]*\]\s*\.includes\(\s*${TYPE}`,
  ].join('|'),
  'g',
);
const TYPE_SWITCH = new RegExp(String.raw`\bswitch\s*\(\s*${TYPE}`);

/** The strings that a guard's text compares the type of the event with. */
function typesTestedBy(guard: unknown): string[] {
  const text = typeof guard === 'function' ? plainText(guard) : '';
  const cases = TYPE_SWITCH.test(text) ? text.match(/\bcase\s*(['"`]).+?\1/g) : undefined;
  const tests = [...(text.match(TYPE_TEST) ?? []), ...(cases ?? [])];
  return tests.flatMap((test) => test.match(TEXT) ?? []).map((quoted) => quoted.slice(1, -1));
}

/** The event types and wildcards that a machine reacts to. An `always` guard sees even events that have no transition. */
export function descriptorsOf(machine: Machine): string[] {
  const nodes = allNodes(machine.root);
  const guards = nodes.flatMap(({ always = [] }) => always.map(({ guard }) => guard));
  const tested = [...partsOfGuards(machine, guards).values()].flatMap((part) =>
    part.kind === 'leaf' ? typesTestedBy(part.test) : [],
  );
  return [...new Set([...nodes.flatMap(({ transitions }) => [...transitions.keys()]), ...tested])];
}
