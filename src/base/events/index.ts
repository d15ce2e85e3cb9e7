// The clock, event channels and long tasks.

export { Channel } from './channel.ts';
export type { Clock } from './clock.ts';
export { julianStamp, julianText, parseTime, systemClock, timeDigits, timeOfDay, timeText } from './clock.ts';
export { isTimeToYield, runAtOnce, runInSlices, type Task, waitFor } from './task.ts';
