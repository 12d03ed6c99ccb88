import fc from 'fast-check';
import { afterAll, vi } from 'vitest';

// SEED=7 npm test tries other random models.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 1), maxSkipsPerRun: 1000 });

// Test files share a process.
afterAll(() => void vi.restoreAllMocks());
