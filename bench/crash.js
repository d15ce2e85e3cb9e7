// Usage: node bench/crash.js [--rounds N] [--seed N]
// Kills a busy system with SIGKILL again and again, and audits its data after each kill.
import { fileURLToPath, pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { buildSync } from 'esbuild';

const options = { rounds: { type: 'string', default: '1000' }, seed: { type: 'string', default: '1' } };
const { values } = parseArgs({ options });
const [rounds, seed] = [Number(values.rounds), Number(values.seed)];
if (!(Number.isInteger(rounds) && rounds > 0 && Number.isInteger(seed))) {
  console.error('--rounds and --seed take whole numbers.');
  process.exit(2);
}

const [harness, outfile] = [
  '../test/operations/recovery/crash/harness.ts',
  '../node_modules/.cache/imslab-bench/crash.mjs',
].map((path) => fileURLToPath(new URL(path, import.meta.url)));
buildSync({ entryPoints: [harness], outfile, bundle: true, format: 'esm', platform: 'node', packages: 'external' });
const { crashRounds } = await import(pathToFileURL(outfile).href);

const showProgress = (soFar) => soFar.rounds % 25 === 0 && console.error(JSON.stringify(soFar));
const result = await crashRounds(rounds, seed, showProgress);
console.log(JSON.stringify(result, undefined, 2));
process.exitCode = result.faults.length > 0 ? 1 : 0;
