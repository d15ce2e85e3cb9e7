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
const padded = (value: number, width = 2): string => String(value).padStart(width, '0');

export function timeDigits(time: Date): TimeDigits {
  const year = time.getFullYear();
  const dayOfYear = (Date.UTC(year, time.getMonth(), time.getDate()) - Date.UTC(year, 0, 0)) / DAY_MS;
  return {
    yyyy: padded(year, 4),
    yy: padded(year % 100),
    month: padded(time.getMonth() + 1),
    day: padded(time.getDate()),
    ddd: padded(dayOfYear, 3),
    hours: padded(time.getHours()),
    minutes: padded(time.getMinutes()),
    seconds: padded(time.getSeconds()),
    milliseconds: padded(time.getMilliseconds(), 3),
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
