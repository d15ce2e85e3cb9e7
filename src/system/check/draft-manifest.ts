// Source from a mainframe often lacks its stage 1, and the link-edit that gave each program the name of its PSB.
import { relative } from 'node:path';
import type { MfsDefinitions } from '../../base/gen/mfs/definition.ts';
import type { Manifest } from '../application/manifest-schema.ts';
import type { Surveyed } from './survey.ts';

/** A program, and the PSB that it has or seems to want. */
export interface Pairing {
  readonly program: Surveyed;
  readonly psb: string;
}

/** The source does not say how big a SPA is, and one that is bigger than the program's area does no harm. */
const ROOMY_SPA = 4096;
const UNKNOWN_PSB = 'ITS-PSB';
const TRANSACTION_CODE = /^[A-Z@#$][\w@#$]{0,7}(?= |$)/;

/** Of the PSBs that have no program: the one that the source names, even in a comment, or else the only one. */
export function likelyPsb({ words }: Surveyed, spare: readonly string[]): string | undefined {
  const named = spare.filter((psb) => words.has(psb));
  const [only, another] = named.length > 0 ? named : spare;
  return another ? undefined : only;
}

/** The words that MIDs put at the start of their messages. */
export function codesSentBy({ messages }: MfsDefinitions): string[] {
  const pages = messages.filter(({ type }) => type === 'INPUT').flatMap(({ pages }) => pages);
  const literals = pages.map(({ segments }) => segments[0]?.fields[0]?.literal ?? '');
  return [...new Set(literals.flatMap((literal) => TRANSACTION_CODE.exec(literal)?.[0] ?? []))];
}

/** The settings that would tie programs to their PSBs, and give each code to the program that seems to be its own. */
export function draftManifest(pairings: readonly Pairing[], codes: readonly string[]): Manifest {
  const programs = pairings
    .filter(({ program }) => !program.psb)
    .map(({ program, psb }) => [psb, relative(program.application.folder, program.file).replaceAll('\\', '/')]);
  const transactions = codes.map((code) => {
    const owner =
      pairings.find(({ program, psb }) => [program.name, psb].includes(code)) ??
      pairings.find(({ program }) => program.words.has(code)) ??
      (pairings.length === 1 ? pairings[0] : undefined);
    return [code, { program: owner?.psb ?? UNKNOWN_PSB, ...(owner?.program.hasSpa && { spa: ROOMY_SPA }) }];
  });
  return {
    ...(programs.length > 0 && { programs: Object.fromEntries(programs) }),
    ...(transactions.length > 0 && { transactions: Object.fromEntries(transactions) }),
  };
}
