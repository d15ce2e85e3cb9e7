import { statusCodeNamed } from '../../db/dli/status-codes.ts';

/** A typed call got a status code that programs do not usually expect. Uncaught, it ends the program abnormally. */
export class StatusError extends Error {
  readonly status: string;

  constructor(func: string, pcb: string, status: string) {
    super(`${func} on PCB ${pcb} gave status ${status}. ${statusCodeNamed(status)?.explanation ?? ''}`.trimEnd());
    this.status = status;
  }
}
