// What a module's text suggests. These tests decide whether to run it, so they can neither run it nor wait for a parser.

export const DATA_KINDS = ['mealy', 'network', 'kripke', 'x-machine'];

const IMPORTS_A_MAKER = /(?:from|require\()\s*['"](?:xstate|kripkit|@dagrejs\/graphlib)['"]|\bcreateMachine\s*[(<]/;
const NAMES_A_KIND = new RegExp(`\\bkind['"]?:\\s*['"](?:${DATA_KINDS.join('|')})['"]`);
const SPEC = /\bdefineSpec\s*[(<]|(?:export\s+default|module\.exports\s*=)\s*\{(?:[\s\S]{0,2000}?[\s,])?model\s*[:,}]/;
const COMPUTED_EXPORT =
  /export\s+default\s+(?!(?:async\s+)?function|(?:abstract\s+)?class)|export\s*[*{]|export\s+const\s+\w+[^=\n]*=\s*[\w.]+[(<]|module\.exports/;

export const looksLikeSpec = (text: string): boolean => SPEC.test(text);

/** Whether the module makes its model when it runs. Any other is first read as a hand-written machine. */
export const makesAModel = (text: string): boolean =>
  IMPORTS_A_MAKER.test(text) ||
  SPEC.test(text) ||
  (NAMES_A_KIND.test(text) && /\b(transitions|components)\b/.test(text));

export const mayExportAModel = (text: string): boolean => COMPUTED_EXPORT.test(text);

/** The machines that a module keeps to itself, other than those that it uses as children or builds others from. */
export function unexportedMachines(text: string): string[] {
  const usesOf = (name: string) => [
    `(?:src:|spawn\\w*\\(|actors:\\s*\\{[^}]*|export\\s+default|export\\s*\\{[^}]*)\\s*\\b${name}\\b`,
    `\\b${name}\\s*\\.(?:provide|createMachine|extend)\\(`,
  ];
  const names = [...text.matchAll(/^const (\w+) = (?:createMachine|setup)\(/gm)].map((match) => match[1]!);
  return names.filter((name) => !new RegExp(usesOf(name).join('|')).test(text));
}
