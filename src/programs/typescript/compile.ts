import { relative, resolve } from 'node:path';
import type { BuildFailure } from 'esbuild';
import { Abend } from '../port/call-port.ts';

/** What z/OS gives when a program cannot be loaded. */
export const PROGRAM_NOT_LOADED = 'S806';

/** A program and all it imports but `imslab`, as one CommonJS module. */
export interface CompiledProgram {
  readonly file: string;
  readonly code: string;
  /** As JSON. */
  readonly sourceMap: string;
  /** The files that it was made from. */
  readonly sources: readonly string[];
  /** What the paths of `sourceMap` and `sources` are relative to. */
  readonly folder: string;
}

export async function compileTypeScript(file: string): Promise<CompiledProgram> {
  const { build } = await import('esbuild');
  const folder = resolve();
  try {
    const { outputFiles, metafile } = await build({
      absWorkingDir: folder,
      entryPoints: [file],
      outfile: 'program.js',
      write: false,
      metafile: true,
      bundle: true,
      external: ['imslab'],
      platform: 'node',
      format: 'cjs',
      target: 'node20',
      sourcemap: 'external',
      sourcesContent: false,
      // A tsconfig.json further up might map `imslab` to a second copy of it.
      tsconfigRaw: {},
      logLevel: 'silent',
    });
    const textOf = (ending: string): string => outputFiles.find(({ path }) => path.endsWith(ending))?.text ?? '';
    return { file, code: textOf('.js'), sourceMap: textOf('.map'), sources: Object.keys(metafile.inputs), folder };
  } catch (error) {
    const [first] = (error as Partial<BuildFailure>).errors ?? [];
    if (!first) throw error;
    const { location, text } = first;
    const place = location ? `${location.file}:${location.line}:${location.column + 1}` : relative('.', file);
    throw new Abend(PROGRAM_NOT_LOADED, `${place}: ${text}`);
  }
}
