// Writes schema/model.json from the schemas that validate model files. Run it after changing them.
import { writeFileSync } from 'node:fs';
import { createJiti } from 'jiti';
import * as z from 'zod';

const { modelSchemas } = await createJiti(import.meta.url).import('../adapters/data/schema.ts');
const { mealy, network, kripke } = modelSchemas(z, 'publish');
const model = z.union([mealy, network, kripke]).meta({
  title: 'kripkit model',
  description: 'A Mealy automaton, a network of them, or a Kripke structure.',
});

const schema = z.toJSONSchema(model, { io: 'input', target: 'draft-7' });
writeFileSync(process.argv[2] ?? 'schema/model.json', `${JSON.stringify(schema, null, 2)}\n`);
