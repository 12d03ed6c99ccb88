import { KripkitError, messageOf } from './errors.js';

declare const WebAssembly: { Memory: new (pages: { initial: number }) => object };

/** Node reserves gigabytes of addresses for any WebAssembly memory, however small, and `ulimit -v` may forbid that. */
export async function startWebAssembly<T>(what: string, start: () => Promise<T>): Promise<T> {
  try {
    // The packages print their own failure, so the cheap way to fail comes first.
    new WebAssembly.Memory({ initial: 1 });
    return await start();
  } catch (cause) {
    throw new KripkitError(
      'unsupported',
      `${what} runs as WebAssembly, which cannot start here: ${messageOf(cause)}.`,
      {
        hint: 'If virtual memory is limited, raise "ulimit -v", or set NODE_OPTIONS=--disable-wasm-trap-handler.',
        cause,
      },
    );
  }
}
