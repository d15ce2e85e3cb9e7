const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?$/;

/** A decimal number in units of its last place: 1.5 with a scale of 2 is 150. */
export function parseDecimal(text: string, scale: number): bigint | 'malformed' | 'too precise' {
  const [, sign, whole, fraction = ''] = DECIMAL.exec(text) ?? [];
  if (whole === undefined) return 'malformed';
  if (/[1-9]/.test(fraction.slice(scale))) return 'too precise';
  return BigInt(`${sign}0${whole}${fraction.slice(0, scale).padEnd(scale, '0')}`);
}

export function formatDecimal(units: bigint, scale: number): string {
  const digits = (units < 0n ? -units : units).toString().padStart(scale + 1, '0');
  const sign = units < 0n ? '-' : '';
  return scale > 0 ? `${sign}${digits.slice(0, -scale)}.${digits.slice(-scale)}` : sign + digits;
}
