import { plural, shorten } from '../automaton/words.js';
import type { Scenario } from '../trace/scenario.js';
import { findingsCount } from './outcome.js';
import { PrintedScenarios } from './printed-scenarios.js';
import { scenarioLines } from './scenario-text.js';
import { inert, type Palette, palette, showSource, widthOf } from './terminal-text.js';
import type { Finding, ModelReport, PropertyReport, Report } from './types.js';
import { DEFAULT_WIDTH, wrapText } from './wrap.js';

const MOST_UNKNOWNS = 12;
const LONGEST_OWNER = 60;
const ERRORS_DO_NOT_COUNT =
  'With properties, an error among the findings does not fail the check. --fail-on error, or the option failOn, makes it.';

const indent = (lines: readonly string[]) => lines.map((line) => line && `  ${line}`);
const joinCells = (...cells: (string | false | undefined)[]) => cells.filter(Boolean).join('  ');

/** The text of one machine, as far as it has been written. Without one, a verdict or finding stands by itself. */
interface Sheet {
  width: number;
  printed?: PrintedScenarios;
}

const ALONE: Sheet = { width: DEFAULT_WIDTH };

/** `owner` is what a later scenario calls this one. */
function scenarioBlock(scenario: Scenario, paint: Palette, sheet: Sheet, owner: string, heading?: string): string[] {
  const layout = { width: sheet.width - 2, known: sheet.printed?.add(scenario, `for ${owner} above`) };
  const summary = scenario.summary ? ['', inert(scenario.summary)] : [];
  return ['', ...(heading ? [paint.dim(inert(heading))] : []), ...scenarioLines(scenario, paint, layout), ...summary];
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

export function propertyLines(property: PropertyReport, paint: Palette, sheet = ALONE): string[] {
  const { name, formula, verdict, notes, scenarios } = property;
  const mark = { holds: paint.green('✔'), fails: paint.red('✘'), undecided: paint.yellow('?') }[verdict];
  const remarks = remarksOn(property);
  const headingOf = (scenario: Scenario, i: number) => {
    if (scenario.formula) return `${scenario.formula} ${scenario.kind === 'witness' ? 'holds' : 'fails'}:`;
    return scenarios.length > 1 ? `Scenario ${i + 1} of ${scenarios.length}:` : undefined;
  };
  const ownerOf = (i: number) =>
    `${scenarios.length > 1 ? `scenario ${i + 1} of ` : ''}"${shorten(name, LONGEST_OWNER)}"`;
  const blocks = scenarios.flatMap((each, i) => scenarioBlock(each, paint, sheet, ownerOf(i), headingOf(each, i)));
  const written = name === formula ? '' : `    ${paint.dim(inert(formula))}`;
  const headWith = (beside: string) =>
    joinCells(
      `${mark} ${paint.bold(inert(name))}${beside}`,
      remarks.length > 0 && paint.yellow(`(${remarks.join(', ')})`),
    );
  const head = written && widthOf(headWith(written)) > sheet.width ? [headWith(''), written] : [headWith(written)];
  return [...head, ...indent([...blocks, ...notes.map(inert)])];
}

export function findingLines(finding: Finding, paint: Palette, sheet = ALONE): string[] {
  const { kind, level, subject, message, source, scenario, assumed } = finding;
  const mark = level === 'error' ? paint.red('✘ error') : paint.yellow('! warning');
  const head = joinCells(
    `${mark} ${paint.bold(kind)}`,
    assumed && paint.yellow('(assumed)'),
    paint.dim(showSource(source)),
  );
  // That a state can be reached is no news: these two are about how it is written.
  const isTelling =
    scenario && scenario.steps.length > 0 && kind !== 'unhandled-rejection' && kind !== 'missing-implementation';
  const owner = `the ${kind}${subject && ` "${shorten(subject, LONGEST_OWNER)}"`}`;
  return [head, ...indent([inert(message), ...(isTelling ? scenarioBlock(scenario, paint, sheet, owner) : [])])];
}

/** The states inside an unreachable state go without saying. */
export function worthShowing(findings: readonly Finding[]): Finding[] {
  const unreachable = new Set(
    findings.filter(({ kind }) => kind === 'unreachable-state').map(({ subject }) => subject),
  );
  return findings.filter(
    ({ kind, subject }) =>
      kind !== 'unreachable-state' || !subject.includes('.') || !unreachable.has(subject.replace(/\.[^.]*$/, '')),
  );
}

export function caveatBlocks(
  { unknowns, assumptions }: Pick<ModelReport, 'unknowns' | 'assumptions'>,
  { dim }: Palette,
): string[][] {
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

export function factsOf(model: ModelReport, brief = false): string {
  const { states, kripkeStates, scheme, engine, guards, kind, complete, unknowns } = model;
  const hasMemory = kind === 'xstate' || kind === 'hand-written';
  const leftGuardsFree = !brief && guards === 'free' && unknowns.length > 0;
  const facts = [
    plural(states, 'state') + (complete ? '' : ' so far'),
    scheme !== 'step' && `scheme ${scheme}`,
    kripkeStates !== undefined && plural(kripkeStates, 'node'),
    hasMemory && (leftGuardsFree || scheme !== 'step') && `guards ${guards}`,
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

/** What to call each machine. Where several share a name, as with `machine`, it is their file that tells them apart. */
export function titlesOf(models: readonly ModelReport[]): { title: string; file: string | undefined }[] {
  return models.map(({ name, file }) => {
    if (file === undefined || !models.some((other) => other.name === name && other.file !== file))
      return { title: name, file };
    const isAlone = models.every((other) => other.file !== file || other.name === name);
    return { title: isAlone ? file : `${file}#${name}`, file: undefined };
  });
}

interface ModelTextOptions {
  /** Leave what is unknown or taken for granted to the JSON report, unless a property rests on it. */
  brief?: boolean;
  width?: number;
  heading?: ReturnType<typeof titlesOf>[number] | undefined;
}

/** A machine's lines, before they are wrapped. */
function modelLines(model: ModelReport, paint: Palette, options: ModelTextOptions): string[] {
  const { brief = false, width = DEFAULT_WIDTH, heading: { title, file } = titlesOf([model])[0]! } = options;
  const sheet = { width, printed: new PrintedScenarios() };
  const { properties, findings, complete, notices } = model;
  const verdicts = [
    ...properties.map((each) => propertyLines(each, paint, sheet)),
    ...worthShowing(findings).map((each) => findingLines(each, paint, sheet)),
  ];
  if (properties.length === 0 && !complete)
    verdicts.push([`${paint.yellow('?')} Not every state was explored, so there may be more to find.`]);
  else if (verdicts.length === 0)
    verdicts.push([
      `${paint.green('✔')} The built-in checks found nothing${model.suppressed ? ' that is not suppressed' : ''}.`,
    ]);
  if (!findingsCount(model) && findings.some(({ level }) => level === 'error'))
    verdicts.push([paint.yellow(ERRORS_DO_NOT_COUNT)]);
  const headline = joinCells(paint.bold(inert(title)), file && paint.dim(inert(file)), factsOf(model, brief));
  if (brief && complete && properties.length + findings.length + notices.length === 0)
    return [`${paint.green('✔')} ${headline}`];
  const head = [headline, ...indent(notices.map((each) => paint.yellow(inert(each))))];
  const caveats = brief && properties.length === 0 ? [] : caveatBlocks(model, paint);
  return [...head, ...(brief ? [] : ['']), ...spaced([...verdicts, ...caveats])];
}

export function modelText(model: ModelReport, colour: boolean, width = DEFAULT_WIDTH): string {
  return wrapText(modelLines(model, palette(colour), { width }).join('\n'), width);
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
    count(models.flatMap(({ suppressed = [] }) => worthShowing(suppressed)).length, 'suppressed', 'suppressed'),
    count(
      models.filter(({ complete }) => !complete).length,
      'machine not fully explored',
      'machines not fully explored',
    ),
    count(skipped.length, 'file could not be read', 'files could not be read'),
  ];
  return `${plural(models.length, 'machine')} checked: ${parts.filter(Boolean).join(', ')}.`;
}

const FREE_GUARDS =
  'Guards were tried both ways. What is marked "assumed" happens only if they can turn out as its steps show in brackets.';

export function reportText(report: Report, colour: boolean, isFolder: boolean, width = DEFAULT_WIDTH): string {
  const [paint, headings] = [palette(colour), titlesOf(report.models)];
  const texts = report.models.map((model, i) =>
    modelLines(model, paint, { brief: isFolder, width, heading: headings[i] }),
  );
  // In a folder the clean machines, which take one line each, come first, so that the findings are the last thing on the screen.
  const blocks = [spaced(texts.toSorted((a, b) => Number(a.length > 1) - Number(b.length > 1))).join('\n')];
  if (isFolder || report.models.length !== 1) blocks.push(summaryLine(report));
  const restsOnGuards = ({ guards, findings, properties }: ModelReport) =>
    guards === 'free' && [...findings, ...properties].some(({ assumed }) => assumed);
  if (isFolder && report.models.some(restsOnGuards)) blocks.push(paint.dim(FREE_GUARDS));
  return `${wrapText(blocks.join('\n\n'), width)}\n`;
}
