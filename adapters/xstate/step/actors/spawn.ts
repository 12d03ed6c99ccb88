import { isUnknown } from '../../../../src/automaton/unknown.js';
import { implementation, isMachine, kindOfLogic, type Machine } from '../../chart/internals.js';
import { freeName } from '../../chart/names.js';
import { type Invoke, kindOfInvoke } from '../../chart/rules.js';
import type { CallScope } from '../calls/scope.js';
import { MOST_ACTORS, MOST_SPAWNED, withRoomFor } from '../limits.js';
import { Abandon, Crash } from '../signals.js';
import type { Actor } from './actor.js';
import type { Identity } from './refs.js';

interface Spawning {
  /** A logic, or its name. */
  readonly src: unknown;
  readonly id: unknown;
  /** Its place among its parent's children, if that is not an id that XState makes up. */
  readonly key: unknown;
  readonly systemId: unknown;
  /** The input `matters` if the actor is explored. */
  readonly input: (matters: boolean) => unknown;
  readonly syncSnapshot: unknown;
  readonly invoke?: Invoke;
}

/** Makes a child actor, which is not yet started. */
export function spawn(scope: CallScope, spawning: Spawning): Actor {
  const { actor: parent, site } = scope;
  const { run, system, component } = parent;
  const { src, id, key, systemId, invoke } = spawning;
  if (isUnknown(src))
    throw new Abandon(`${parent.subjectOf(site)} spawns an unknown logic, so that step was not explored.`);
  const srcName = typeof src === 'string' && !src.startsWith('xstate.invoke.') ? src : undefined;
  const written = invoke
    ? invoke.logic
    : typeof src === 'string'
      ? implementation(component.chart.machine, 'actors', src)
      : src;
  if (!written && srcName === undefined) throw new Crash(new Error('it has no logic'), site, 'Spawning an actor');
  if (!written) component.noteMissing('actor', srcName!, site);

  const aliases = [id, srcName, invoke?.name].filter((alias) => typeof alias === 'string');
  const given = invoke ? kindOfInvoke(invoke) : written ? kindOfLogic(written) : 'observable';
  const kind = given === 'machine' && system.outcomesOf(aliases) ? 'promise' : given;
  const machine = kind === 'machine' && isMachine(written) ? written : undefined;
  const ownName = invoke?.name ?? aliases[0] ?? (machine && machine.id !== '(machine)' ? machine.id : 'actor');
  const declared = srcName === undefined ? namesOfLogic(component.chart.machine, written) : [];
  const logic = machine ?? srcName ?? declared[0] ?? kind;
  const input = spawning.input(machine !== undefined);

  // Only references can show a finished actor that has no id, so it makes room once there are none.
  const referred = invoke ? new Set<Identity | undefined>() : run.referredTo();
  const rivals = system.families.rivalsOf(system.familyFor(parent.identity, invoke));
  for (const other of parent.children(rivals)) {
    const isSpent = other.status !== 'active' && other.identity.logic === logic && !referred.has(other.identity);
    if (id === undefined && isSpent && !other.identity.invoke) other.isListed = false;
    if (key !== undefined && !isUnknown(key) && other.identity.key === key) other.isListed = false;
  }
  const others = run.childrenIn(rivals).filter((other) => other.holdsItsName());
  checkLimits(others, invoke ? undefined : logic, ownName, withRoomFor(system.environment, MOST_SPAWNED));
  if (
    systemId &&
    !isUnknown(systemId) &&
    run.children.some((other) => other.isRegistered && other.identity.systemId === systemId)
  ) {
    throw new Crash(
      new Error(`an actor with the system id ${String(systemId)} already exists`),
      site,
      'Starting an actor',
    );
  }

  const name = freeName(component.childName(ownName, machine), (each) =>
    others.some((other) => other.identity.name === each),
  );
  const { config } = Object(written);
  const body = kind !== 'machine' && kind !== 'observable' && typeof config === 'function' ? config : undefined;
  const traits = {
    name,
    id,
    key,
    parent: parent.identity,
    kind,
    logic,
    body: invoke || srcName !== undefined ? body : undefined,
    src: typeof src === 'string' ? src : machine,
    aliases: [...aliases, ...declared],
    systemId,
    invoke,
    site,
    syncSnapshot: Boolean(spawning.syncSnapshot),
  };
  // A reference to an earlier actor of this name must not come to mean the new one.
  const isReferredTo = (identity: Identity) => {
    if (!invoke || !machine) return referred.has(identity);
    const hasOrphan = others.some((other) => other.identity.parent === identity);
    return (hasOrphan || system.heldRefs.mayBeHeld(identity.ref)) && run.referredTo().has(identity);
  };
  let generation = 0;
  while (isReferredTo(system.identity(traits, generation))) generation++;
  return Object.assign(run.create(system.identity(traits, generation), parent, input), { body, logic: written });
}

/** A logic that is given by value also goes by the names that the machine has for it. */
function namesOfLogic(machine: Machine, logic: unknown): string[] {
  return Object.keys(machine.implementations.actors ?? {}).filter(
    (name) => implementation(machine, 'actors', name) === logic,
  );
}

function checkLimits(others: readonly Actor[], spawnedLogic: unknown, name: string, most: number): void {
  const alike = others.filter(({ identity, isNew }) => !isNew && !identity.invoke && identity.logic === spawnedLogic);
  if (alike.length >= most) {
    const called = typeof spawnedLogic === 'string' ? spawnedLogic : alike[0]!.identity.name || name;
    throw new Abandon(`No more is explored once ${most} spawned actors like ${called} exist and another is spawned.`);
  }
  if (others.length >= MOST_ACTORS)
    throw new Abandon(`Steps that lead to more than ${MOST_ACTORS} actors are not explored.`);
}
