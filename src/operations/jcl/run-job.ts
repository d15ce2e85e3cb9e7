import { UserError, unknownName } from '../../base/errors/index.ts';
import { timeText } from '../../base/events/index.ts';
import { printable, zeroPadded } from '../../base/text/index.ts';
import type { RecoveryEnvironment } from '../databases/index.ts';
import type { Job, JobStep } from './job-text.ts';
import { Parameters, PROCEDURES, type Procedure, type StepOptions } from './procedures.ts';

export const RETURN_CODE = { done: 0, warning: 4, failed: 8 } as const;

interface CheckedStep {
  readonly step: JobStep;
  readonly procedure: Procedure;
  readonly given: Parameters;
}

const codeText = (code: number): string => `RC=${zeroPadded(code, 2)}`;

/** Throws a UserError for the first step with a wrong procedure or parameter. */
export function checkJob({ steps }: Job, now: Date): CheckedStep[] {
  return steps.map((step) => {
    try {
      const procedure = PROCEDURES[step.procedure];
      if (!procedure) throw new UserError(unknownName('procedure', step.procedure, Object.keys(PROCEDURES)));
      return { step, procedure, given: new Parameters(step, procedure.parameters, now) };
    } catch (error) {
      throw error instanceof UserError ? new UserError(`${step.place ?? step.name}: ${error.message}`) : error;
    }
  });
}

/**
 * Checks every step, and then runs them in order. After a step has failed, only those with COND=EVEN run. Returns the
 * highest return code.
 */
export async function runJob(env: RecoveryEnvironment, job: Job, options: StepOptions): Promise<number> {
  const steps = checkJob(job, env.clock.now());
  const list = (line: string): void => options.list(printable(line));
  let highest: number = RETURN_CODE.done;
  list(`JOB ${job.name} STARTED ${timeText(env.clock.now())}`);
  for (const checked of steps) {
    const { name, procedure, parameters } = checked.step;
    if (options.signal?.aborted || (highest >= RETURN_CODE.failed && !parameters.has('COND'))) {
      highest = RETURN_CODE.failed;
      list(`STEP ${name} ${procedure} NOT RUN`);
      continue;
    }
    list(`STEP ${name} ${procedure}`);
    const code = await runStep(env, checked, { ...options, list });
    list(`STEP ${name} ENDED ${codeText(code)}`);
    highest = Math.max(highest, code);
  }
  list(`JOB ${job.name} ENDED ${codeText(highest)}`);
  return highest;
}

async function runStep(env: RecoveryEnvironment, step: CheckedStep, options: StepOptions): Promise<number> {
  let code: number = RETURN_CODE.done;
  const list = (text: string): void => {
    for (const line of text.split('\n')) options.list(`  ${line}`);
  };
  const warn = (text: string): void => {
    code = RETURN_CODE.warning;
    list(text);
  };
  try {
    await step.procedure.run(env, step.given, { ...options, list, warn });
    return code;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    list(error.message);
    return RETURN_CODE.failed;
  }
}
