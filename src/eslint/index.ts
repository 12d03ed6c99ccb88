// A plugin for ESLint's flat config. It has types of its own, since ESLint need not be installed.
import { LEVELS } from '../engines/options.js';
import type { Level } from '../findings/kind.js';
import { ownVersion } from '../run/version.js';
import { lint } from './lint.js';

interface RuleContext {
  filename: string;
  physicalFilename: string;
  options: unknown[];
  sourceCode: { text: string; lines: string[] };
  report(problem: { messageId: string; data: Record<string, string>; loc: { start: Position; end: Position } }): void;
}

type Position = { line: number; column: number };

/** The word, or the quoted key, that starts at a place. */
const TOKEN = /^(?:[\p{L}\p{N}_$]+|'[^']*'|"[^"]*"|.?)/u;

const check = {
  meta: {
    type: 'problem' as const,
    docs: { description: "Report what kripkit finds in a file's state machines, without running them" },
    schema: [{ type: 'object' as const, properties: { level: { enum: [...LEVELS] } }, additionalProperties: false }],
    messages: { problem: '{{text}}' },
  },
  create: (context: RuleContext) => ({
    Program(): void {
      // A block that a processor cut out of Markdown has no imports to follow, and no lines of its own.
      if (context.filename !== context.physicalFilename) return;
      const { text, lines } = context.sourceCode;
      const [{ level: least = 'warning' } = {}] = context.options as { level?: Level }[];
      for (const { level, message, line, column } of lint(context.filename, text)) {
        if (level === 'warning' && least === 'error') continue;
        const start = { line, column: column - 1 };
        const end = { line, column: start.column + TOKEN.exec(lines[line - 1]?.slice(start.column) ?? '')![0].length };
        context.report({ messageId: 'problem', data: { text: message }, loc: { start, end } });
      }
    },
  }),
};

export const meta = { name: 'kripkit', version: ownVersion() };
export const rules = { check };

const recommended = {
  name: 'kripkit/recommended',
  plugins: {} as Record<string, object>,
  rules: { 'kripkit/check': 'warn' as const },
};

/** A rule has one severity for all that it reports, and most findings are warnings. */
export const configs = { recommended };

const plugin = { meta, rules, configs };
recommended.plugins.kripkit = plugin;

export default plugin;
// What `require` gives, so that both ways of loading name one plugin.
export { plugin as 'module.exports' };
