import { type Syntax, textOf } from '../../../../src/code/ir/syntax.js';
import {
  asOneObject,
  expressionOf,
  field,
  isAbsent,
  isMissing,
  keyOf,
  known,
  listed,
  type Member,
  optionsOf,
  truthOf,
  type WrittenObject,
} from '../read/written.js';
import { readActions } from './actions.js';
import { addState, type DraftState, type Handler, type Input, UNDECIDED_CHILD } from './draft.js';
import { readGuard } from './guards.js';
import { readInvokes } from './invokes.js';
import type { Reading } from './reading.js';
import { escaped } from './targets.js';
import { patternOf, readTargets, readTransitions } from './transitions.js';

/** Reads the config of one state into its draft. */
class StateReader {
  constructor(
    private readonly reading: Reading,
    private readonly state: DraftState,
    private readonly config: WrittenObject,
  ) {}

  read(): void {
    const { reading, state } = this;
    this.readIdentity();
    this.readChildren();
    this.readInitial();
    state.entry = readActions(reading, this.part('entry') ?? this.oldPart('onEntry'));
    state.exit = readActions(reading, this.part('exit') ?? this.oldPart('onExit'));
    for (const [key, given] of this.entries('on', 'event')) {
      // XState 4 writes `always` as the empty event.
      if (key === '') this.handle(state.own, 'always', given);
      else this.handle(state.on, key, given);
    }
    for (const [key, given] of this.entries('after', 'delay')) this.handle(state.after, key, given);
    for (const key of ['always', 'onDone']) {
      const given = this.part(key);
      if (given) this.handle(state.own, key, given);
    }
    for (const { key } of state.on) if (key.startsWith('done.invoke.')) reading.awaited.add(key.slice(12));
    state.invokes = readInvokes(reading, state, this.part('invoke'));
    const output = (reading.version === 4 ? this.part('data') : this.part('output'))?.value();
    if (output && reading.around.detail !== 'states') state.output = reading.real(output, '$fields4');
    const route = this.part('route');
    if (route) state.route = { guard: readGuard(reading, field(route.value(), 'guard')) };
  }

  private part(key: string): Member | undefined {
    const given = field(this.config, key);
    return isAbsent(given?.value()) ? undefined : given;
  }

  private oldPart(key: string): Member | undefined {
    return this.reading.version === 4 ? this.part(key) : undefined;
  }

  private text(given: Member | undefined, role: string): string | undefined {
    const text = keyOf(given?.value());
    if (given && text === undefined) this.reading.unresolved(role, given.at, this.state);
    return text;
  }

  private readIdentity(): void {
    const { reading, state } = this;
    const id = this.part('id') ?? (state.parent ? undefined : this.oldPart('key'));
    state.id = id && patternOf(id);
    reading.hidesStates ||= id !== undefined && id.value().kind !== 'primitive' && state.parent !== undefined;
    const isSet = (given: Member | undefined) => given !== undefined && truthOf(given.value()) !== false;
    const history = this.part('history');
    const implied = isSet(this.oldPart('parallel')) ? 'parallel' : isSet(history) ? 'history' : undefined;
    state.type =
      this.text(this.part('type'), 'the type of the state') ??
      (implied === 'history' && this.part('states') ? undefined : implied);
    if (state.type === 'history') {
      state.history =
        history?.value().kind === 'primitive' ? keyOf(history.value()) : this.text(history, 'the kind of history');
      state.historyTargets = readTargets(this.part('target'));
    }
    reading.raises ||= state.type === 'final' && state.path.length > 1;
    state.tags = listed(this.part('tags')).flatMap((tag) => this.text(tag, 'the tag') ?? []);
    const delimiter = this.oldPart('delimiter');
    if (delimiter && keyOf(delimiter.value()) !== '.')
      reading.unresolved('targets with their own delimiter', delimiter.at, state);
    reading.hidesStates ||= delimiter !== undefined;
  }

