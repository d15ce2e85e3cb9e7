// Bundles src/ into dist/. One bundle starts far sooner than hundreds of modules, and the code behind a dynamic import
// runs only in the commands which need it.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

const outdir = process.argv[2] ?? 'dist';
const COMMON = { bundle: true, platform: 'node', target: 'node20', logLevel: 'warning' };
/** Native code, and packages that only some commands load. The command line's bundle holds all the others. */
const LOADED_APART = ['lmdb', 'esbuild', 'ink', 'react', 'acorn', 'acorn-walk', '@jridgewell/sourcemap-codec'];
/** The entry points of other processes and threads. */
const STARTED_APART = [
  ...['process-main', 'watchdog-main', 'instrument-main'].map((name) => `src/programs/typescript/${name}.ts`),
  'src/base/gen/compile-thread.ts',
];

const COMMAND = `#!/usr/bin/env node
import { createRequire } from 'node:module';

await createRequire(import.meta.url)('./launch.cjs').launch(import.meta.dirname, (name) => import(name));
`;

function buildLibrary() {
  const entryPoints = ['src/index.ts', ...STARTED_APART];
  const output = { outdir, entryNames: '[name]', splitting: true, format: 'esm' };
  return build({ ...COMMON, ...output, entryPoints, packages: 'external' });
}

/** The code that it uses has no need of `import.meta`, though other code in the same files has. */
function buildLauncher() {
  const output = { outfile: join(outdir, 'launch.cjs'), format: 'cjs', logOverride: { 'empty-import-meta': 'silent' } };
  return build({ ...COMMON, ...output, entryPoints: ['src/cli/launch.ts'] });
}

/**
 * One function, as src/cli/launch.ts expects it, since V8's compiled code can be kept for a script but not a module.
 */
async function buildCommandLine() {
  const { outputFiles, metafile } = await build({
    ...COMMON,
    entryPoints: ['src/cli/main.ts'],
    format: 'cjs',
    external: LOADED_APART,
    define: { 'import.meta.url': 'bundleUrl' },
    banner: { js: '(function (require, importPackage, bundleUrl, module) {' },
    footer: { js: 'return module.exports;\n})' },
    minifyWhitespace: true,
    metafile: true,
    write: false,
  });
  const code = outputFiles[0].text.replace(
    new RegExp(`\\bimport(?=\\("(?:node:\\w+|${LOADED_APART.join('|')})"\\))`, 'g'),
    'importPackage',
  );
  writeFileSync(join(outdir, 'main.cjs'), inAscii(code));
  writeFileSync(join(outdir, 'LICENSES.txt'), licencesOf(Object.keys(metafile.inputs)));
}

/** ASCII is read several times as fast. esbuild leaves other characters in comments and regular expressions. */
function inAscii(code) {
  return code.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

function licencesOf(inputs) {
  const folders = new Set(inputs.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
  const licenceIn = (folder) => readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  return [...folders].map((folder) => `${folder}\n\n${readFileSync(join(folder, licenceIn(folder)))}`).join('\n');
}

rmSync(outdir, { recursive: true, force: true });
await Promise.all([buildLibrary(), buildLauncher().then(buildCommandLine)]);
// Last, as scripts/setup.js takes it for the sign of a whole build.
writeFileSync(join(outdir, 'imslab.js'), COMMAND, { mode: 0o755 });
