import type { CodePage } from '../../base/codec/index.ts';
import { STATUS_MEANINGS, STATUS_OK } from '../../db/dli/index.ts';
import { Abend, type Answer, type CallPort, type CallReply, plainReply } from '../port/index.ts';
import { type Area, bytesOf } from './layout.ts';

const UNUSED = plainReply(STATUS_OK);

/** A program's PCBs: the port that they call through, and the last reply of each, by its index. */
export interface PcbList {
  readonly port: CallPort;
  readonly replies: CallReply[];
  /** From the sending of a call until its reply is accepted. */
  isInCall: boolean;
}

/** What a raw call gives back. */
export interface RawResult {
  readonly status: string;
  /** What the call put in the I/O area, if anything. */
  readonly data: Buffer | undefined;
  /** After XRST, the areas that the checkpoint saved. After SDEPSCAN, the segments. */
  readonly areas?: readonly Buffer[];
}

/** What all PCBs share: a status code, and calls in their raw form. */
export class Pcb {
  readonly #list: PcbList;
  readonly #index: number;
  protected readonly codePage: CodePage;

  constructor(list: PcbList, index: number) {
    this.#list = list;
    this.#index = index;
    this.codePage = list.port.codePage;
  }

  /** The status code of the last call: two characters, blank for plain success. */
  get status(): string {
    return this.last.status;
  }

  /**
   * Any call, with the arguments that CBLTDLI takes after the PCB. Message areas start with their LLZZ.
   * No status code makes it throw.
   */
  async call(func: string, ioArea?: Area, ...extra: readonly Area[]): Promise<RawResult> {
    const reply = await this.send(func.trimEnd(), ioArea, extra);
    for (const [index, feedback] of reply.others?.entries() ?? []) {
      if (feedback) this.#list.replies[index] = { ...feedback, data: undefined };
    }
    return this.accept(func, reply, [reply.status]);
  }

  protected get last(): CallReply {
    return this.#list.replies[this.#index] ?? UNUSED;
  }

  /** Pass the awaited reply to `accept`. */
  protected send(func: string, ioArea: Area | undefined, extra: readonly Area[]): Answer {
    if (this.#list.isInCall) throw new Abend('U0261', `${func} was called during another call. An await is missing`);
    const area = ioArea === undefined ? undefined : bytesOf(ioArea, this.codePage);
    const rest = extra.map((each) => bytesOf(each, this.codePage));
    this.#list.isInCall = true;
    return this.#list.port.call(this.#index, func, area, rest);
  }

  /** Keeps a reply, and throws unless its status is blank or one of `expected`. */
  protected accept(func: string, reply: CallReply, expected: readonly string[] = []): CallReply {
    this.#list.isInCall = false;
    this.#list.replies[this.#index] = reply;
    if (reply.status === STATUS_OK || expected.includes(reply.status)) return reply;
    const pcb = this.#list.port.pcbs[this.#index];
    throw new StatusError(func, pcb?.name ?? pcb?.resource ?? String(this.#index), reply.status);
  }
}

/** A typed call got a status code that programs do not usually expect. Uncaught, it ends the program abnormally. */
export class StatusError extends Error {
  readonly status: string;

  constructor(func: string, pcb: string, status: string) {
    super(`${func} on PCB ${pcb} gave status ${status}. ${STATUS_MEANINGS.get(status) ?? ''}`.trimEnd());
    this.status = status;
  }
}
