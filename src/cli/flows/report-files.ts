import { existsSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { messageOf, UserError } from '../../base/errors/user-error.ts';
import { isFlowName } from '../../clients/flow/suite.ts';

/** Before any flow runs. `imslab test --html flows/*.flow` makes the first flow the report's name. */
export function checkReportFiles(reports: readonly string[], flowFiles: readonly string[]): void {
  const read = new Set(flowFiles.map((file) => resolve(file)));
  for (const [index, report] of reports.entries()) {
    const refuse = (cause: string): never => {
      throw new UserError(`Cannot write a report to ${report}: ${cause}. Give the report a file of its own.`);
    };
    if (isFlowName(report) || read.has(resolve(report))) refuse('that is a flow, or a file that one reads');
    if (existsSync(report) && statSync(report).isDirectory()) refuse('that is a folder');
    if (reports.slice(0, index).some((other) => resolve(other) === resolve(report))) refuse('the other one goes there');
  }
}

export function writeReport(file: string, text: string): void {
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
  } catch (error) {
    throw new UserError(`Cannot write ${file}: ${messageOf(error)}`);
  }
}
