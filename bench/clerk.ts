import { DEFAULT_CODE_PAGE } from '../src/base/codec/code-page.ts';
import { AID_BYTES, encodeAddress, ORDER, WCC } from '../src/dc/terminal/data-stream.ts';
import { keyOf } from './ledger.ts';
import { ACCOUNTS } from './teller.ts';

/** Connects to a host, and gives the function that sends it a record. */
export type Dial = (receive: (record: Buffer) => void, fail: (error: Error) => void) => Promise<Send>;
type Send = (record: Buffer) => void;

export type Code = 'POST' | 'SHOW';

/** A prime, so that transactions jump about among the accounts. */
const STRIDE = 7919;
const BUSY_MS = 2000;
const COLUMNS = 80;
const FIELDS = { code: [3, 22], number: [4, 22], amount: [5, 22] } as const;

const bytes = (text: string): Buffer => DEFAULT_CODE_PAGE.encode(text);
const ENTER = Buffer.of(AID_BYTES.enter, ...encodeAddress(0));
const [TO_CODE, TO_NUMBER, TO_AMOUNT] = Object.values(FIELDS).map(([row, column]) =>
  Buffer.of(ORDER.setBufferAddress, ...encodeAddress((row - 1) * COLUMNS + column - 1)),
) as [Buffer, Buffer, Buffer];

/**
 * Someone at the teller's screen. It sends records and looks into the replies, but keeps no screen, so it costs little.
 */
export class Clerk {
  #send: Send = () => {};
  #waiting: { resolve(record: Buffer): void; reject(error: Error): void } | undefined;

  /** Resolves when the host has shown its first screen. */
  static async connect(dial: Dial): Promise<Clerk> {
    const clerk = new Clerk();
    const receive = (record: Buffer): void => {
      if (record.readUInt8(1) & WCC.unlock) clerk.#waiting?.resolve(record);
    };
    [, clerk.#send] = await Promise.all([clerk.#reply(), dial(receive, (error) => clerk.#waiting?.reject(error))]);
    return clerk;
  }

  /** Resolves when the teller's format is on the screen. */
  static async atTeller(dial: Dial): Promise<Clerk> {
    const clerk = await Clerk.connect(dial);
    await clerk.#exchange(Buffer.of(AID_BYTES.clear));
    await clerk.#exchange(Buffer.concat([ENTER, bytes('/FORMAT TELLO')]));
    return clerk;
  }

  /** Resolves with the reply, if that says it was done for the account that `serial` picks. */
  async transact(code: Code, serial: number): Promise<Buffer> {
    const number = keyOf((serial * STRIDE) % ACCOUNTS);
    const input = [ENTER, TO_CODE, bytes(code), TO_NUMBER, bytes(number), TO_AMOUNT, bytes('25')];
    const reply = await this.#exchange(Buffer.concat(input));
    if (reply.includes(bytes(`${code} ${number} DONE`))) return reply;
    throw new Error(`${code} ${number} was answered with: ${DEFAULT_CODE_PAGE.decode(reply)}`);
  }

  #exchange(record: Buffer): Promise<Buffer> {
    const reply = this.#reply();
    this.#send(record);
    return reply;
  }

  #reply(): Promise<Buffer> {
    return new Promise((resolve, reject) => {
      this.#waiting = { resolve, reject };
    });
  }
}

/** Transactions a second, when each clerk sends the next as soon as it has a reply. As long again warms up first. */
export async function busyRate(clerks: readonly Clerk[], transact: Transact): Promise<number> {
  await burstRate(clerks, transact, BUSY_MS);
  return burstRate(clerks, transact, BUSY_MS);
}

type Transact = (clerk: Clerk, serial: number) => Promise<unknown>;
let nextSerial = 0;

/** The same for a given time, with no warming up. */
export async function burstRate(clerks: readonly Clerk[], transact: Transact, milliseconds: number): Promise<number> {
  const [first, start] = [nextSerial, performance.now()];
  const work = async (clerk: Clerk): Promise<void> => {
    while (performance.now() < start + milliseconds) await transact(clerk, nextSerial++);
  };
  await Promise.all(clerks.map(work));
  return ((nextSerial - first) * 1000) / (performance.now() - start);
}
