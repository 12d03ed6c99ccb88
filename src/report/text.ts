import { plural } from '../automaton/words.js';
import type { Scenario } from '../trace/scenario.js';
import { scenarioLines } from './scenario-text.js';
import { inert, type Palette, palette, showSource } from './terminal-text.js';
import type { Finding, ModelReport, PropertyReport, Report } from './types.js';

const MOST_UNKNOWNS = 12;

const indent = (lines: readonly string[]) => lines.map((line) => line && `  ${line}`);
const joinCells = (...cells: (string | false | undefined)[]) => cells.filter(Boolean).join('  ');

function scenarioBlock(scenario: Scenario, paint: Palette, heading?: string): string[] {
  const summary = scenario.summary ? ['', inert(scenario.summary)] : [];
  return ['', ...(heading ? [paint.dim(inert(heading))] : []), ...scenarioLines(scenario, paint), ...summary];
}

export function remarksOn({ verdict, assumed, vacuous, value }: PropertyReport): string[] {
  const remarks = [
    verdict === 'undecided' && 'undecided',
    assumed && 'assumed',
    vacuous && 'vacuous',
    value && `value: ${value}`,
  ];
  return remarks.flatMap((remark) => remark || []);
}

export function propertyLines(property: PropertyReport, paint: Palette): string[] {
  const { name, formula, verdict, notes, scenarios } = property;
  const mark = { holds: paint.green('✔'), fails: paint.red('✘'), undecided: paint.yellow('?') }[verdict];
  const remarks = remarksOn(property);
  const title = [paint.bold(inert(name)), ...(name === formula ? [] : [paint.dim(inert(formula))])].join('    ');
  const headingOf = (scenario: Scenario, i: number) => {
    if (scenario.formula) return `${scenario.formula} ${scenario.kind === 'witness' ? 'holds' : 'fails'}:`;
    return scenarios.length > 1 ? `Scenario ${i + 1} of ${scenarios.length}:` : undefined;
  };
  const blocks = scenarios.flatMap((scenario, i) => scenarioBlock(scenario, paint, headingOf(scenario, i)));
  const head = joinCells(`${mark} ${title}`, remarks.length > 0 && paint.yellow(`(${remarks.join(', ')})`));
  return [head, ...indent([...blocks, ...notes.map(inert)])];
}

export function findingLines({ kind, level, message, source, scenario, assumed }: Finding, paint: Palette): string[] {
  const mark = level === 'error' ? paint.red('✘ error') : paint.yellow('! warning');
  const head = joinCells(
    `${mark} ${paint.bold(kind)}`,
    assumed && paint.yellow('(assumed)'),
    paint.dim(showSource(source)),
  );
  // That a state can be reached is no news: these two are about how it is written.
  const isTelling =
    scenario && scenario.steps.length > 0 && kind !== 'unhandled-rejection' && kind !== 'missing-implementation';
  return [head, ...indent([inert(message), ...(isTelling ? scenarioBlock(scenario, paint) : [])])];
}

/** The states inside an unreachable state go without saying. */
function worthShowing(findings: readonly Finding[]): Finding[] {
  const unreachable = new Set(
    findings.filter(({ kind }) => kind === 'unreachable-state').map(({ subject }) => subject),
  );
  return findings.filter(
    ({ kind, subject }) =>
      kind !== 'unreachable-state' || !subject.includes('.') || !unreachable.has(subject.replace(/\.[^.]*$/, '')),
  );
}

function caveatBlocks({ unknowns, assumptions }: ModelReport, { dim }: Palette): string[][] {
  const shown = unknowns
    .slice(0, MOST_UNKNOWNS)
    .flatMap(({ name, reason, fix }) => [
      inert(`${name} ${reason}.`),
      ...(fix ? [dim(`  To make it exact: ${inert(fix)}`)] : []),
    ]);
  if (unknowns.length > MOST_UNKNOWNS)
    shown.push(`… and ${unknowns.length - MOST_UNKNOWNS} more (--format json lists them all)`);
  return [
    ...(shown.length ? [['Unknown, so tried both ways:', ...indent(shown)]] : []),
    ...(assumptions.length
      ? [[dim('Taken for granted:'), ...indent(assumptions.map((each) => dim(inert(each))))]]
      : []),
  ];
}

