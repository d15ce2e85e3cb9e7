// Runs GnuCOBOL's compiler, cobc.
import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '../../../base/errors/index.ts';
import { words } from '../../../base/text/index.ts';
import { COBC_MISSING } from '../language.ts';
import type { CompilationUnit } from './unit.ts';

const DIALECT = [
  '-std=ibm',
  // That of Enterprise COBOL keeps more digits in intermediate results than OS/VS COBOL's did.
  '-fno-arithmetic-osvs',
  // An item after OCCURS DEPENDING ON follows the last occurrence in use.
  '-fodoslide',
  '-fmove-figurative-space-to-numeric=ok',
  '-fno-filename-mapping',
  '-fsource-location',
  '-fec=data-incompatible',
  '-fstack-check',
  '-w',
];

/** GnuCOBOL's routines for which the region, in cobol/, has its own. */
const REPLACED = [
  ...['resolve_cobol', 'call_field', 'stop_run'],
  ...['open', 'close', 'file_sort_using', 'file_sort_giving', 'accept'],
  ...['trace_stmt', 'check_numeric', 'decimal_get_field', 'div', 'div_quotient'],
  ...['move', 'is_numeric', 'get_int', 'get_llint', 'cmp', 'cmp_llint', 'cmp_numdisp'],
].map((routine) => `#define cob_${routine} region_cob_${routine}\n`);

/** Everything here that decides what a module holds. */
export const RECIPE = JSON.stringify([DIALECT, REPLACED]);

/** GnuCOBOL's list of IBM's reserved words has these too, though IBM's compiler takes them as names. */
const NOT_RESERVED_BY_IBM =
  words(`BLOB BLOB-FILE BLOB-LOCATOR CHAR CHAR-VARYING CLOB CLOB-FILE CLOB-LOCATOR DATE-RECORD DBCLOB
  DBCLOB-FILE DBCLOB-LOCATOR LONG-VARBINARY LONG-VARCHAR PARSE RESULT-SET-LOCATOR ROWID SYMBOL TIME-RECORD
  TIMESTAMP TIMESTAMP-OFFSET TIMESTAMP-OFFSET-RECORD TIMESTAMP-RECORD`);

const MAX_ERRORS = 10;
const MESSAGE = /^(\S+):(\d+): (?!note)[^:]+: (.*)$/gm;
/** A group that is passed whole, and whose size is worked out when the call is made. */
const VARIABLE_GROUP = /(cob_procedure_params\[\d+\] = COB_SET_FLD ?\(\w+, ).*(, (b_\d+), &a_\d+\);)/g;

const MAX_OUTPUT_BYTES = 16 * 1024 * 1024;

interface CobcResult {
  readonly failed: boolean;
  readonly output: string;
}

/** Makes `output` in the empty `folder`. Throws a `UserError` with a line for each error in the source. */
export async function compile(unit: CompilationUnit, folder: string, output: string): Promise<void> {
  for (const [name, bytes] of unit.files) writeFileSync(join(folder, name), bytes);
  await translate(unit, folder);
  const source = join(folder, 'module.c');
  writeFileSync(source, REPLACED.join('') + withWholeAreas(readFileSync(source, 'latin1')), 'latin1');
  await link(['-m', '-o', output, 'module.c'], folder);
}

/** GnuCOBOL reserves words that IBM leaves free. A program may use those as names, or else as GnuCOBOL does. */
async function translate(unit: CompilationUnit, folder: string): Promise<void> {
  const attempt = (options: readonly string[]): Promise<CobcResult> =>
    cobc([...DIALECT, ...options, '-C', '-o', 'module.c', unit.name], folder);
  const asGnu = await attempt([]);
  if (!asGnu.failed) return;
  const asIbm = await attempt((await wordsFreeUnderIbm()).map((word) => `-fnot-reserved=${word}`));
  if (!asIbm.failed) return;
  const [gnuErrors, ibmErrors] = [errorsIn(asGnu.output, unit), errorsIn(asIbm.output, unit)];
  throw new UserError((gnuErrors.length < ibmErrors.length ? gnuErrors : ibmErrors).slice(0, MAX_ERRORS).join('\n'));
}

async function wordsFreeUnderIbm(): Promise<string[]> {
  const [lax = [], strict = []] = await Promise.all(['-std=ibm', '-std=ibm-strict'].map(reservedWords));
  return lax.filter((word) => !strict.includes(word) || NOT_RESERVED_BY_IBM.includes(word));
}

async function reservedWords(dialect: string): Promise<string[]> {
  return (await cobc([dialect, '--list-reserved'])).output.match(/^[A-Z0-9-]+(?= {2})/gm) ?? [];
}

function errorsIn(output: string, unit: CompilationUnit): string[] {
  const errors = [...output.matchAll(MESSAGE)].map(([whole, name = '', line, message]) => {
    const at = unit.locate(name, Number(line));
    return at ? `${at.file}:${at.line}: ${message}` : whole;
  });
  const file = unit.locate(unit.name, 1)?.file;
  return errors.length > 0 ? [...new Set(errors)] : [`${file}: cobc failed. ${output.trim()}`];
}

/**
 * An I/O area with OCCURS DEPENDING ON is passed at its present length, which before a get may be none. Where it is an
 * array of the program's own, and not a pointer, it is passed at its greatest.
 */
function withWholeAreas(source: string): string {
  return source.replace(VARIABLE_GROUP, (call, start: string, end: string, storage: string) => {
    const isArray = `(void *)&${storage} == (void *)${storage}`;
    return `${start}${isArray} ? sizeof ${storage} : (${call.slice(start.length, -end.length)})${end}`;
  });
}

/** cobc passes its arguments on to a shell, so they must be our own words, and names within the folder `cwd`. */
export function cobc(args: readonly string[], cwd?: string): Promise<CobcResult> {
  return new Promise((resolve, reject) => {
    execFile('cobc', args, { cwd, maxBuffer: MAX_OUTPUT_BYTES, encoding: 'latin1' }, (error, stdout, stderr) => {
      if (error?.code === 'ENOENT') reject(new UserError(COBC_MISSING));
      else resolve({ failed: error !== null, output: stdout + stderr });
    });
  });
}

/** Compiles and links C, with its work files in `folder`. That fails only if GnuCOBOL's installation is faulty. */
export async function link(args: readonly string[], folder: string): Promise<void> {
  const { failed, output } = await cobc(['--save-temps', ...args], folder);
  if (failed) throw new UserError(`GnuCOBOL could not run its C compiler: ${output.trim().split('\n', 3).join(' ')}`);
}
