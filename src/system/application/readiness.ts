import { type Diagnostic, Diagnostics } from '../../base/cards/diagnostic.ts';
import type { ProgramEntry } from '../../dc/libraries/libraries.ts';
import { defectOf } from '../../dc/tm/resources/program.ts';
import { COBC_MISSING } from '../../programs/cobol/build/installed.ts';
import type { Installation } from './installation.ts';

/** The programs that something refers to: a stage 1, a manifest, or a program file of their name. */
function wantedPrograms({ libraries }: Installation): ProgramEntry[] {
  return [...libraries.programs.values()].filter(
    ({ macro, psb, file }) => file !== undefined || macro.at !== psb?.at || macro.generatedPsb,
  );
}

/**
 * What applications still lack before they can run. Each is a warning, as it disables only what needs it. A PSB that
 * jobs name needs no program of its own.
 */
export function missingParts(installation: Installation, jobPsbs: readonly string[]): Diagnostic[] {
  const diagnostics = new Diagnostics();
  let hasToldOfCompiler = false;
  for (const entry of wantedPrograms(installation)) {
    const { name, at } = entry.macro;
    if (!entry.file && jobPsbs.includes(name)) continue;
    // The compilers have reported a missing PSB.
    const defect = entry.psb && defectOf(entry);
    const cure = entry.file
      ? undefined
      : `Name its file ${name}.ts or ${name}.cbl, or list it under "programs" in imslab.json.`;
    if (defect === COBC_MISSING && !hasToldOfCompiler) diagnostics.warn(at, `${defect}.`);
    else if (defect && defect !== COBC_MISSING) diagnostics.warn(at, `Program ${name} cannot run: ${defect}.`, cure);
    hasToldOfCompiler ||= defect === COBC_MISSING;
  }
  return diagnostics.all;
}

/** The files of the programs that can be scheduled. */
export function programFilesOf(installation: Installation): string[] {
  return [
    ...new Set(wantedPrograms(installation).flatMap((entry) => (entry.file && !defectOf(entry) ? entry.file : []))),
  ];
}
