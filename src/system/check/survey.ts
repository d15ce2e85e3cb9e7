import { type JobStep, jobSteps, linesOf, readCardFile } from '../../base/cards/index.ts';
import { UserError } from '../../base/errors/index.ts';
import { runAtOnce } from '../../base/events/index.ts';
import { memberName, type SourceFiles } from '../../base/files/index.ts';
import { type ProgramSummary, summaryOf } from '../../programs/cobol/index.ts';
import { isCobolFile } from '../../programs/languages/index.ts';
import type { Application, Installation } from '../application/index.ts';

/** A COBOL program of an application. */
export interface SurveyedProgram extends ProgramSummary {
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

export function survey({ applications, libraries, sourceFiles }: Installation): SurveyedProgram[] {
  const psbOfFile = new Map([...libraries.programs.values()].reverse().map(({ file, macro }) => [file, macro.name]));
  return applications.flatMap((application) => {
    const steps = jobStepsOf(application, sourceFiles);
    const files = [...new Set(application.programFiles.values())].filter(isCobolFile);
    const summaries = files.flatMap((file) => ifReadable(() => [summaryOf(file)]));
    return summaries.map((summary) => {
      const name = memberName(summary.file);
      const names = [name, ...summary.entries];
      const isCalled = summaries.some((other) => other !== summary && names.some((each) => other.calls.has(each)));
      return {
        ...summary,
        name,
        application,
        step: steps.find(({ program, psb }) => names.includes(program) && libraries.programs.get(psb)?.psb),
        psb: psbOfFile.get(summary.file),
        isMain: summary.usesDli && !isCalled,
      };
    });
  });
}

/** The steps of the application's JCL that run programs under IMS. */
export function jobStepsOf({ sourceFolders }: Application, files: SourceFiles): JobStep[] {
  return runAtOnce(files.list(sourceFolders))
    .files.filter(({ file }) => JOB_FILE.test(file))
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
