import { Work } from '../../../../src/code/interpret/index.js';
import { ANY_ARGUMENT, anyRecord, type Conduct, conductOf } from '../../../../src/code/live/conduct.js';
import { mayTake } from '../../../../src/code/live/function-code.js';
import { hostFunction, OUTSIDE } from '../../../../src/code/live/index.js';
import type { Surroundings } from '../../../../src/code/live/outer/surroundings.js';
import { codeOfStandIn } from '../../../../src/code/live/stand-ins.js';

const acting = hostFunction(
  'command',
  () => {},
  () => {},
);
/** Source does not change from one search to the next. */
const OF_SOURCE = new WeakMap<object, Conduct>();
const IGNORE = () => {};
const someActor = () => anyRecord({ send: acting });

/** Starts the body of an actor. Its listeners and its clean-up may be called later. */
export const AT_START = `(later, body, args) => {
  const some = (fn) => later(() => { while ($unknown()) try { fn($unknown()); } catch {} });
  const stop = body({ ...args, receive: some });
  if (typeof stop === 'function') some(stop);
}`;

/** What each of a machine's functions may do, whatever it is given. Most do nothing that a step must know of. */
export class Conducts {
  private readonly known = new WeakMap<object, Conduct>();

  constructor(private readonly surroundings: Surroundings) {}

  ofAction(fn: object): Conduct {
    return this.of(fn, () => ({
      context: anyRecord({}),
      event: anyRecord({ type: ANY_ARGUMENT }),
      self: someActor(),
      system: ANY_ARGUMENT,
    }));
  }

  ofBody(fn: object): Conduct {
    return this.of(
      fn,
      () => ({
        input: ANY_ARGUMENT,
        self: someActor(),
        system: ANY_ARGUMENT,
        sendBack: acting,
        emit: IGNORE,
        signal: OUTSIDE,
      }),
      AT_START,
    );
  }

  /** A function that throws whatever it is given is there to be replaced with `provide`. */
  isPlaceholder(fn: object): boolean {
    return this.ofAction(fn).alwaysThrows;
  }

  /** The types of event that an `always` guard tells apart from others, with `*` if it may wait for any other too. */
  readonly eventsAwaitedBy = (guard: object): string[] => {
    if (!mayTake(guard, 'event')) return [];
    const { compared, inspects } = this.ofAction(guard);
    const types = compared('event.type').filter((type) => typeof type === 'string');
    const other = { context: anyRecord({}), event: anyRecord({ type: '(other)' }) };
    const takesOthers = inspects('event.type') || (types.length > 0 && this.follow(guard, other).isAlwaysTrue);
    return takesOthers ? [...types, '*'] : types;
  };

  private of(fn: object, args: () => object, driver?: string): Conduct {
    const known = codeOfStandIn(fn) ? OF_SOURCE : this.known;
    // It is found once, and is no part of the step that happens to need it first.
    if (!known.has(fn))
      known.set(
        fn,
        Work.metered(undefined, () => this.follow(fn, args(), driver)),
      );
    return known.get(fn)!;
  }

  private follow(fn: object, first: object, driver?: string): Conduct {
    return conductOf({
      fn,
      args: [
        ['', first],
        ['params', ANY_ARGUMENT],
      ],
      surroundings: this.surroundings,
      driver,
    });
  }
}
