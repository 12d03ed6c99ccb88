// node bench/run.mjs [row...] prints the table of docs/performance.md. Each file in rows/ exports `rows`: a list of
// { name, model, target, measure }, where measure() gives { kripkit, against, result, met } or { skipped }.
// Targets that are missed are named under the table.
import { readdirSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { USES_CPU_TIME } from './measure.mjs';

const folder = new URL('./rows/', import.meta.url);
const files = readdirSync(folder).filter((file) => file.endsWith('.mjs'));
const rows = (await Promise.all(files.sort().map((file) => import(new URL(file, folder))))).flatMap(
  (file) => file.rows,
);

const wanted = process.argv.slice(2);
const wrong = wanted.find((name) => !rows.some((row) => row.name === name));
if (wrong) {
  console.error(`There is no row called ${wrong}. The rows are: ${rows.map(({ name }) => name).join(', ')}.`);
  process.exit(2);
}

const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);
const hardware = `${cpus()[0].model}, ${cpus().length} cores, ${Math.round(totalmem() / 2 ** 30)} GB`;
console.log(
  `Node ${process.versions.node} on ${hardware}. Times are ${USES_CPU_TIME ? 'processor' : 'elapsed'} time.\n`,
);
printRow('Row', 'Model', 'kripkit', 'Compared with', 'Result');
console.log('|---|---|---|---|---|');
const missed = [];
for (const { name, model, target, measure } of rows) {
  if (wanted.length > 0 && !wanted.includes(name)) continue;
  const { kripkit = '', against = '', result, met, skipped } = await measure();
  printRow(`\`${name}\``, model, kripkit, against, skipped ? `Skipped: ${skipped}` : result);
  if (target && !skipped && !met) missed.push(`${name} misses its target: ${target}.`);
}
if (missed.length > 0) console.log(`\n${missed.join('\n')}`);
