import { zeroPadded } from '../text/index.ts';

/** The source of all dates and times. It is injected so that flows and lessons repeat exactly. */
export interface Clock {
  now(): Date;
}

export const systemClock: Clock = { now: () => new Date() };

/** A local date and time as the zero-padded digits that IMS's stamps are made of. */
export interface TimeDigits {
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
