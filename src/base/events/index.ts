// The clock, event channels and long tasks.
export { Channel } from './channel.ts';
export { type Clock, julianStamp, systemClock, timeDigits, timeOfDay } from './clock.ts';
export { isTimeToYield, runAtOnce, runInSlices, type Task, waitFor } from './task.ts';
export { julianText, parseTime, timeText } from './time-text.ts';
