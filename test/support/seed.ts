import fc from 'fast-check';

// SEED=7 npm test tries other random models.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 1) });
