import { statSync } from 'node:fs';
import path from 'node:path';
import type { Node, Project, SourceFile, ts } from 'ts-morph';
import { KripkitError } from '../../automaton/errors.js';
import { cached, once } from '../../automaton/lazy.js';
import { displayPath, type Source } from '../../automaton/source.js';
import { readText } from '../../automaton/text-file.js';
import { scriptsOf } from './components.js';
import { isComponent } from './files.js';
import { isInstalled, ModuleResolver, specifiersIn } from './modules.js';
import { morph, sourceAt } from './syntax.js';

/** Readers recurse over the syntax tree, so a deeper one is refused. */
const MAX_SYNTAX_DEPTH = 500;

export interface Types {
  checker: ts.TypeChecker;
  /** Whether the project's types say where there may be `null` and `undefined`. */
  isStrict: boolean;
}

const workspaces = new WeakMap<Project, Workspace>();

export function workspaceOf(node: Node): Workspace {
  return workspaces.get(node.getProject())!;
}

function stampOf(file: string): string {
  try {
    const { mtimeMs, size } = statSync(file);
    return `${mtimeMs} ${size}`;
  } catch {
    return 'unreadable';
  }
}

function tooDeep(file: string, source?: Source): KripkitError {
  const message = `${displayPath(file)} is nested more than ${MAX_SYNTAX_DEPTH} levels deep.`;
  return new KripkitError('too-large', message, { source, hint: 'Move the inner parts into constants or functions.' });
}

function checkDepth(file: SourceFile): void {
  const visit = (node: ts.Node, depth: number): void => {
    if (depth > MAX_SYNTAX_DEPTH) throw tooDeep(file.getFilePath(), sourceAt(file, node.getStart()));
    node.forEachChild((child) => visit(child, depth + 1));
  };
  visit(file.compilerNode, 0);
}

function checkSyntax(file: SourceFile): void {
  // The public way to these diagnostics builds a whole program.
  const [first] = (file.compilerNode as { parseDiagnostics?: ts.DiagnosticWithLocation[] }).parseDiagnostics ?? [];
  if (!first) return;
  const source = sourceAt(file, first.start);
  const line = file.getFullText().split('\n')[source.line - 1] ?? '';
  const from = Math.max(0, source.column - 80);
  const before = line.slice(from, source.column - 1).replace(/[^\t]/g, ' ');
  const cause = morph().ts.flattenDiagnosticMessageText(first.messageText, ' ');
  throw new KripkitError('bad-file', `Syntax error in ${source.file}: ${cause}`, {
    source,
    excerpt: `${line.slice(from, from + 120)}\n${before}^`,
  });
}

/** The source files of one reading. A file is parsed when it is first asked for, and none is ever run. */
export class Workspace {
  private readonly modules = new ModuleResolver();
  private readonly files = new Map<string, SourceFile | KripkitError>();
  private readonly types = new Map<unknown, Types>();
  private readonly texts = new Map<string, { stamp: string; text: string }>();
  private readonly project = once(() => {
    const { Project, ts } = morph();
    const project = new Project({
      useInMemoryFileSystem: true,
      compilerOptions: { allowJs: true, strict: true, lib: [this.lib], types: [], jsx: ts.JsxEmit.Preserve },
      // The type checker, if it is used at all, sees the files that are open and no others.
      resolutionHost: () => ({
        resolveModuleNames: (specifiers, from) =>
          specifiers.map((specifier) => {
            const file = this.resolveImport(from, specifier);
            return file !== undefined && this.files.has(file) ? { resolvedFileName: file } : undefined;
          }),
      }),
    });
    workspaces.set(project, this);
    return project;
  });

  constructor(
    /** Names the modules that are never looked into, even where their source is in the project. */
    private readonly isLibrary: (specifier: string) => boolean = () => false,
    /** The built-in types that the type checker knows. It starts sooner with fewer. */
    private readonly lib = 'lib.es2022.d.ts',
  ) {}

  /** Throws a `KripkitError` if the file cannot be read, has a syntax error or is nested too deeply. */
  open(file: string): SourceFile {
    const absolute = path.resolve(file);
    const opened = cached(this.files, absolute, () => {
      try {
        return this.parse(absolute);
      } catch (error) {
        if (error instanceof KripkitError) return error;
        if (error instanceof RangeError) return tooDeep(file);
        throw error;
      }
    });
    if (opened instanceof KripkitError) throw opened;
    return opened;
  }

  /** The text of a file, the same each time. */
  textOf(file: string): string {
    return cached(this.texts, path.resolve(file), () => ({ stamp: stampOf(file), text: readText(file) })).text;
  }

  /** Whether a file has changed since it was read. */
  isStale(): boolean {
    return [...this.texts].some(([file, { stamp }]) => stampOf(file) !== stamp);
  }

  /** The project file that an import names. Installed packages, styles and the like have none. */
  resolveImport(from: string, specifier: string): string | undefined {
    return this.isLibrary(specifier) ? undefined : this.modules.resolve(from, specifier);
  }

  /** The project files that a file seems to import, re-export or require. It is not parsed. */
  importsOf(file: string): string[] {
    const from = path.resolve(file);
    const specifiers = specifiersIn(this.textOf(from)).filter((specifier) => !isInstalled(from, specifier));
    return [...new Set(specifiers.flatMap((specifier) => this.resolveImport(from, specifier) ?? []))];
  }

  /**
   * Starts a type checker that knows the files that are open now. One that followed every later file would have to
   * start again each time.
   */
  fixTypes(around: SourceFile): void {
    const { strict, strictNullChecks = strict } = this.modules.optionsFor(around.getFilePath());
    const files = new Set(this.files.values());
    const checker = this.project().getTypeChecker().compilerObject;
    const isStrict = strictNullChecks ?? !this.modules.hasConfig(around.getFilePath());
    for (const file of files) if (file === around || !this.types.has(file)) this.types.set(file, { checker, isStrict });
  }

  typesFor(file: SourceFile): Types | undefined {
    return this.types.get(file);
  }

  private parse(file: string): SourceFile {
    const { ScriptKind } = morph();
    const scripts = isComponent(file) ? scriptsOf(this.textOf(file), /svelte$/i.test(file)) : undefined;
    const options = scripts && { scriptKind: scripts.hasJsx ? ScriptKind.TSX : ScriptKind.TS };
    const parsed = this.project().createSourceFile(file, scripts?.text ?? this.textOf(file), options);
    checkDepth(parsed);
    checkSyntax(parsed);
    return parsed;
  }
}
