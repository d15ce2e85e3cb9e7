/** A big-endian integer (COMP) of `length` bytes, or undefined if the value does not fit. */
export function encodeBinary(value: bigint, length: number, signed = true): Buffer | undefined {
  const bits = length * 8;
  const stored = BigInt.asUintN(bits, value);
  if ((signed ? BigInt.asIntN(bits, value) : stored) !== value) return undefined;
  return Buffer.from(stored.toString(16).padStart(length * 2, '0'), 'hex');
}

export function decodeBinary(bytes: Buffer, signed = true): bigint {
  const value = BigInt(`0x0${bytes.toString('hex')}`);
  return signed ? BigInt.asIntN(bytes.length * 8, value) : value;
}
