import { writeDot } from '../../adapters/dot/write.js';
import { KripkitError } from '../automaton/errors.js';
import type { WrittenFormula } from '../check/property.js';
import { type Subject, settingsFor } from '../engines/settings.js';
import type { Controls } from '../explore/budget.js';
import { Stopped, untilStopped } from '../explore/stopped.js';
import { toPromela } from '../report/export/promela.js';
import { toSmv } from '../report/export/smv.js';
import { toJsonText } from '../report/terminal-text.js';
import { asModelFile } from '../tools/export/model-file.js';
import { exportedSystem } from '../tools/export/system.js';

const LANGUAGES = {
  smv: { write: toSmv, limit: 'NuSMV checks only CTL and LTL' },
  promela: { write: toPromela, limit: 'SPIN checks only what LTL can say, with no past operator over a future one' },
};

type Written = { text: string; notices: string[] };

/** A model file that kripkit reads back, with what it does not keep of the original. */
export function convertModel(subject: Subject, to: 'json' | 'dot', controls: Controls): Written {
  const { definition, notices } = asModelFile(subject, to, controls);
  const isDot = to === 'dot' && definition.kind !== 'network';
  return { text: isDot ? writeDot(subject.model.name, definition) : toJsonText(definition), notices };
}

/** A model with its properties in the language of NuSMV or SPIN, and what the user should know of the result. */
export function exportModel(
  subject: Subject,
  to: keyof typeof LANGUAGES,
  formulas: readonly WrittenFormula[],
  controls: Controls,
): Written {
  const settings = settingsFor(subject, formulas);
  const { system, notices } = exportedSystem(subject.model, settings, controls);
  const { write, limit } = LANGUAGES[to];
  const written = untilStopped(() => write({ name: subject.model.name, system, properties: settings.properties }));
  if (written instanceof Stopped) throw new KripkitError('too-large', `The export was cut short: ${written.message}.`);
  const losses = [
    system.hasDoubts() && 'Unknown guards become free inputs, so verdicts are no longer marked as assumed.',
    ...written.leftOut.map(({ name }) => `The property "${name}" is left out: ${limit}.`),
    Object.keys(settings.observers ?? {}).length > 0 && 'Observers are code, and are left out.',
  ];
  return { text: written.text, notices: [...notices, ...losses.filter((each) => each !== false)] };
}
