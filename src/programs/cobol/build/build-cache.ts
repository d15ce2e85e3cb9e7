import { createHash } from 'node:crypto';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import { messageOf, UserError } from '../../../base/errors/index.ts';
import { COBOL_BUILD_GRACE_MS, KEPT_COBOL_BUILDS } from '../../../base/limits/index.ts';
import { cobc, compile, link, RECIPE } from './cobc.ts';
import type { CompilationUnit } from './unit.ts';

export interface CobolModule {
  readonly unit: CompilationUnit;
  /** The path of its shared library. */
  readonly path: string;
}

type Builder = (workFolder: string, name: string) => Promise<void>;

const COMPILER_FOLDER = /^[\da-f]{16}$/;

/** What cobc has made, named by content so that systems can share it. It can be deleted while none is running. */
export class BuildCache {
  readonly #root: string;
  readonly #regionSource: string;
  readonly #building = new Map<string, Promise<void>>();
  readonly #marked = new Set<string>();
  #folder: Promise<string> | undefined;

  constructor(root: string, regionSource: string) {
    this.#root = resolve(root);
    this.#regionSource = regionSource;
  }

  /** The path of the program that regions run. */
  region(): Promise<string> {
    return this.#cached('region', (folder, name) => {
      cpSync(this.#regionSource, folder, { recursive: true });
      const sources = readdirSync(folder).filter((file) => file.endsWith('.c'));
      return link(['-x', '-O', '-o', name, ...sources], folder);
    });
  }

  async module(unit: CompilationUnit): Promise<CobolModule> {
    const path = await this.#cached(unit.name.replace('.cob', '.so'), (folder, name) => compile(unit, folder, name));
    return { unit, path };
  }

  /** The path of the file `name`, which is built if the cache lacks it. */
  async #cached(name: string, build: Builder): Promise<string> {
    this.#folder ??= this.#folderForCompiler();
    const folder = await this.#folder.catch((error) => {
      this.#folder = undefined;
      throw error;
    });
    const path = join(folder, name);
    if (!this.#marked.has(name)) markUsed(path);
    this.#marked.add(name);
    if (existsSync(path)) return path;
    const building =
      this.#building.get(name) ?? buildAtomically(folder, name, build).finally(() => this.#building.delete(name));
    this.#building.set(name, building);
    await building;
    pruneCache(this.#root);
    return path;
  }

  /** Another GnuCOBOL, or another version of imslab, starts afresh. */
  async #folderForCompiler(): Promise<string> {
    const hash = createHash('sha256').update(RECIPE + (await cobc(['--version'])).output);
    const sources = readdirSync(this.#regionSource).sort();
    for (const file of sources) hash.update(readFileSync(join(this.#regionSource, file)));
    return join(this.#root, hash.digest('hex').slice(0, 16));
  }
}

/** A file appears under its name only when it is whole. */
async function buildAtomically(folder: string, name: string, build: Builder): Promise<void> {
  const workFolder = newWorkFolder(folder);
  try {
    await build(workFolder, name);
    renameSync(join(workFolder, name), join(folder, name));
  } finally {
    rmSync(workFolder, { recursive: true, force: true });
  }
}

function newWorkFolder(folder: string): string {
  try {
    mkdirSync(folder, { recursive: true });
    return mkdtempSync(join(folder, 'work-'));
  } catch (error) {
    throw new UserError(`Cannot keep compiled programs in ${folder}: ${messageOf(error)}`);
  }
}

function markUsed(path: string): void {
  try {
    utimesSync(path, new Date(), new Date());
  } catch {
    // A cache that cannot be written is not pruned either.
  }
}

/** Deletes the builds that have gone unused for longest, those of other compilers among them. */
export function pruneCache(root: string): void {
  try {
    const builds = readdirSync(root)
      .filter((name) => COMPILER_FOLDER.test(name))
      .flatMap((folder) => readdirSync(join(root, folder)).map((name) => join(root, folder, name)));
    if (builds.length <= KEPT_COBOL_BUILDS) return;
    const latestFirst = builds.map((path) => ({ path, used: statSync(path).mtimeMs })).sort((a, b) => b.used - a.used);
    for (const { path, used } of latestFirst.slice(KEPT_COBOL_BUILDS)) {
      if (Date.now() - used > COBOL_BUILD_GRACE_MS) rmSync(path, { recursive: true, force: true });
    }
  } catch {
    // Another system is at work in the cache. The next run that compiles prunes it.
  }
}
