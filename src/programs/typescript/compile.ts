// Compiles a program: esbuild bundles it, and instrument.ts adds the code that watches it.
import { once } from 'node:events';
import { dirname, relative, resolve, sep } from 'node:path';
import type { BuildFailure } from 'esbuild';
import { packagePath } from '../../base/files/index.ts';
import { Abend } from '../port/index.ts';
import type { CompiledProgram, Scripts } from './compiled-program.ts';
import type { Bundle } from './instrument.ts';

/** A larger bundle would hold the system's thread for longer than it takes to start a worker for it. */
const LARGE_BUNDLE_LENGTH = 60_000;

/** `file` is absolute. Rejects with S806 if the program does not compile. */
export async function compileTypeScript(file: string): Promise<CompiledProgram> {
  const { inputs, ...bundle } = await bundleOf(file);
  return { file, inputs, sources: bundle.sources, ...(await instrumented(bundle)) };
}

async function bundleOf(file: string): Promise<Bundle & Pick<CompiledProgram, 'inputs'>> {
  const { build } = await import('esbuild');
  const { outputFiles, metafile } = await build({
    absWorkingDir: resolve(),
    entryPoints: [file],
    outfile: 'program.js',
    write: false,
    metafile: true,
    bundle: true,
    // Named here, a bare `import 'node:process'` is kept, and so asks for a process of its own.
    external: ['imslab', 'node:*'],
    platform: 'node',
    format: 'cjs',
    target: 'node20',
    // A part of an optional chain cannot be wrapped in a call without changing what the chain skips.
    supported: { 'optional-chain': false },
    sourcemap: 'external',
    sourcesContent: false,
    // A tsconfig.json further up might map `imslab` to a second copy of it.
    tsconfigRaw: {},
    logLevel: 'silent',
  }).catch((error) => Promise.reject(compileError(file, error)));
  const textOf = (ending: string): string => outputFiles.find(({ path }) => path.endsWith(ending))?.text ?? '';
  const map: { sources: string[]; mappings: string } = JSON.parse(textOf('.map'));
  const sources = map.sources.map((source) => resolve(source));
  return {
    code: textOf('.js'),
    mappings: map.mappings,
    sources,
    isPackage: sources.map((source) => relative(dirname(file), source).split(sep).includes('node_modules')),
    inputs: Object.keys(metafile.inputs).map((input) => resolve(input)),
  };
}

function compileError(file: string, error: Partial<BuildFailure>): unknown {
  const [first] = error.errors ?? [];
  if (!first) return error;
  const { location, text } = first;
  const place = location ? `${location.file}:${location.line}:${location.column + 1}` : relative('.', file);
  return new Abend('S806', `${place}: ${text}`);
}

async function instrumented(bundle: Bundle): Promise<Scripts> {
  if (bundle.code.length < LARGE_BUNDLE_LENGTH) return (await import('./instrument.ts')).instrument(bundle);
  const { Worker } = await import('node:worker_threads');
  const worker = new Worker(packagePath('dist', 'instrument-main.js'), { workerData: bundle, execArgv: [] });
  const [scripts] = await once(worker, 'message');
  return scripts;
}
