const INITIAL_SIZE = 4096;
const LARGEST_KEPT_SIZE = 2 ** 21;
const ABSENT = 0xffff_ffff;

/** Orders keys as LMDB does. For short keys this is several times as fast as Buffer.compare, a native call. */
export function compareKeys(a: Buffer, b: Buffer): number {
  const length = Math.min(a.length, b.length);
  for (let index = 0; index < length; index++) {
    const difference = (a[index] ?? 0) - (b[index] ?? 0);
    if (difference !== 0) return difference;
  }
  return a.length - b.length;
}

/** Builds big-endian fields in a buffer that grows. */
export class ByteWriter {
  #buffer = Buffer.allocUnsafe(INITIAL_SIZE);
  #length = 0;

  get length(): number {
    return this.#length;
  }

  /** What has been written from an offset on. It is valid until the next write. */
  view(from = 0): Buffer {
    return this.#buffer.subarray(from, this.#length);
  }

  truncate(length: number): void {
    this.#length = length;
    if (length === 0 && this.#buffer.length > LARGEST_KEPT_SIZE) this.#buffer = Buffer.allocUnsafe(INITIAL_SIZE);
  }

  unsigned(value: number, size: number): this {
    const offset = this.#reserve(size);
    this.#buffer.writeUIntBE(value, offset, size);
    return this;
  }

  signed(value: number, size: number): this {
    const offset = this.#reserve(size);
    this.#buffer.writeIntBE(value, offset, size);
    return this;
  }

  /** Fills in four bytes that were written before their value was known. */
  patch(offset: number, value: number): void {
    this.#buffer.writeUInt32BE(value, offset);
  }

  raw(bytes: Buffer): this {
    const offset = this.#reserve(bytes.length);
    this.#buffer.set(bytes, offset);
    return this;
  }

  /** A four-byte length and the bytes, or X'FFFFFFFF' for none. */
  bytes(bytes: Buffer | undefined): this {
    return bytes ? this.unsigned(bytes.length, 4).raw(bytes) : this.unsigned(ABSENT, 4);
  }

  text(text: string): this {
    const size = Buffer.byteLength(text);
    const offset = this.unsigned(size, 4).#reserve(size);
    this.#buffer.write(text, offset);
    return this;
  }

  #reserve(size: number): number {
    const offset = this.#length;
    if (offset + size > this.#buffer.length) {
      const larger = Buffer.allocUnsafe(Math.max(offset + size, this.#buffer.length * 2));
      this.#buffer.copy(larger, 0, 0, offset);
      this.#buffer = larger;
    }
    this.#length += size;
    return offset;
  }
}

/** Reads what a ByteWriter wrote. Reading past the end throws a RangeError. */
export class ByteReader {
  #offset = 0;

  constructor(private readonly buffer: Buffer) {}

  get isAtEnd(): boolean {
    return this.#offset === this.buffer.length;
  }

  unsigned(size: number): number {
    return this.buffer.readUIntBE(this.#take(size), size);
  }

  signed(size: number): number {
    return this.buffer.readIntBE(this.#take(size), size);
  }

  raw(size: number): Buffer {
    return this.buffer.subarray(this.#take(size), this.#offset);
  }

  bytes(): Buffer {
    return this.raw(this.unsigned(4));
  }

  optionalBytes(): Buffer | undefined {
    const size = this.unsigned(4);
    return size === ABSENT ? undefined : this.raw(size);
  }

  text(): string {
    return this.bytes().toString();
  }

  #take(size: number): number {
    const offset = this.#offset;
    if (offset + size > this.buffer.length) throw new RangeError('A field runs past the end of its record.');
    this.#offset += size;
    return offset;
  }
}
