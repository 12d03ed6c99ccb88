import type { UnknownUse } from '../automaton/automaton.js';
import type { ModelKind } from '../automaton/model.js';
import type { Source } from '../automaton/source.js';
import type { Scheme } from '../convert/kripke.js';
import type { EngineName } from '../engines/options.js';
import type { PropertyReport } from '../engines/verdict.js';
import type { Finding, Suppressed } from '../findings/finding.js';
import type { Level } from '../findings/kind.js';

export type { Finding, PropertyReport };

export interface ModelReport {
  name: string;
  kind: ModelKind;
  file?: string;
  scheme: Scheme;
  engine: EngineName;
  /** Whether guards were evaluated on memory, or were free inputs. */
  guards: 'evaluated' | 'free';
  /** Reachable automaton states with their memory. A decimal string above 2^53. */
  states: number | string;
  /** Reachable nodes, under every scheme but `step`. */
  kripkeStates?: number;
  /** With `retime`. The states are then counted on the registers that are left. */
  registers?: { before: number; after: number };
  complete: boolean;
  /** How the model was read, and why it is incomplete if it is. */
  notices: string[];
  /** What every verdict takes for granted. */
  assumptions: string[];
  unknowns: UnknownUse[];
  findings: Finding[];
  suppressed?: Suppressed[] | undefined;
  /** Findings of this level or worse fail the check, whether or not there are properties. */
  failOn?: Level;
  /** A hand-written machine that a folder run found by itself: it has only warnings, and may be left incomplete. */
  advisory?: true;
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
  /** What there is to know about the run as a whole, in whole sentences. */
  notices?: string[];
}
