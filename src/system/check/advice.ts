// What a user must still do before source from a mainframe runs. Such source often lacks its stage 1, and the link-edit
// that gave each program the name of its PSB.
import { join, relative } from 'node:path';
import { type Diagnostic, Diagnostics } from '../../base/cards/index.ts';
import type { MfsDefinitions } from '../../base/gen/index.ts';
import { isLoading } from '../../db/dli/index.ts';
import type { ProgramEntry } from '../../dc/libraries/index.ts';
import { COBC_MISSING } from '../../programs/cobol/index.ts';
import { type Installation, MANIFEST_FILE, type Manifest } from '../application/index.ts';
import type { SurveyedProgram } from './survey.ts';

/** A program, and the PSB that it has or seems to want. */
interface Pairing {
  readonly program: SurveyedProgram;
  readonly psb: string;
}

/** The source does not say how big a SPA is, and one that is bigger than the program's area does no harm. */
const DEFAULT_SPA_BYTES = 4096;
const UNKNOWN_PSB = 'ITS-PSB';
const TRANSACTION_CODE = /^[A-Z@#$][\w@#$]{0,7}(?= |$)/;

/**
 * What applications still lack before they can run. Each is a warning, as it disables only what needs it. A PSB that
 * jobs name needs no program of its own.
 */
export function missingParts({ libraries }: Installation, jobPsbs: readonly string[]): Diagnostic[] {
  const diagnostics = new Diagnostics();
  let hasReportedCompiler = false;
  for (const entry of [...libraries.programs.values()].filter(isWanted)) {
    const { name, at } = entry.macro;
    if (!entry.file && jobPsbs.includes(name)) continue;
    // The compilers have reported a missing PSB.
    const defect = entry.psb && entry.defect();
    const remedy = `Name its file ${name}.ts or ${name}.cbl, or list it under "programs" in imslab.json.`;
    if (defect === COBC_MISSING) {
      if (!hasReportedCompiler) diagnostics.warn(at, `${defect}.`);
      hasReportedCompiler = true;
    } else if (defect) diagnostics.warn(at, `Program ${name} cannot run: ${defect}.`, entry.file ? undefined : remedy);
  }
  return diagnostics.all;
}

/** Whether something refers to a program: a stage 1, a manifest, or a program file of its name. */
function isWanted({ macro, psb, file }: ProgramEntry): boolean {
  return file !== undefined || macro.at !== psb?.at || macro.generatedPsb;
}

/** CALLs of programs that the applications lack. */
export function missingSubprograms(callers: SurveyedProgram[], programs: SurveyedProgram[]): Diagnostic[] {
  const known = new Set(programs.flatMap(({ name, entries }) => [name, ...entries]));
  const missing = callers.flatMap(({ calls }) => [...calls]).filter(([name]) => !known.has(name));
  return missing.map(([name, at]) => ({
    severity: 'warning',
    at,
    message: `The application has no COBOL program ${name}, so this CALL abends with S806 if it is reached.`,
    remedy: 'Add its source, or a COBOL program of that name to stand in for it.',
  }));
}

/** Each note may have several lines. An application whose manifest lists its load data gets no notes on batch jobs. */
export function nextSteps(installation: Installation, programs: SurveyedProgram[], mfs: MfsDefinitions): string[] {
  const { libraries } = installation;
  const unusedPsbs = [...libraries.programs.values()]
    .filter(({ psb, file, macro }) => psb && !file && !programs.some(({ step }) => step?.psb === macro.name))
    .map(({ macro }) => macro.name);
  const notes: string[] = [];
  const online: Pairing[] = [];
  for (const program of programs.filter(({ isMain, psb }) => isMain || psb)) {
    const entry = libraries.programs.get(program.psb ?? program.step?.psb ?? likelyPsb(program, unusedPsbs) ?? '');
    if (!entry) notes.push(unpairedNote(program));
    else if (!isBatch(program, entry)) online.push({ program, psb: entry.macro.name });
    else if (!program.application.manifest.load) notes.push(batchNote(program, entry));
  }
  return [...manifestNotes(installation, online, mfs), ...notes];
}

/** A PSB that no APPLCTN names is of type BATCH too, so this goes by what the program uses. */
function isBatch({ step, ddNames }: SurveyedProgram, { macro, psb }: ProgramEntry): boolean {
  if (macro.at !== psb?.at) return macro.type === 'BATCH' || step !== undefined;
  const hasBatchPcb = psb.pcbs.some((pcb) => pcb.type === 'GSAM' || (pcb.type === 'DB' && pcb.procopt.includes('L')));
  return step !== undefined || ddNames.length > 0 || hasBatchPcb;
}

function unpairedNote({ name, file }: SurveyedProgram): string {
  return (
    `No PSB has the name of ${file}, so it runs only as a subprogram or with imslab run ${name} --psb NAME.\n` +
    `  If it serves a transaction, list it under "programs" in ${MANIFEST_FILE}.`
  );
}

function manifestNotes({ applications, libraries }: Installation, online: Pairing[], mfs: MfsDefinitions): string[] {
  const hasNone = libraries.transactions.size === 0;
  const draft = draftManifest(online, hasNone ? codesSentBy(mfs) : []);
  const file = join(online[0]?.program.application.folder ?? applications[0]?.folder ?? '.', MANIFEST_FILE);
  const notes: string[] = [];
  const reasons: string[] = [];
  if (draft.programs) reasons.push('A program is not named after its PSB.');
  if (draft.transactions) reasons.push('No stage 1 defines the transactions that the screens send.');
  if (reasons.length > 0) {
    const settings = JSON.stringify(draft, undefined, 2).replace(/^/gm, '  ');
    notes.push(`${reasons.join(' ')}\n  Check these settings, and put them in ${file}:\n${settings}`);
  }
  if (hasNone && !draft.transactions && online[0]) {
    const example = `  "transactions": { "CODE": { "program": "${online[0].psb}" } }`;
    notes.push(`No transaction is defined, so programs run only in batch. To define one, put in ${file}:\n${example}`);
  }
  return notes;
}

/** How to run a batch program under the PSB of `entry`. */
function batchNote(program: SurveyedProgram, { macro, psb, catalog }: ProgramEntry): string {
  const { name, application, step, ddNames } = program;
  const pcbs = psb?.pcbs ?? [];
  const gsamNames = pcbs.flatMap((pcb) => {
    if (pcb.type !== 'GSAM') return [];
    return catalog.dbds.get(pcb.dbd)?.gsam?.[isLoading(pcb.procopt) ? 'outputDd' : 'inputDd'] ?? [];
  });
  const loads = pcbs.some((pcb) => pcb.type === 'DB' && isLoading(pcb.procopt));
  const command = [
    `imslab run ${quoted(name)} --app ${quoted(application.folder)}`,
    ...(macro.name === name ? [] : [`--psb ${quoted(macro.name)}`]),
    ...[...new Set([...ddNames, ...gsamNames])].map((dd) => `--dd ${quoted(dd)}=FILE`),
  ];
  const job = step ? `, as ${step.at.file} does` : '';
  const lead = loads ? `A database is empty until it is loaded. To run the loader ${name}` : `To run ${name} in batch`;
  return `${lead}${job}:\n  ${command.join(' ')}`;
}

/** For a shell, in which IMS's $ and # mean something. */
const quoted = (word: string): string => (/^[\w@./:\\-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** Of the PSBs that have no program: the one that the source names, even in a comment, or else the only one. */
function likelyPsb({ words }: SurveyedProgram, unusedPsbs: readonly string[]): string | undefined {
  const named = unusedPsbs.filter((psb) => words.has(psb));
  const [only, another] = named.length > 0 ? named : unusedPsbs;
  return another ? undefined : only;
}

/** The words that MIDs put at the start of their messages. */
function codesSentBy({ messages }: MfsDefinitions): string[] {
  const pages = [...messages.values()].filter(({ type }) => type === 'INPUT').flatMap(({ pages }) => pages);
  const literals = pages.map(({ segments }) => segments[0]?.fields[0]?.literal ?? '');
  return [...new Set(literals.flatMap((literal) => TRANSACTION_CODE.exec(literal)?.[0] ?? []))];
}

/** The settings that would tie programs to their PSBs, and give each code to the program that seems to be its own. */
function draftManifest(pairings: readonly Pairing[], codes: readonly string[]): Manifest {
  const programs = pairings
    .filter(({ program }) => !program.psb)
    .map(({ program, psb }) => [psb, relative(program.application.folder, program.file).replaceAll('\\', '/')]);
  const transactions = codes.map((code) => {
    const owner =
      pairings.find(({ program, psb }) => [program.name, psb].includes(code)) ??
      pairings.find(({ program }) => program.words.has(code)) ??
      (pairings.length === 1 ? pairings[0] : undefined);
    return [code, { program: owner?.psb ?? UNKNOWN_PSB, ...(owner?.program.hasSpa && { spa: DEFAULT_SPA_BYTES }) }];
  });
  return {
    ...(programs.length > 0 && { programs: Object.fromEntries(programs) }),
    ...(transactions.length > 0 && { transactions: Object.fromEntries(transactions) }),
  };
}
