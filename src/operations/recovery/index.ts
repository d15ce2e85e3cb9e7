// The recovery utilities: image copy, change accumulation, recovery, backout and log print.

export { accumulate } from './accumulation.ts';
export { backOutBatch } from './batch-backout.ts';
export { recover } from './forward-recovery.ts';
export { imageCopy } from './image-copy.ts';
export { type LogSelection, printLog } from './print/log-print.ts';
export { salvage } from './salvage.ts';
