import { statSync } from 'node:fs';

const ENDINGS = ['.ts', '.tsx', '.js', '.jsx', '.mts', '.mjs', '.cts', '.cjs', '.json'];
/** What TypeScript lets an import of a compiled file stand for. */
const SOURCES: Record<string, string[]> = {
  js: ['.ts', '.tsx', '.js', '.jsx'],
  jsx: ['.tsx'],
  mjs: ['.mts'],
  cjs: ['.cts'],
};

/** A component of Vue or Svelte, of which only the scripts are read. */
export const isComponent = (file: string): boolean => /\.(vue|svelte)$/i.test(file);

export const isScript = (file: string): boolean => /\.([cm]?[jt]s|[jt]sx)$/i.test(file) || isComponent(file);

function isFile(file: string): boolean {
  try {
    return statSync(file, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    return false;
  }
}

/** The source file that a path in an import stands for, with its ending or its `index` left out. */
export function sourceFileAt(place: string): string | undefined {
  const [, stem, ending = ''] = /^(.*)\.(jsx?|[cm]js)$/.exec(place) ?? [];
  return [
    ...(SOURCES[ending] ?? []).map((one) => stem + one),
    ...(isScript(place) || place.endsWith('.json') ? [place] : []),
    ...ENDINGS.map((one) => place + one),
    ...ENDINGS.map((one) => `${place}/index${one}`),
  ].find(isFile);
}
