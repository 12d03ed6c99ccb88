// The scripts of a Vue or Svelte component, as one module in which every line is where it is in the file.

const COMMENT_OR_SCRIPT = /<!--[\s\S]*?-->|(<script\b(?:"[^"]*"|'[^']*'|[^>"'])*>)([\s\S]*?)<\/script\s*>/dgi;
/** A property of a Svelte component, whose value here is only a default. */
const PROPERTY = /\bexport\s+let\s+[\w$]+(?:[ \t]*:(?:[^=;\n]|=>)+)?[ \t]*(=)?/g;
const VARIABLE = /\b(?:let|var)\s+([\w$]+)/g;

const blank = (text: string) => text.replace(/[^\r\n]/g, ' ');

export function scriptsOf(component: string, isSvelte: boolean): { text: string; hasJsx: boolean } {
  let [text, hasJsx] = ['', false];
  for (const { 1: tag, 2: code, indices } of component.matchAll(COMMENT_OR_SCRIPT)) {
    if (!tag || /\btype\s*=\s*["']?(?!module|text\/(java|type)script)\w/.test(tag)) continue;
    text += `${blank(component.slice(text.length, indices![2]![0] - 1))};${code}`;
    hasJsx ||= /\blang\s*=\s*["']?[jt]sx/.test(tag);
  }
  if (isSvelte)
    text = text.replace(PROPERTY, (head, given) => (given ? `${head} $given() ? $given() :` : `${head} = $given()`));
  // The template may assign any variable.
  const assignments = Array.from(text.matchAll(VARIABLE), ([, name]) => `${name} = $given();`);
  return { text: `${text}\n;() => { ${assignments.join(' ')} };`, hasJsx };
}
