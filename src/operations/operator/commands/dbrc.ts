// DBRC's commands at a terminal: /RMLIST and /RMGENJCL.

import { writeFileSync } from 'node:fs';
import { messageOf, UserError } from '../../../base/errors/index.ts';
import { onlineEnvironment, runOnline } from '../../databases/index.ts';
import { listRecon } from '../../dbrc/index.ts';
import { confinedFiles, formatJob, generateJob, RETURN_CODE, runJob } from '../../jcl/index.ts';
import type { CommandResult } from '../reply.ts';
import { defineCommands, type Request } from '../request.ts';

export const DBRC_COMMANDS = defineCommands({
  '/RMLIST DBRC=operands': {
    help:
      "Lists DBRC's registry. The operands go in quotes: 'RECON STATUS', 'LOG', 'DB ALL', 'DB DBD(name)', or " +
      "'HISTORY DBD(name)' for copies, accumulations, reorganisations and recoveries.",
    run(request) {
      const operands = request.args.word('DBRC').toUpperCase();
      const { lines, records } = listRecon(onlineEnvironment(request), operands);
      const count = `DSP0180I  NUMBER OF RECORDS LISTED IS ${String(records).padStart(6)}`;
      return { listing: [`LIST.${operands}`, ...lines, count, ...closing('RML')] };
    },
  },
  '/RMGENJCL DBRC=operands': {
    help:
      "Writes a job for imslab job: 'IC DBD(name)' for an image copy, 'CA DBD(name)' for an accumulation, or " +
      "'RECOV DBD(name)', which takes RCVTIME(time) or RESTORE. With SUBMIT among the operands, it also runs it here.",
    run: generate,
  },
});

function generate(request: Request): CommandResult {
  const { control, args, reply } = request;
  const operands = args.word('DBRC').toUpperCase();
  const { job, isToRun } = generateJob(onlineEnvironment(request), operands);
  const lines = formatJob(job);
  const findFile = confinedFiles(control.store.folder);
  let path: string;
  try {
    path = findFile(`${job.name}.jcl`, 'write');
    writeFileSync(path, `${lines.join('\n')}\n`);
  } catch (cause) {
    throw new UserError(`The job cannot be saved: ${messageOf(cause)}`, { cause });
  }
  const list = (line: string): void => control.console.post(line);
  const submit = (): Promise<number> =>
    runOnline(request, (env, signal) => runJob(env, job, { list, signal, findFile }));
  if (isToRun) reply.defer(async () => (await submit()) < RETURN_CODE.failed);
  const outcome = isToRun ? 'The job is submitted.' : `The job is in ${path}. SUBMIT among the operands runs it here.`;
  return { listing: [`GENJCL.${operands}`, ...lines, outcome, ...closing('RMG')] };
}

function closing(verb: string): string[] {
  return ['DSP0203I  COMMAND COMPLETED WITH CONDITION CODE 00', `DSP0058I  ${verb} COMMAND COMPLETED`];
}
