// What is wrong between a chart and the project that uses it.
import path from 'node:path';
import type { Remark } from '../../../src/automaton/facts.js';
import { cached, once } from '../../../src/automaton/lazy.js';
import type { Model } from '../../../src/automaton/model.js';
import type { Source } from '../../../src/automaton/source.js';
import { nearest } from '../../../src/automaton/suggest.js';
import { placeOf, sourceTextOf } from '../../../src/code/ir/syntax.js';
import { sourceOf, spelling } from '../../../src/code/project/index.js';
import { specifiersIn } from '../../../src/code/project/modules.js';
import { matchesDescriptor } from '../chart/internals.js';
import { field, keyOf, type Written, type WrittenMachine } from '../source/read/written.js';
import { eventTypesIn, propertyOf, typeOf } from './declared.js';
import { implementedBy, Outline, type Role, TABLES } from './outline.js';
import { ProjectUses, type Use } from './reader.js';

const configOf = (machine: WrittenMachine) => machine.config.value().node;
const textAround = (machine: WrittenMachine) => sourceTextOf(configOf(machine)).text;
const optionsOf = (machine: WrittenMachine): Written[] => machine.options.map((options) => options.value());

function isWrittenAt(machine: WrittenMachine, { file, line, column }: Source): boolean {
  const place = placeOf(configOf(machine));
  return place?.file === file && place.line === line && place.column === column;
}

