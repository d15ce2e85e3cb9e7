import type { CodePage } from '../../base/codec/code-page.ts';
import { UserError } from '../../base/errors/user-error.ts';
import type { CallResult } from '../../db/dli/pcb.ts';
import { type Call, type DataPart, PRINT_ALL, type Statement } from '../../programs/ddlt0/script.ts';
import { writeScript } from '../../programs/ddlt0/write-script.ts';
import type { Request } from './pcb-caller.ts';

const MAX_STATEMENTS = 5000;

const dataOf = (bytes: Buffer): DataPart => ({ format: ' ', option: ' ', length: bytes.length, bytes });
const plainCall = (func: string): Call => ({ kind: 'call', func, repeat: 1, ssas: [], data: [], dataCompare: [] });

/** The calls of a session, as a DFSDDLT0 script that expects the same results. */
export class Recording {
  readonly #psb: string;
  readonly #codePage: CodePage;
  readonly #statements: Statement[] = [];
  #pcbNumber: number | undefined;
  #isFull = false;

  constructor(psb: string, codePage: CodePage) {
    this.#psb = psb;
    this.#codePage = codePage;
  }

  /** `pcbNumber` counts the database and GSAM PCBs from 1. A compare that no card can hold is left out. */
  call(pcbNumber: number, { func, area, ssas }: Request, result: CallResult): void {
    const { status, level, segment, key, data } = result;
    const bare = { isHeld: false, endsRun: false, status, level, segment: segment || undefined };
    const pcbCompare = key.length > 0 && this.#fits(key) ? { ...bare, keyLength: key.length, key } : bare;
    const dataCompare = data && this.#fits(data) ? [dataOf(data)] : [];
    if (pcbNumber !== this.#pcbNumber) {
      this.#add({ kind: 'status', print: PRINT_ALL, pcb: { by: 'database number', name: String(pcbNumber) } });
    }
    this.#pcbNumber = pcbNumber;
    this.#add({ ...plainCall(func), ssas, data: area ? [dataOf(area)] : [], pcbCompare, dataCompare });
  }

  syncPoint(func: 'SYNC' | 'ROLB'): void {
    this.#add(plainCall(func));
  }

  /** DFSDDLT0 commits at its end, so a script with open changes ends in ROLB. */
  script(hasOpenChanges: boolean): string {
    if (this.#statements.length === 0) throw new UserError('You have made no call yet.');
    const heading: Statement = { kind: 'comment', text: ` Calls made in the DL/I workbench with PSB ${this.#psb}` };
    const ending = hasOpenChanges || this.#isFull ? [plainCall('ROLB')] : [];
    return writeScript([heading, ...this.#statements, ...ending], this.#codePage);
  }

  #add(statement: Statement): void {
    if (this.#statements.length < MAX_STATEMENTS) this.#statements.push(statement);
    else if (!this.#isFull) {
      this.#statements.push({ kind: 'comment', text: ' The script is full. Later calls are left out.' });
      this.#isFull = true;
    }
  }

  #fits(bytes: Buffer): boolean {
    try {
      writeScript([{ ...plainCall('ISRT'), data: [dataOf(bytes)] }], this.#codePage);
      return true;
    } catch (thrown) {
      if (thrown instanceof UserError) return false;
      throw thrown;
    }
  }
}
