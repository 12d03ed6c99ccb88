// The model of a chart that is read from source, at each level of detail.
import { type Automaton, withChanges } from '../../../src/automaton/automaton.js';
import type { Chart } from '../../../src/automaton/chart.js';
import type { Editor } from '../../../src/automaton/edits.js';
import { cached } from '../../../src/automaton/lazy.js';
import type { Model } from '../../../src/automaton/model.js';
import { xstateConfigModel } from '../index.js';
import { ignoredKeysIn } from '../review/keys.js';
import { attemptsAt } from './attempts.js';
import { eventsDeclaredBy, samplesFor, typesOf } from './payloads.js';
import type { WrittenMachine } from './read/written.js';
import { asWritten } from './translate/as-written.js';
import type { Detail } from './translate/reading.js';
import { versionOf } from './translate/version.js';
import type { Translator } from './translator.js';

/** The states that the transitions lead to, whatever their guards say and whichever events come. */
function statesInReach({ states, transitions }: Chart): Set<string> {
  const reached = new Set(['', ...states.filter(({ kind }) => kind === 'component').map(({ name }) => name)]);
  const byName = new Map(states.map((state) => [state.name, state]));
  for (const name of reached) {
    const { kind, parent = '' } = byName.get(name) ?? {};
    reached.add(parent);
    for (const state of states) {
      const isBelow = kind === 'history' && (parent === '' || state.name.startsWith(`${parent}.`));
      if (isBelow || (state.initial && (state.parent ?? '') === name)) reached.add(state.name);
    }
    for (const { from, to } of transitions) if (from === name) for (const target of to) reached.add(target);
  }
  return reached;
}

function wrapped(model: Model, wrap: (automaton: Automaton) => Automaton): Model {
  return {
    ...model,
    instantiate: (environment) => wrap(model.instantiate(environment)),
    editor() {
      const editor = model.editor?.();
      const edited = (edits: Parameters<Editor<Model>['edited']>[0]) => wrapped(editor!.edited(edits), wrap);
      return editor && Object.create(editor, { edited: { value: edited } });
    },
    withAllCrashes(name) {
      const whole = model.withAllCrashes?.(name);
      return whole && wrapped(whole, wrap);
    },
  };
}

function modelAt(translator: Translator, machine: WrittenMachine, detail: Detail, name: string, file: string): Model {
  const { writer, reading, notices, gaps, hasAddedStates, isAsInVersion5 } = translator.translate(machine, detail);
  const { workspace } = translator.project;
  const { realActor, structure, ...model } = xstateConfigModel(writer.config, {
    name,
    file,
    notices,
    gaps,
    locator: translator.locator,
    implementations: writer.implementations,
    guardsAreFree: detail === 'states',
    survivesRejections: reading.version === 4,
    isRewritten: hasAddedStates || reading.gaps.size > 0,
    mayHideActors: reading.unseenActions.size > 0,
    declaredEvents: () => eventsDeclaredBy(typesOf({ ...machine, workspace })),
    payloadSamples(config, type) {
      const written = translator.translations.get(config)?.reading.machine;
      return written && samplesFor({ ...written, workspace }, type);
    },
  });
  return wrapped({ ...model, ...(isAsInVersion5 && structure && { structure }), runsUserCode: false }, (automaton) => {
    const hides = () => hasAddedStates || [...translator.translations.values()].some((one) => one.hasAddedStates);
    const shown = hides() ? asWritten(automaton) : automaton;
    return reading.hidesTransitions ? shown : withChanges(shown, { mayEnter: () => statesInReach(automaton.chart()) });
  });
}

/** Throws for a bad chart. With free guards, neither its context nor its children are followed. */
export function chartModel(translator: Translator, machine: WrittenMachine, name: string, file: string): Model {
  const models = new Map<Detail, Model>();
  let latest: Model;
  const at = (detail: Detail) => {
    latest = cached(models, detail, () => modelAt(translator, machine, detail, name, file));
    return latest;
  };
  return {
    ...at('children'),
    instantiate: (environment) => at(environment.guards === 'free' ? 'states' : 'children').instantiate(environment),
    withAllCrashes: (word) => latest.withAllCrashes?.(word),
    review: () => [...(latest.review?.() ?? []), ...ignoredKeysIn(machine, versionOf(machine) === 4 ? 4 : 5)],
    attempts: (allowance, kept) => attemptsAt(at, allowance, kept),
  };
}
