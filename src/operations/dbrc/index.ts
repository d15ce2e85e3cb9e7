// DBRC's commands.

export { readOperands } from './command.ts';
export { listRecon } from './list.ts';
