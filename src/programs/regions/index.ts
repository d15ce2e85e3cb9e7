// Regions: schedules programs, serves their calls, and commits or backs out their work.

export { ABEND_CODES } from './abend.ts';
export { CallInterface } from './calls/call-interface.ts';
export { DatabaseControl, DatabaseUnavailable } from './database-control.ts';
export { ifpRegionsOf, isExpedited } from './eligibility.ts';
export type { BatchType, Job, OnlineSystem, ProgramCommandOutcome, ProgramSource, Region } from './region.ts';
export { inputTransaction, MAX_REGION_CLASSES } from './region.ts';
export { refusalToStart, Scheduler } from './scheduler.ts';
export { Scheduling } from './scheduling.ts';
export { Stepper } from './stepper.ts';
export { delayOf, describeLockWait, explainWait, inputRefusalOf, reportDelay } from './waiting.ts';
