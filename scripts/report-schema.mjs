// Writes schema/report.json. Run it after changing src/report/types.ts, src/trace/scenario.ts or the kinds of finding.
import { writeFileSync } from 'node:fs';
import { createJiti } from 'jiti';
import * as z from 'zod';

const { FINDING_KINDS } = await createJiti(import.meta.url).import('../src/findings/kinds/index.ts');

const texts = z.array(z.string());
const count = z.int().min(0);
const fields = z.record(z.string(), z.unknown());
const inputs = z.record(z.string(), z.boolean());
const source = z.strictObject({ file: z.string(), line: count, column: count }).meta({ id: 'source' });
const place = {
  state: texts.describe('The active leaf states.'),
  context: fields,
  crashed: z.literal(true).optional().describe('Present once the machine has crashed.'),
};

const step = z.strictObject({
  event: z.looseObject({ type: z.string() }).optional().describe('Absent in a Kripke model.'),
  label: z.string().optional().describe('The trigger in plain words, for a timer or an actor.'),
  time: z.number().optional().describe('Milliseconds since the start, where time matters.'),
  inputs,
  actions: texts,
  ...place,
  transitions: z.array(
    z.strictObject({
      from: z.string(),
      to: z.string(),
      event: z.string(),
      component: z.string().optional(),
      source: source.optional(),
    }),
  ),
});

const scenario = z
  .strictObject({
    kind: z.enum(['counterexample', 'witness']),
    formula: z.string().optional().describe('The conjunct that it is about, if the property is a conjunction.'),
    start: z.strictObject({ ...place, inputs: inputs.optional(), actions: texts.optional() }),
    steps: z.array(step).describe('Whole steps of the machine, whatever the scheme.'),
    loop: count
      .nullable()
      .describe('The index of the first step that repeats; the number of steps if it stays put for ever.'),
    until: z.number().optional().describe('The time until which nothing more happens.'),
    summary: z.string().optional().describe('What it shows, in plain words.'),
  })
  .meta({ id: 'scenario' });

const finding = z.strictObject({
  kind: z.enum(FINDING_KINDS.map(({ name }) => name)),
  level: z.enum(['error', 'warning']),
  subject: z.string(),
  message: z.string(),
  assumed: z.literal(true).optional().describe('Present when only an unknown leads to it.'),
  source: source.optional(),
  scenario: scenario.optional(),
});

const property = z.strictObject({
  name: z.string(),
  formula: z.string(),
  verdict: z.enum(['holds', 'fails', 'undecided']),
  assumed: z.boolean().describe('Whether the verdict rests on how an unknown turns out.'),
  vacuous: z.boolean().describe('Whether it holds only because a premise is never met.'),
  value: z
    .enum(['true', 'false', 'both', 'neither'])
    .optional()
    .describe('Four-valued models: verified if it is in every initial state, and falsified if it is in any.'),
  verified: texts.optional().describe('Four-valued models: the reachable states that verify it, by every way there.'),
  falsified: texts.optional().describe('Four-valued models: the reachable states that falsify it, by some way there.'),
  contradictions: z
    .array(z.strictObject({ state: z.string(), proposition: z.string() }))
    .optional()
    .describe(
      'For the value both: the labels that it comes from. Below an LTL or past operator, all such that it reads.',
    ),
  worstCase: z.number().optional().describe('For a time bound: the longest wait in milliseconds, if there is one.'),
  notes: texts,
  scenarios: z.array(scenario),
});

const model = z.strictObject({
  name: z.string(),
  kind: z.enum(['xstate', 'hand-written', 'mealy', 'network', 'kripke', 'x-machine', 'circuit']),
  file: z.string().optional(),
  scheme: z.enum(['step', 'ssvv', 'full', 'reduced', 'control']),
  engine: z.enum(['explicit', 'symbolic', 'bounded']),
  guards: z.enum(['evaluated', 'free']),
  states: z
    .union([count, z.string().regex(/^\d+$/)])
    .describe('Reachable states with their memory. A decimal string above 2^53.'),
  kripkeStates: count.optional().describe('Reachable nodes, under every scheme but step.'),
  registers: z.strictObject({ before: count, after: count }).optional().describe('Of a circuit that was retimed.'),
  complete: z.boolean().describe('Whether every state was explored.'),
  notices: texts.describe('How the model was read, and why it is incomplete if it is.'),
  assumptions: texts.describe('What every verdict takes for granted.'),
  unknowns: z.array(z.strictObject({ name: z.string(), reason: z.string(), fix: z.string().optional() })),
  findings: z.array(finding),
  suppressed: z
    .array(
      finding.extend({
        by: z.enum(['comment', 'baseline']),
        comment: source.optional(),
        reason: z.string().optional(),
      }),
    )
    .optional()
    .describe('Findings that do not count, since a comment silences them or the baseline lists them.'),
  advisory: z
    .literal(true)
    .optional()
    .describe(
      'A hand-written machine that a folder run found by itself: it has only warnings, and may be left incomplete.',
    ),
  failOn: z.enum(['error', 'warning']).optional().describe('Findings of this level or worse fail the check.'),
  properties: z.array(property),
});

/** Strict, so that a test notices a field that is missing here. */
export const report = z
  .strictObject({
    version: z.literal(1),
    models: z.array(model),
    skipped: z.array(z.strictObject({ file: z.string(), message: z.string(), source: source.optional() })).optional(),
    notices: texts.optional().describe('About the run as a whole.'),
  })
  .meta({ title: 'kripkit report', description: 'What kripkit check --format json prints.' });

/** The published schema allows further fields, since later releases may add some. */
export const published = z.toJSONSchema(report, {
  target: 'draft-7',
  override({ jsonSchema }) {
    if (jsonSchema.additionalProperties === false) delete jsonSchema.additionalProperties;
  },
});

if (process.argv[1]?.endsWith('report-schema.mjs'))
  writeFileSync('schema/report.json', `${JSON.stringify(published, null, 2)}\n`);
