import type { UnknownUse } from '../automaton/automaton.js';
import type { ModelKind } from '../automaton/model.js';
import type { Source } from '../automaton/source.js';
import type { Verdict } from '../check/checker.js';
import type { Scheme } from '../convert/kripke.js';
import type { FindingKind } from '../findings/find.js';
import type { Scenario } from '../trace/scenario.js';

export const ENGINES = ['explicit', 'symbolic', 'bounded'] as const;
export type Engine = (typeof ENGINES)[number];

export interface Finding {
  kind: FindingKind;
  level: 'error' | 'warning';
  subject: string;
  message: string;
  /** Present when the only ways to it rest on how an unknown turns out. */
  assumed?: true;
  source?: Source;
  scenario?: Scenario;
}

export interface PropertyReport {
  name: string;
  formula: string;
  verdict: Verdict;
  /** Whether the verdict rests on how an unknown turns out. */
  assumed: boolean;
  /** Whether it holds only because a premise is never met. */
  vacuous: boolean;
  /** Four-valued models only. */
  value?: 'true' | 'false' | 'both' | 'neither';
  /** Four-valued models only: the reachable states in which the formula is verified. */
  verified?: string[];
  /** Four-valued models only: the reachable states in which it is falsified. */
  falsified?: string[];
  /** Four-valued models only: the labels, each both true and false, that a value of `both` comes from. */
  contradictions?: { state: string; proposition: string }[];
  /** Why it is undecided, and anything else to know about the verdict, in whole sentences. */
  notes: string[];
  scenarios: Scenario[];
}

export interface ModelReport {
  name: string;
  kind: ModelKind;
  file?: string;
  scheme: Scheme;
  engine: Engine;
  /** Whether guards were evaluated on memory, or were free inputs. */
  guards: 'evaluated' | 'free';
  /** Reachable automaton states with their memory. A decimal string above 2^53. */
  states: number | string;
  /** Reachable nodes, under every scheme but `step`. */
  kripkeStates?: number;
  complete: boolean;
  /** How the model was read, and why it is incomplete if it is. */
  notices: string[];
  /** What every verdict takes for granted. */
  assumptions: string[];
  unknowns: UnknownUse[];
  findings: Finding[];
  properties: PropertyReport[];
}

/** A file of a folder that could not be checked. */
export interface SkippedFile {
  file: string;
  message: string;
  source?: Source;
}

export interface Report {
  version: 1;
  models: ModelReport[];
  skipped?: SkippedFile[];
}
