// The clock, and times as text.

import { UserError } from '../errors/index.ts';
import { printable, zeroPadded } from '../text/index.ts';

/** The source of all dates and times. It is injected so that flows and lessons repeat exactly. */
export interface Clock {
  now(): Date;
}

/** A local date and time as the zero-padded digits that IMS's stamps are made of. */
interface TimeDigits {
  readonly yyyy: string;
  readonly yy: string;
  readonly month: string;
  readonly day: string;
  /** The day of the year, from 001. */
  readonly ddd: string;
  readonly hours: string;
  readonly minutes: string;
  readonly seconds: string;
  readonly milliseconds: string;
}

const DAY_MS = 86_400_000;

const CLOCK = String.raw`(?<hours>\d\d?):(?<minutes>\d\d)(?::(?<seconds>\d\d)(?:[.,](?<fraction>\d{1,9}))?)?`;
const FORMS = [
  String.raw`(?<year>\d{4})-(?<month>\d\d)-(?<day>\d\d)(?:[ T]+${CLOCK} ?(?<zone>Z|[+-]\d\d:?\d\d)?)?`,
  String.raw`(?<year>\d{4}|\d\d)\.(?<ddd>\d{3})(?:[ /]+${CLOCK})?`,
  String.raw`(?<year>\d\d)(?<ddd>\d{3})/?(?<hours>\d\d)(?<minutes>\d\d)(?<seconds>\d\d)(?<fraction>\d{1,3})?`,
  CLOCK,
].map((form) => new RegExp(`^${form}$`, 'i'));
const CENTURY = 2000;
const MINUTE_MS = 60_000;

export const systemClock: Clock = { now: () => new Date() };

export function timeDigits(time: Date): TimeDigits {
  const year = time.getFullYear();
  const dayOfYear = (Date.UTC(year, time.getMonth(), time.getDate()) - Date.UTC(year, 0, 0)) / DAY_MS;
  return {
    yyyy: zeroPadded(year, 4),
    yy: zeroPadded(year % 100, 2),
    month: zeroPadded(time.getMonth() + 1, 2),
    day: zeroPadded(time.getDate(), 2),
    ddd: zeroPadded(dayOfYear, 3),
    hours: zeroPadded(time.getHours(), 2),
    minutes: zeroPadded(time.getMinutes(), 2),
    seconds: zeroPadded(time.getSeconds(), 2),
    milliseconds: zeroPadded(time.getMilliseconds(), 3),
  };
}

/** `hh:mm:ss` */
export function timeOfDay(time: Date): string {
  const { hours, minutes, seconds } = timeDigits(time);
  return `${hours}:${minutes}:${seconds}`;
}

/** `yyddd/hhmmss`, which closes a display and names a checkpoint. */
export function julianStamp(time: Date): string {
  const { yy, ddd, hours, minutes, seconds } = timeDigits(time);
  return `${yy}${ddd}/${hours}${minutes}${seconds}`;
}

/** A local time to the millisecond, in a form that `parseTime` reads. */
export function timeText(time: Date | number): string {
  const date = new Date(time);
  const { yyyy, month, day, milliseconds } = timeDigits(date);
  return `${yyyy}-${month}-${day} ${timeOfDay(date)}.${milliseconds}`;
}

/** The same as DBRC writes it: `yyyy.ddd hh:mm:ss.fff`. */
export function julianText(time: Date | number): string {
  const date = new Date(time);
  const { yyyy, ddd, milliseconds } = timeDigits(date);
  return `${yyyy}.${ddd} ${timeOfDay(date)}.${milliseconds}`;
}

/** Reads an ISO time, one of IMS's stamps, or a time of today. It is local unless it names a zone. */
export function parseTime(text: string, today: Date): Date {
  const parts = FORMS.map((form) => form.exec(text.trim())?.groups).find(Boolean);
  const time = parts && timeOf(parts, today);
  if (time) return time;
  throw new UserError(
    `'${printable(text)}' is not a time. Write it like 2026-03-15 09:30:05.250, 2026.074 09:30:05, 26074/093005 or, ` +
      'for today, 09:30:05.',
  );
}

function timeOf(parts: Record<string, string | undefined>, today: Date): Date | undefined {
  const [hours = 0, minutes = 0, seconds = 0] = [parts.hours, parts.minutes, parts.seconds].map((n) => Number(n ?? 0));
  const date = dateOf(parts, today);
  if (!date || hours > 23 || minutes > 59 || seconds > 59) return undefined;
  const milliseconds = Number((parts.fraction ?? '').padEnd(3, '0').slice(0, 3));
  const fields = [date.getFullYear(), date.getMonth(), date.getDate(), hours, minutes, seconds, milliseconds] as const;
  return parts.zone ? new Date(Date.UTC(...fields) - offsetMinutes(parts.zone) * MINUTE_MS) : new Date(...fields);
}

/** Noon of the day, if the calendar has such a day. */
function dateOf({ year, month, day, ddd }: Record<string, string | undefined>, today: Date): Date | undefined {
  if (year === undefined) return today;
  const fullYear = Number(year) + (year.length === 2 ? CENTURY : 0);
  const date = new Date(fullYear, Number(month ?? 1) - 1, Number(day ?? ddd), 12);
  const isReal = date.getFullYear() === fullYear && (ddd !== undefined || date.getMonth() + 1 === Number(month));
  return isReal ? date : undefined;
}

function offsetMinutes(zone: string): number {
  if (zone.length === 1) return 0;
  return (zone.startsWith('-') ? -1 : 1) * (Number(zone.slice(1, 3)) * 60 + Number(zone.slice(-2)));
}
