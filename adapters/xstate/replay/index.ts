import { createRequire } from 'node:module';
import path from 'node:path';
import { lazyPackage } from '../../../src/automaton/lazy.js';
import type { Observation, RealActor } from '../../../src/automaton/real-actor.js';
import type { InputValues, StepEvent } from '../../../src/automaton/step.js';
import { isMachine, type Machine } from '../chart/internals.js';
import { MOST_MICROSTEPS } from '../step/limits.js';
import { StepClock } from './clock.js';
import { type Director, type LiveSnapshot, SETTLE, stubOf } from './stubs.js';

interface LiveActor {
  id: string;
  src: unknown;
  _parent?: LiveActor;
  logic: unknown;
  _processingStatus: number;
  /** Absent in a child that threw while it was being made. */
  _snapshot?: LiveSnapshot;
  system: { scheduler: { schedule(source: unknown, target: unknown, event: StepEvent, ...rest: unknown[]): void } };
  start(): void;
  stop(): void;
  send(event: object): void;
  subscribe(observer: object): void;
  getSnapshot(): LiveSnapshot;
}

type Inspection = { type: string; actorRef: LiveActor; _transitions?: unknown[] };
type XState = { createActor(machine: Machine, options: object): LiveActor };

const RUNNING = 1;
const ownXState = lazyPackage<XState>('xstate5');

/** The copy that most likely made the machine: the project's, if that is version 5. */
function xstateOfProject(): XState {
  try {
    const found = createRequire(path.resolve('package.json'))('xstate');
    return 'createActor' in found ? found : ownXState();
  } catch {
    return ownXState();
  }
}

const pathOf = ({ id, _parent }: LiveActor): string => (_parent?._parent ? `${pathOf(_parent)}.${id}` : id);

function leavesOf(actor: LiveActor): string[] {
  const nodes = actor._snapshot?._nodes ?? [];
  return nodes
    .filter(({ states, path: keys }) => keys.length > 0 && Object.keys(states).length === 0)
    .map((node) => node.path.join('.'));
}

/** A real XState actor with a simulated clock, in which no custom action and no actor body runs. */
export class ActorDriver implements RealActor {
  private readonly clock = new StepClock();
  private readonly actors: LiveActor[] = [];
  private inputs: InputValues = {};
  private actions: string[] = [];
  private microsteps = 0;
  private firedTransition = false;
  private readonly director: Director;

  constructor(
    private readonly machine: object,
    guards: readonly string[],
  ) {
    // A child's guards have its name in front, and parameters follow in brackets.
    const bare = (name: string) => /^(?:[\w$:-]+\.)*([\w$ -]+)(?:\(.*\))?$/s.exec(name)?.[1] ?? name;
    this.director = {
      guards: [...new Set(guards.flatMap((name) => [name, bare(name)]))],
      builtInActions: new Set(),
      performed: (action) => this.actions.push(action),
      outcomeOf: (guard) => Object.entries(this.inputs).find(([name]) => name === guard || bare(name) === guard)?.[1],
    };
  }

  start(input: unknown, inputs: InputValues): Observation {
    return this.observe(inputs, () => {
      const root = xstateOfProject().createActor(this.machine as Machine, {
        input,
        clock: this.clock,
        inspect: this.inspect,
      });
      const { scheduler } = root.system;
      const { schedule } = scheduler;
      scheduler.schedule = (source, target, event, ...rest) => {
        this.clock.nextType = event.type;
        schedule(source, target, event, ...rest);
      };
      root.start();
      return undefined;
    });
  }

  /** `label` is the step's own, which tells a timer or an event for a child from an event for the machine. */
  step(event: StepEvent, label: string | undefined, inputs: InputValues): Observation {
    return this.observe(inputs, () => {
      if (this.actors[0]!.getSnapshot().status !== 'active') return 'the machine has stopped';
      const [, outcome, id] = /^xstate\.(done|error)\.actor\.(.*)$/s.exec(event.type) ?? [];
      if (id !== undefined) {
        const ending =
          outcome === 'done' ? { status: 'done', output: event.output } : { status: 'error', error: event.error };
        return this.sendTo(id, { type: SETTLE, ending });
      }
      if (label?.startsWith(`${event.type} to `)) return this.sendTo(label.slice(`${event.type} to `.length), event);
      if (label && /(^| )after /.test(label)) return this.clock.fire(event.type, label);
      return void this.actors[0]!.send(event);
    });
  }

  waitUntil(time: number): string | undefined {
    return this.actors[0]!.getSnapshot().status === 'active' ? this.clock.waitUntil(time) : undefined;
  }

  stop(): void {
    this.actors[0]?.stop();
  }

  private sendTo(name: string, event: object): string | undefined {
    const running = this.running();
    const short = name
      .replace(/^x:|_\d+$/g, '')
      .split('.')
      .at(-1);
    const actor =
      running.find((each) => pathOf(each) === name) ??
      running.find(({ id }) => id === name) ??
      running.find(({ id, src, logic }) => [id, src, (logic as Machine).id].includes(short));
    actor?.send(event);
    return actor ? undefined : `no actor ${name} is running`;
  }

  private running(): LiveActor[] {
    return this.actors.slice(1).filter((actor) => actor._processingStatus === RUNNING);
  }

  private readonly inspect = ({ type, actorRef, _transitions }: Inspection): void => {
    // XState announces an actor before it first uses its logic, so this reaches invoked and spawned ones alike.
    if (type === '@xstate.actor') {
      actorRef.logic = stubOf(actorRef.logic, this.director);
      // With no listener XState throws a crash again later, out of anyone's reach.
      actorRef.subscribe({ error() {} });
      this.actors.push(actorRef);
    }
    if (type !== '@xstate.microstep') return;
    this.firedTransition ||= Boolean(_transitions?.length);
    if (++this.microsteps > MOST_MICROSTEPS)
      throw new Error(`The step has not ended after ${MOST_MICROSTEPS} microsteps.`);
  };

  private observe(inputs: InputValues, act: () => string | undefined): Observation {
    Object.assign(this, { inputs, actions: [], microsteps: 0, firedTransition: false });
    const obstacle = act();
    const root = this.actors[0]!;
    const { status, error, context = {} } = root.getSnapshot();
    const childLeaves = this.actors
      .slice(1)
      .filter(({ logic }) => isMachine(logic))
      .flatMap(leavesOf);
    const { firedTransition, actions } = this;
    return {
      obstacle,
      firedTransition,
      actions,
      unseenActions: this.director.builtInActions,
      leaves: leavesOf(root),
      childLeaves,
      context,
      crash: status === 'error' ? { error } : undefined,
    };
  }
}
