// What passes between the system and a region's process. The other end is cobol/channel.c.
//
// A request: its length, name and argument count; for each an address, a flag, a value and bytes; then its location.
// A reply: its length and a result; then for each write an address and bytes.
// Text and bytes follow their length. Addresses take 8 bytes, the flag 1 and other numbers 4, all little-endian.

const WORD = 4;
const ADDRESS_BYTES = 8;
const HIGH_WORD = 2 ** 32;

/** An area in the program's storage. */
export interface Argument {
  /** 0 for one that was OMITTED, or has no address. */
  readonly address: number;
  /** What it held when the request was made. */
  readonly bytes: Buffer;
  /** Set if the program declared it numeric. */
  readonly value: number | undefined;
}

/** The running statement. Its files have the names that cobc was given. */
interface StatementLocation {
  readonly module: string;
  readonly file: string;
  readonly line: number;
}

export interface RegionRequest {
  /** A routine that the program called, such as CBLTDLI, or in lower case a service for the region itself. */
  readonly name: string;
  readonly args: readonly Argument[];
  /** Few requests need it, so it is decoded on demand. */
  place(): StatementLocation;
}

/** The length of the frame that `bytes` start with, or Infinity if too little has come to tell. */
export const frameLength = (bytes: Buffer): number => (bytes.length < WORD ? Infinity : bytes.readUInt32LE(0));

class FrameReader {
  #offset = WORD;

  constructor(private readonly frame: Buffer) {}

  word(): number {
    return this.frame.readUInt32LE(this.#pass(WORD));
  }

  text(): string {
    return this.frame.toString('latin1', this.#pass(this.word()), this.#offset);
  }

  argument(): Argument {
    const address = this.word() + this.word() * HIGH_WORD;
    const isNumeric = this.frame[this.#pass(1)] === 1;
    const value = this.word() | 0;
    const bytes = this.frame.subarray(this.#pass(this.word()), this.#offset);
    return { address, value: isNumeric ? value : undefined, bytes };
  }

  /** Gives the offset at which those bytes start. */
  #pass(length: number): number {
    this.#offset += length;
    return this.#offset - length;
  }
}

export function decodeRequest(frame: Buffer): RegionRequest {
  const reader = new FrameReader(frame);
  const name = reader.text();
  const args: Argument[] = [];
  for (let count = reader.word(); count > 0; count--) args.push(reader.argument());
  let location: StatementLocation | undefined;
  const place = (): StatementLocation => {
    location ??= { module: reader.text(), file: reader.text(), line: reader.word() };
    return location;
  };
  return { name, args, place };
}

/** Addresses as the program's POINTER items hold them. */
export function pointers(addresses: readonly number[]): Buffer {
  const bytes = Buffer.alloc(addresses.length * ADDRESS_BYTES);
  for (const [i, address] of addresses.entries()) writeAddress(bytes, address, i * ADDRESS_BYTES);
  return bytes;
}

function writeAddress(bytes: Buffer, address: number, offset: number): number {
  return bytes.writeUInt32LE(Math.floor(address / HIGH_WORD), bytes.writeUInt32LE(address >>> 0, offset));
}

/** The changes to make in the program's storage, and the result to give it. */
export class RegionReply {
  result = 0;
  readonly #writes: { readonly address: number; readonly bytes: Buffer }[] = [];

  /** Writes as much as fits in the area, and no more. */
  fill(area: Argument | undefined, bytes: Buffer, offset = 0): void {
    const room = area ? area.bytes.length - offset : 0;
    if (area && room > 0) this.store(area.address + offset, bytes.length > room ? bytes.subarray(0, room) : bytes);
  }

  /** Writes a C string. */
  fillText(area: Argument | undefined, text: string): void {
    this.fill(area, Buffer.from(text).subarray(0, (area?.bytes.length ?? 0) - 1));
  }

  /** For storage that is known to be there. */
  store(address: number, bytes: Buffer): void {
    this.#writes.push({ address, bytes });
  }

  encode(): Buffer {
    const length = this.#writes.reduce((sum, { bytes }) => sum + ADDRESS_BYTES + WORD + bytes.length, 2 * WORD);
    const frame = Buffer.allocUnsafe(length);
    let offset = frame.writeInt32LE(this.result, frame.writeUInt32LE(length));
    for (const { address, bytes } of this.#writes) {
      offset = frame.writeUInt32LE(bytes.length, writeAddress(frame, address, offset));
      frame.set(bytes, offset);
      offset += bytes.length;
    }
    return frame;
  }
}
