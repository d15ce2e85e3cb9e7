import { type JobStep, jobSteps } from '../../base/cards/jcl.ts';
import { linesOf, readCardFile } from '../../base/cards/text-file.ts';
import { UserError } from '../../base/errors/user-error.ts';
import { findFiles } from '../../base/files/find-files.ts';
import { type Profile, profileOf } from '../../programs/cobol/source/profile.ts';
import { isCobolFile, memberName } from '../../programs/languages/source-program.ts';
import type { Application } from '../application/application.ts';
import type { Installation } from '../application/installation.ts';

/** A COBOL program of an application. */
export interface Surveyed extends Profile {
  /** That of its file. */
  readonly name: string;
  readonly application: Application;
  /** The job step that runs it. */
  readonly step: JobStep | undefined;
  /** The PSB that it runs under by its name or by the manifest. */
  readonly psb: string | undefined;
  /** Whether IMS would have to start it: it makes DL/I calls, and no other program names it. */
  readonly isMain: boolean;
}

const JOB_FILE = /(?:^|[\\/])[^.\\/]+(?:\.(?:jcl|job|cntl|proc|prc|txt))?$/i;

export function survey({ applications, libraries }: Installation): Surveyed[] {
  return applications.flatMap((application) => {
    const steps = jobStepsOf(application);
    const files = [...new Set(application.programFiles.values())].filter(isCobolFile);
    const profiles = files.flatMap((file) => ifReadable(() => [profileOf(file)]));
    return profiles.map((profile) => {
      const name = memberName(profile.file);
      const names = [name, ...profile.entries];
      const isCalled = profiles.some((other) => other !== profile && names.some((each) => other.calls.has(each)));
      return {
        ...profile,
        name,
        application,
        step: steps.find(({ program, psb }) => names.includes(program) && libraries.programs.get(psb)?.psb),
        psb: [...libraries.programs.values()].find(({ file }) => file === profile.file)?.macro.name,
        isMain: profile.usesDli && !isCalled,
      };
    });
  });
}

/** The steps of the application's JCL that run programs under IMS. */
export function jobStepsOf({ sourceFolders }: Application): JobStep[] {
  return findFiles(sourceFolders, () => {})
    .filter(({ file }) => JOB_FILE.test(file))
    .flatMap(({ file }) => ifReadable(() => jobSteps(file, linesOf(readCardFile(file)))));
}

/** Whatever needs a file that cannot be read reports that itself. */
function ifReadable<T>(read: () => T[]): T[] {
  try {
    return read();
  } catch (error) {
    if (error instanceof UserError) return [];
    throw error;
  }
}