  private readChildren(): void {
    const { reading, state } = this;
    const given = this.part('states');
    const children = given && asOneObject(given.value());
    if (!given || !children) return;
    for (const { at } of children.kind === 'object' ? children.holes : [given]) hide(reading, state, 'the states', at);
    if (children.kind !== 'object') return;
    for (const [key, child] of children.members) {
      const value = child.value();
      // A state that may be left out is there whenever it is entered. A region is always entered.
      const present = optionsOf(value).find((one) => !isMissing(one));
      const mayLack = value.kind === 'choice' && value.options.some(isMissing);
      if (mayLack && state.type === 'parallel') reading.unresolved('whether there is the region', child.at, state);
      const config = mayLack
        ? { ...value, options: value.options.map((one) => (isMissing(one) ? present! : one)) }
        : value;
      if (present) readState(reading, addState(state, key, child.at), known(config, child.at));
    }
  }

  /** An initial state that is not known may be any child, so a passing child chooses among them. */
  private readInitial(): void {
    const { reading, state } = this;
    const given = this.part('initial');
    if (!given || state.type === 'parallel' || (!state.children.length && !state.open)) return;
    const target = field(given.value(), 'target') ?? given;
    const actions = readActions(reading, field(given.value(), 'actions'));
    const mayHaveNone = optionsOf(target.value()).some(isAbsent);
    const named = optionsOf(target.value())
      .filter((one) => !isAbsent(one))
      .map(keyOf);
    const any = state.children.filter((child) => child.type !== 'history').map((child) => child.key);
    const keys = [...new Set(named.every((key) => key !== undefined) ? named : any)];
    const isKnown = keys.length === 1 && !mayHaveNone;
    state.initial = { key: isKnown ? keys[0]! : UNDECIDED_CHILD, actions };
    if (isKnown) return;
    const input = (key: string): Input => ({
      kind: 'input',
      name: `starts in ${[...state.path, key].join('.')}`,
      identity: given,
      detail: '',
    });
    const transitions = keys.map((key, index) => ({
      at: given.at,
      guard: mayHaveNone || index < keys.length - 1 ? input(key) : undefined,
      targets: [{ text: escaped(key), at: given.at, exact: true }],
      actions: [],
      reenter: false,
    }));
    addState(state, UNDECIDED_CHILD, given.at).own.push({ key: 'always', at: given.at, transitions });
  }

  /** The entries of `on` or `after`. XState 4 also takes a list, whose items hold their key in the field `keyField`. */
  private entries(name: 'on' | 'after', keyField: string): [string, Member][] {
    const { reading, state } = this;
    const given = this.part(name);
    const table = given && asOneObject(given.value());
    if (!given || !table) return [];
    const under = (key: string | undefined, code: Syntax | undefined, one: Member): [string, Member][] => {
      if (key !== undefined) return [[key, one]];
      // A delay that is not known is named by its text, and its length stays open.
      if (code && name === 'after') return [[textOf(code).replaceAll('.', ' '), one]];
      reading.unresolved(code ? 'the event' : 'the transitions', one.at, state);
      // An event that is not known is still tried, under the name of its constant.
      return code ? [[textOf(code), one]] : [];
    };
    if (table.kind === 'array') {
      return table.items.flatMap((item) => {
        const key = item.many ? undefined : field(item.value(), keyField);
        return under(keyOf(key?.value()), key && expressionOf(key), item);
      });
    }
    if (table.kind !== 'object') return under(undefined, undefined, given);
    return [
      ...table.members,
      ...table.holes.flatMap(({ at, keyed }) => under(undefined, keyed?.key, keyed?.member ?? known(table, at))),
    ];
  }

  private handle(handlers: Handler[], key: string, given: Member): void {
    const { reading, state } = this;
    const transitions = readTransitions(reading, state, given, handlers === state.on);
    const earlier = handlers.find((handler) => handler.key === key);
    if (earlier) earlier.transitions.push(...transitions);
    else handlers.push({ key, at: given.at, transitions });
  }
}

function hide(reading: Reading, state: DraftState, role: string, at: Syntax): void {
  reading.unresolved(role, at, state);
  reading.hidesStates = true;
  state.open = true;
}

export function readState(reading: Reading, state: DraftState, given: Member): void {
  reading.nested(given.at, () => {
    const config = asOneObject(given.value());
    const whole = state.parent ? 'the state' : 'the chart';
    if (config.kind !== 'object') return hide(reading, state, whole, given.at);
    for (const hole of config.holes) hide(reading, state, `a part of ${whole}`, hole.at);
    new StateReader(reading, state, config).read();
  });
}