const timesQuoted = (text: string, word: string) => text.split(/['"`]/).filter((part) => part === word).length;

const USES_A_MACHINE =
  /\b(createActor\w*|interpret|provide|with(Config|Context)|use\w*(Machine|Actor\w*|Interpret))\b|From(Logic)?</;

/** Quick tests that spare reading the project, and for a running machine the loading of TypeScript. */
function mayBeUsed(name: string, file: string, texts: ReadonlyMap<string, string>): boolean {
  const imported = `/${path.parse(file).name}`;
  const importedNames = (text: string) =>
    (text.match(/import[^;'"]*from|\{[^{}]*\} *= *require/g) ?? []).flatMap((clause) => clause.split(/[^\w$]+/));
  const mayImport = (text: string) =>
    importedNames(text).includes(name) ||
    specifiersIn(text).some((each) => each.replace(/\.[jt]sx?$/, '').endsWith(imported));
  return [...texts].some(([own, text]) => USES_A_MACHINE.test(text) && (own === path.resolve(file) || mayImport(text)));
}

function mayOnlyDeclare(text = ''): boolean {
  const declared = Array.from(text.matchAll(/\btype: *['"]([^'"]+)/g), ([, type]) => type!);
  return /\bevents\b/.test(text) && declared.some((type) => text.split(type).length === 2);
}

/** The project's code is read once, when a chart first asks. */
export class ProjectReview {
  private readonly uses = once(() => new ProjectUses(this.texts()));
  private readonly outlines = new Map<WrittenMachine, Outline>();

  /** Code that serves several machines need suit only one of them. */
  private readonly misuses = once(() => {
    const byPlace = new Map<unknown, { use: Use; remark: Remark | undefined }[]>();
    for (const use of this.uses().all()) cached(byPlace, use.at, () => []).push({ use, remark: this.remarkOn(use) });
    return [...byPlace.values()].flatMap((here) =>
      here.filter(({ use, remark }) =>
        here.every(({ use: other }) => {
          const isAnother = configOf(other.machine) !== configOf(use.machine);
          return remark && (!isAnother || this.remarkOn({ ...use, machine: other.machine }));
        }),
      ),
    );
  });

  constructor(
    /** The source files of the project, each with its text. */
    private readonly texts: () => ReadonlyMap<string, string>,
  ) {}

  remarksOn({ name, file, config }: Model): Remark[] {
    if (!config || file === undefined) return [];
    const isUsed = mayBeUsed(name, file, this.texts());
    const place = (isUsed || !config.isRun || mayOnlyDeclare(this.texts().get(path.resolve(file)))) && config.locate();
    if (!place) return [];
    const made = [...new Set([place.file, file])].flatMap((each) => this.uses().machinesOf(each));
    const machines = made.filter((machine) => isWrittenAt(machine, place));
    const misuses = isUsed ? this.misuses().filter(({ use }) => isWrittenAt(use.machine, place)) : [];
    return [
      ...misuses.map(({ remark }) => remark!),
      ...machines.flatMap((machine) => this.onlyDeclared(machine, name)),
      // A running machine has shown what it has.
      ...(config.isRun || machines.length === 0 ? [] : this.notProvided(machines, place)),
    ];
  }

  private outlineOf(machine: WrittenMachine): Outline {
    return cached(this.outlines, machine, () => new Outline(machine));
  }

  /** The events that are handled, where this one surely is not. */
  private handledBeside(machine: WrittenMachine, event: string): string[] | undefined {
    const descriptors = this.outlineOf(machine).descriptors();
    const isHandled = descriptors?.some((descriptor) => matchesDescriptor(event, descriptor));
    return isHandled || /^(xstate|done|error)\./.test(event) ? undefined : descriptors;
  }

  private remarkOn(use: Use): Remark | undefined {
    const { machine } = use;
    const outline = this.outlineOf(machine);
    const locate = () => placeOf(use.at);
    if (use.how === 'send') {
      const handled = this.handledBeside(machine, use.event);
      const comparisons = textAround(machine).match(/[=!]== *['"`][^'"`]+|case +['"`][^'"`]+/g) ?? [];
      const mayBeRead = outline.hasAlways() && comparisons.some((text) => text.endsWith(use.event));
      if (!handled || mayBeRead) return undefined;
      return { kind: 'unhandled-event', subject: use.event, isSent: true, meant: nearest(use.event, handled), locate };
    }
    if (use.how === 'hasTag') {
      const [tag, tags] = [keyOf(use.question), outline.tags()];
      if (tag === undefined || !tags || tags.includes(tag)) return undefined;
      return { kind: 'unknown-state', subject: tag, isTag: true, meant: nearest(tag, tags), locate };
    }
    const missing = outline.missingIn(use.question);
    const meant = missing && nearest(missing.key, missing.choices);
    return missing && { kind: 'unknown-state', subject: missing.path.join('.'), isTag: false, meant, locate };
  }

  /** An event that the chart's file mentions again may be there to type what it sends, or what a guard reads. */
  private onlyDeclared(machine: WrittenMachine, name: string): Remark[] {
    const holders = [machine.config.value(), ...optionsOf(machine)];
    const types = holders.flatMap((holder) => field(holder, 'types') ?? field(holder, 'schema') ?? []);
    const typed = (at: Parameters<ProjectUses['typedNode']>[0]) => typeOf(this.uses().typedNode(at));
    const literals = types.flatMap(({ at, value }) => {
      const events = field(value(), 'events');
      return eventTypesIn(events ? typed(events.at) : propertyOf(typed(at), 'events'));
    });
    const text = textAround(machine);
    const others = [...this.texts().values()].filter((other) => other !== text);
    // Where the project uses the machine and sends no such event to anything, the declaration is only left over.
    const mayBeSent = (event: string) =>
      !others.some((other) => other.includes(name)) ||
      others.some((other) => other.includes('send') && timesQuoted(other, event) > 0);
    return literals.flatMap((literal): Remark | [] => {
      const event = spelling(literal)!;
      const isHere = literal.getSourceFile().getFullText() === text;
      if (!this.handledBeside(machine, event) || timesQuoted(text, event) > Number(isHere) || !mayBeSent(event))
        return [];
      return {
        kind: 'unhandled-event',
        subject: event,
        isSent: false,
        meant: undefined,
        locate: () => sourceOf(literal),
      };
    });
  }

  private notProvided(machines: readonly WrittenMachine[], place: Source): Remark[] {
    const own = machines.flatMap(optionsOf);
    const lacks = (options: readonly Written[], role: Role, name: string) =>
      implementedBy(options, role)?.includes(name) === false;
    const missing = this.outlineOf(machines[0]!)
      .names()
      .filter(({ role, name }) => lacks(own, role, name));
    if (missing.length === 0) return [];
    const provisions = this.uses()
      .provisions()
      .filter(({ machine }) => isWrittenAt(machine, place));
    const all = [...own, ...provisions.flatMap(({ options }) => options)];
    // A chart with no code at all, that the project never starts, is there for others to complete.
    const hasCode = (Object.keys(TABLES) as Role[]).some((role) => implementedBy(all, role)?.length);
    return missing
      .filter(({ role, name }) => (hasCode || provisions.length > 0) && lacks(all, role, name))
      .filter(({ name }) => !this.uses().isLooselyProvided(name))
      .map(({ role, name, at }) => ({
        kind: 'missing-implementation',
        subject: name,
        of: role,
        meant: nearest(
          name,
          implementedBy(all, role)!.filter(
            (each) =>
              !this.outlineOf(machines[0]!)
                .names()
                .some((used) => used.name === each),
          ),
        ),
        locate: () => placeOf(at),
      }));
  }
}
