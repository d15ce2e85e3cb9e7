import { timeDigits, timeOfDay } from '../../base/events/clock.ts';
import type { SystemLiteral } from '../../base/gen/mfs/definition.ts';

/** What system literals are made from. */
export interface Circumstances {
  readonly time: Date;
  readonly lterm: string;
  /** Of this message among those sent to the terminal, from 1. */
  readonly sequence: number;
  /** From 1. */
  readonly logicalPage: number;
  readonly isLastPage: boolean;
  isMessageWaiting(): boolean;
}

const digits = (value: number, width: number): string => String(value).padStart(width, '0').slice(-width);

export function systemLiteralText(name: SystemLiteral, circumstances: Circumstances): string {
  switch (name) {
    case 'TIME':
      return timeOfDay(circumstances.time);
    case 'LTNAME':
      return circumstances.lterm.padEnd(8);
    case 'LTSEQ':
      return digits(circumstances.sequence, 5);
    case 'LPAGENO':
      return digits(circumstances.logicalPage, 4);
    case 'LTMSG':
      return circumstances.isMessageWaiting() ? 'MSG WAITING Q1' : ' ';
    default:
      return dateText(name, circumstances.time);
  }
}

function dateText(name: SystemLiteral, time: Date): string {
  const { yyyy, yy, month, day, ddd } = timeDigits(time);
  const year = name.endsWith('Y4') ? yyyy : yy;
  if (name.startsWith('DATE1')) return `${year}.${ddd}`;
  if (name.startsWith('DATE2')) return `${month}/${day}/${year}`;
  if (name.startsWith('DATE3')) return `${day}/${month}/${year}`;
  return `${year}/${month}/${day}`;
}
