import { createHash } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { messageOf, UserError } from '../../../base/errors/user-error.ts';
import { cobc, link } from './cobc.ts';
import { compile, RECIPE } from './compile.ts';
import { markUsed, pruneCache } from './prune-cache.ts';
import type { Unit } from './unit.ts';

/** A compiled program. */
export interface Module {
  readonly unit: Unit;
  /** Of its shared library. */
  readonly path: string;
}

type Builder = (workFolder: string, name: string) => Promise<void>;

/**
 * What cobc has made, by content, so that any number of systems can share it. It can be deleted while none is running.
 */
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
    return this.#made('region', (folder, name) => {
      cpSync(this.#regionSource, folder, { recursive: true });
      const sources = readdirSync(folder).filter((file) => file.endsWith('.c'));
      return link(['-x', '-O', '-o', name, ...sources], folder);
    });
  }

  async module(unit: Unit): Promise<Module> {
    return {
      unit,
      path: await this.#made(unit.name.replace('.cob', '.so'), (folder, name) => compile(unit, folder, name)),
    };
  }

  async #made(name: string, build: Builder): Promise<string> {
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
      this.#building.get(name) ?? buildAside(folder, name, build).finally(() => this.#building.delete(name));
    this.#building.set(name, building);
    await building;
    pruneCache(this.#root);
    return path;
  }

  /** Another GnuCOBOL, or another version of imslab, starts afresh. */
  async #folderForCompiler(): Promise<string> {
    const hash = createHash('sha256').update(RECIPE + (await cobc(['--version'])).output);
    for (const file of readdirSync(this.#regionSource).sort())
      hash.update(readFileSync(join(this.#regionSource, file)));
    return join(this.#root, hash.digest('hex').slice(0, 16));
  }
}

/** A file appears under its name only when it is whole. */
async function buildAside(folder: string, name: string, build: Builder): Promise<void> {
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
