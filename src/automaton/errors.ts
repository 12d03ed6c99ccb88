import type { Source } from './source.js';

export type ErrorCode =
  'bad-formula' | 'unknown-name' | 'bad-model' | 'bad-option' | 'bad-file' | 'no-machine' | 'too-large' | 'unsupported';

interface Details {
  source?: Source | undefined;
  /** What to do about it. */
  hint?: string | undefined;
  /** The offending text, with a caret under the place on a second line. */
  excerpt?: string | undefined;
  cause?: unknown;
}

/** Bad input. A property that fails is a value in the report, never an error. */
export class KripkitError extends Error {
  override readonly name = 'KripkitError';
  readonly code: ErrorCode;
  readonly source: Source | undefined;
  readonly hint: string | undefined;
  readonly excerpt: string | undefined;

  constructor(code: ErrorCode, message: string, { source, hint, excerpt, cause }: Details = {}) {
    super(message, cause === undefined ? undefined : { cause });
    this.code = code;
    this.source = source;
    this.hint = hint;
    this.excerpt = excerpt;
  }
}

export function messageOf(thrown: unknown): string {
  if (thrown instanceof Error) return thrown.message;
  try {
    return String(thrown);
  } catch {
    return 'a value that cannot be printed';
  }
}