export function factsOf({ states, kripkeStates, scheme, engine, guards, kind, complete }: ModelReport): string {
  const hasMemory = kind === 'xstate' || kind === 'hand-written';
  const facts = [
    plural(states, 'state') + (complete ? '' : ' so far'),
    scheme !== 'step' && `scheme ${scheme}`,
    kripkeStates !== undefined && plural(kripkeStates, 'node'),
    hasMemory && (guards === 'free' || scheme !== 'step') && `guards ${guards}`,
    engine !== 'explicit' && `${engine} engine`,
  ];
  return facts.filter(Boolean).join(', ');
}

/** Blocks of several lines stand apart; single lines stay together. */
function spaced(blocks: readonly string[][]): string[] {
  return blocks.flatMap((block, i) =>
    i > 0 && (block.length > 1 || blocks[i - 1]!.length > 1) ? ['', ...block] : block,
  );
}

/** With `brief`, what is unknown or taken for granted is left to the JSON report, unless a property rests on it. */
export function modelText(model: ModelReport, colour: boolean, brief = false): string {
  const paint = palette(colour);
  const { properties, findings, complete, notices } = model;
  const verdicts = [
    ...properties.map((each) => propertyLines(each, paint)),
    ...worthShowing(findings).map((each) => findingLines(each, paint)),
  ];
  if (properties.length === 0 && !complete)
    verdicts.push([`${paint.yellow('?')} Not every state was explored, so there may be more to find.`]);
  else if (verdicts.length === 0) verdicts.push([`${paint.green('✔')} The built-in checks found nothing.`]);
  const headline = joinCells(paint.bold(inert(model.name)), model.file && paint.dim(inert(model.file)), factsOf(model));
  if (brief && complete && properties.length + findings.length + notices.length === 0)
    return `${paint.green('✔')} ${headline}`;
  const head = [headline, ...indent(notices.map((each) => paint.yellow(inert(each))))];
  const caveats = brief && properties.length === 0 ? [] : caveatBlocks(model, paint);
  return [...head, ...(brief ? [] : ['']), ...spaced([...verdicts, ...caveats])].join('\n');
}

export function summaryLine({ models, skipped = [] }: Report): string {
  const properties = models.flatMap((model) => model.properties);
  const findings = models.flatMap((model) => worthShowing(model.findings));
  const count = (number: number, noun: string, nouns?: string) => number > 0 && plural(number, noun, nouns);
  const judged = (verdict: string) => properties.filter((property) => property.verdict === verdict).length;
  const errors = findings.filter(({ level }) => level === 'error').length;
  const parts = [
    count(judged('holds'), 'property holds', 'properties hold'),
    count(judged('fails'), 'property fails', 'properties fail'),
    count(judged('undecided'), 'is undecided', 'are undecided'),
    plural(errors, 'error'),
    plural(findings.length - errors, 'warning'),
    count(
      models.filter(({ complete }) => !complete).length,
      'machine not fully explored',
      'machines not fully explored',
    ),
    count(skipped.length, 'file could not be read', 'files could not be read'),
  ];
  return `${plural(models.length, 'machine')} checked: ${parts.filter(Boolean).join(', ')}.`;
}

export function reportText(report: Report, colour: boolean, isFolder: boolean): string {
  const texts = report.models.map((model) => modelText(model, colour, isFolder).split('\n'));
  // In a folder the clean machines, which take one line each, come first, so that the findings are the last thing on the screen.
  const blocks = [spaced(texts.toSorted((a, b) => Number(a.length > 1) - Number(b.length > 1))).join('\n')];
  if (isFolder || report.models.length !== 1) blocks.push(summaryLine(report));
  if (isFolder)
    blocks.push(
      palette(colour).dim(
        'Nothing was run, so every guard was tried both ways. Check an XState 5 file by name to have them evaluated.',
      ),
    );
  return `${blocks.join('\n\n')}\n`;
}
