// The oracle for XState: real actors, on a clock that fires the timer it is told to.

const MOST_MICROSTEPS = 150;

/** Something that the world does. `to` and `promise` are paths of actor ids, and '' is the root. */
export type Move =
  | { event: { type: string }; to: string }
  | { timer: number; byStart?: boolean }
  | { promise: string; output?: unknown; rejects?: boolean };

export interface Seen {
  leaves: string[];
  /** A child's fields go by its path, and a reference to an actor is 'ref'. */
  context: Record<string, unknown>;
  status: 'running' | 'final' | 'crashed';
}

const joined = (path: string, name: string) => (path ? `${path}.${name}` : name);

export class RealSystem {
  /** Of the latest move. */
  actions: string[] = [];
  firstEvent: string | undefined;
  fired = false;
  endless = false;
  /** Whether two actors have had one path, as when a state is entered again without being left. */
  hasNamesakes = false;
  private timers = [];
  private scheduledType: string | undefined;
  private moves = 0;
  private microsteps = 0;
  private readonly all = [];
  private readonly root;

  constructor(xstate, machine, moves: readonly Move[] = []) {
    const clock = {
      setTimeout: (fire, delay) => {
        const timer = { fire, delay, move: this.moves, type: this.scheduledType };
        this.timers.push(timer);
        return timer;
      },
      clearTimeout: (timer) => {
        this.timers = this.timers.filter((each) => each !== timer);
      },
    };
    this.root = xstate.createActor(machine, { clock, inspect: (event) => this.inspect(event) });
    const { scheduler } = this.root.system;
    const { schedule } = scheduler;
    scheduler.schedule = (source, target, event, ...rest) => {
      this.scheduledType = event.type;
      schedule(source, target, event, ...rest);
    };
    this.root.start();
    for (const move of moves) this.make(move);
  }

  make(move: Move): void {
    [this.actions, this.firstEvent, this.fired, this.microsteps] = [[], undefined, false, 0];
    this.moves++;
    if ('event' in move) this.actors().get(move.to).send(move.event);
    else if ('timer' in move) {
      const timer = move.byStart ? this.timers[move.timer] : this.pendingTimers()[move.timer];
      this.timers = this.timers.filter((each) => each !== timer);
      timer.fire();
    } else {
      const type = move.rejects ? 'xstate.promise.reject' : 'xstate.promise.resolve';
      this.actors().get(move.promise).send({ type, data: move.output });
    }
  }

  timersByStart(): { delay: number; type: string }[] {
    return [...this.timers];
  }

  /** By when they started, and then by their length. */
  pendingTimers(): { delay: number; move: number }[] {
    return this.timers.toSorted((a, b) => a.move - b.move || a.delay - b.delay);
  }

  /** The timers that are next on some clock: no other started no later and is no longer. */
  timersThatMayFire(): number[] {
    const timers = this.pendingTimers();
    return [...timers.keys()].filter((i) => !timers.slice(0, i).some(({ delay }) => delay <= timers[i].delay));
  }

  /** The running actors, and the finished ones that their parent still lists, by path. */
  actors(): Map<string, typeof this.root> {
    const pathOf = (actor) => (actor._parent ? joined(pathOf(actor._parent), actor.id) : '');
    const isShown = (actor) => {
      const { status, children } = actor._parent.getSnapshot();
      return (
        actor._processingStatus === 1 ||
        (status === 'active' && children[actor.id] === actor && actor._parent._processingStatus === 1)
      );
    };
    const children = this.root.getSnapshot().status === 'active' ? this.all.slice(1).filter(isShown) : [];
    const actors = new Map([this.root, ...children].map((actor) => [pathOf(actor), actor]));
    this.hasNamesakes ||= actors.size <= children.length;
    return actors;
  }

  seen(): Seen {
    const seen: Seen = {
      leaves: [],
      context: {},
      status: { active: 'running', done: 'final', error: 'crashed' }[this.root.getSnapshot().status],
    };
    for (const [path, actor] of this.actors()) {
      const { _nodes, context, status } = actor.getSnapshot();
      if (status === 'error' && path) continue;
      const leaves = _nodes?.filter(({ type }) => type === 'atomic' || type === 'final') ?? [];
      seen.leaves.push(...leaves.map((node) => joined(path, node.path.join('.'))));
      for (const [field, value] of Object.entries(context ?? {}))
        seen.context[joined(path, field)] = value?.sessionId ? 'ref' : value;
    }
    seen.leaves.sort();
    return seen;
  }

  /** Systems with equal keys behave alike. */
  key(): string {
    const actors = [...this.actors()].map(([path, actor]) => {
      const { _nodes = [], historyValue = {}, status } = actor.getSnapshot();
      const ids = (nodes) => nodes.map(({ id }) => id);
      return [path, status, ids(_nodes), Object.entries(historyValue).map(([id, nodes]) => [id, ids(nodes)])];
    });
    const scheduled = Object.values(this.root.system.getSnapshot()._scheduledEvents).map(({ event }) => event.type);
    return JSON.stringify([this.seen(), actors, scheduled, this.pendingTimers().map(({ delay }) => delay)]);
  }

  private inspect({ type, actorRef, event, action, _transitions }): void {
    if (type === '@xstate.actor') {
      this.all.push(actorRef);
      actorRef.subscribe({ error() {} });
    } else if (type === '@xstate.action') {
      if (!action.type.startsWith('xstate.')) this.actions.push(action.type);
    } else if (type === '@xstate.event') {
      if (!event.type.startsWith('xstate.promise.')) this.firstEvent ??= event.type;
    } else if (type === '@xstate.microstep') {
      this.fired ||= _transitions.some(({ target, actions }) => target || actions.length > 0);
      this.endless ||= ++this.microsteps > MOST_MICROSTEPS;
      if (this.endless) throw new Error('The step does not end.');
    }
  }
}
