// Writes schema/config.json. Run it after adding a key of the config, an option or a kind of finding.
import { writeFileSync } from 'node:fs';
import { createJiti } from 'jiti';

const entries = (names, value) => Object.fromEntries(names.map((name) => [name, value(name)]));

export function configSchema({ CONFIG_KEYS, FINDING_KINDS, LEVELS, RULES }) {
  const text = { type: 'string', pattern: '\\S' };
  const texts = { type: 'array', items: text };
  const closed = (properties) => ({ type: 'object', properties, additionalProperties: false });
  const levels = FINDING_KINDS.map(({ name, level, summary }) => [
    name,
    { description: `${summary}.`, enum: [...LEVELS, 'off'], default: level },
  ]);
  const options = entries(Object.keys(RULES), (name) => ({ description: `Takes ${RULES[name][1]}.` }));
  const types = {
    $schema: { type: 'string' },
    include: texts,
    exclude: texts,
    specs: texts,
    findings: closed(Object.fromEntries(levels)),
    failOn: { enum: LEVELS },
    baseline: text,
    machines: { type: 'object', additionalProperties: closed(options) },
  };
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'kripkit config',
    description: 'A kripkit.config.json. Paths and globs are relative to it.',
    allowComments: true,
    allowTrailingCommas: true,
    ...closed(entries(Object.keys(CONFIG_KEYS), (key) => ({ description: CONFIG_KEYS[key], ...types[key] }))),
  };
}

if (process.argv[1]?.endsWith('config-schema.mjs')) {
  const jiti = createJiti(import.meta.url);
  const sources = {};
  for (const name of ['run/config', 'findings/kinds/index', 'engines/options'])
    Object.assign(sources, await jiti.import(`../src/${name}.ts`));
  writeFileSync('schema/config.json', `${JSON.stringify(configSchema(sources), null, 2)}\n`);
}
