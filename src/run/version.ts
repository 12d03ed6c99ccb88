import { createRequire } from 'node:module';

export const ownVersion = (): string => createRequire(import.meta.url)('kripkit/package.json').version;
