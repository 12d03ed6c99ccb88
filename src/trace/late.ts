// A run on which a response is late, with its times and with what takes the time.
import type { Automaton } from '../automaton/automaton.js';
import { durationInWords } from '../automaton/duration.js';
import { listSome } from '../automaton/suggest.js';
import type { Labelling } from '../check/labelling.js';
import type { LateRun } from '../check/waiting.js';
import { isBinary } from '../logic/formula.js';
import { print } from '../logic/print.js';
import type { BoundedResponse } from '../logic/time-bound.js';
import { scheduleOf } from '../time/schedule.js';
import type { Evidence } from './evidence.js';
import { stepsWithin, type Trail, type TrailMove } from './run.js';
import { toScenario, trailOf } from './scenario.js';
import { describeLoop } from './summary.js';

/** The timers that some steps wait for or put off, as a clause. */
function timersBehind(moves: readonly TrailMove[], isLoop: boolean): string | undefined {
  const fired = moves.flatMap(({ step }) => step.timers?.fired ?? []);
  const cut = moves.flatMap(({ step: { timers } }) => timers?.ended.filter((name) => name !== timers.fired) ?? []);
  const counted = (names: readonly string[]) =>
    [...new Set(names)].map((name) => {
      const count = names.filter((each) => each === name).length;
      return count > 1 ? `"${name}" (${count} times)` : `"${name}"`;
    });
  const parts = [
    fired.length > 0 && `waits for ${listSome(counted(fired))}`,
    cut.length > 0 && `${isLoop ? 'restarts' : 'breaks off'} ${listSome(counted(cut))}`,
  ];
  return parts.filter(Boolean).join(', and ') || undefined;
}

/** Why nothing has to happen after a run's last step, as a sentence. */
function standstill(automaton: Automaton, { state }: TrailMove): string {
  const status = automaton.status(state);
  if (status !== 'running') return `The machine has ${status === 'final' ? 'finished' : 'crashed'}.`;
  const timers = automaton.timers?.(state) ?? [];
  const namesOf = (isKnown: boolean) =>
    timers.filter(({ length }) => (length !== undefined) === isKnown).map(({ name }) => `"${name}"`);
  if (namesOf(true).length > 0) return `It is still waiting for ${listSome(namesOf(true))}.`;
  if (timers.length > 0) return `The length of ${listSome(namesOf(false))} is unknown.`;
  const promises = automaton.pending?.(state) ?? [];
  if (promises.length === 0) return 'No timer is pending, and nothing else has to happen.';
  return `${listSome(promises)} ${promises.length > 1 ? 'have' : 'has'} no timeout, and may take any time.`;
}

export function lateEvidence(
  labelling: Labelling,
  run: LateRun,
  { response, milliseconds }: BoundedResponse,
): Evidence {
  const { kripke } = labelling;
  const { automaton } = kripke.space;
  const trail: Trail = { ...trailOf(kripke, run), loop: run.loop === null ? null : stepsWithin(kripke, run, run.loop) };
  const { start, moves, loop } = trail;
  const since = stepsWithin(kripke, run, run.since);
  const times = scheduleOf(automaton, trail, [
    loop === null
      ? { from: since, to: moves.length + 1, least: milliseconds, isStrict: true }
      : { from: since, to: moves.length, least: Math.max(0, run.waited - 1) },
  ]);
  const until = loop === null ? times?.at(-1) : undefined;

  const awaited = isBinary(response) ? `(${print(response)})` : print(response);
  const opening = since === 0 ? 'The wait begins at the start.' : `The wait begins with step ${since}.`;
  const spent = timersBehind(moves.slice(loop ?? since), loop !== null);
  const rest =
    loop === null
      ? [
          spent && `The machine ${spent}.`,
          `More than ${durationInWords(milliseconds)} after ${since === 0 ? 'the start' : `step ${since}`}, ${awaited} has not come true.`,
          standstill(automaton, moves.at(-1) ?? start),
        ]
      : [`${describeLoop(trail)} while time passes, and ${awaited} never comes true.`, spent && `Each turn ${spent}.`];
  const summary = [opening, ...rest].filter(Boolean).join(' ');
  const scenario = toScenario(automaton, 'counterexample', trail, times);
  return { trail, scenario: { ...scenario, ...(until !== undefined && { until }), summary } };
}
