// What an application program gets from `import ... from 'imslab'`. Every name here is a promise to keep it working.
export { type AttributedText, attributed } from './attributed.ts';
export type { DatabasePcb } from './database-pcb.ts';
export { binary, bytes, char, occurs, packed, zoned } from './fields.ts';
export type { InputMessage } from './input-message.ts';
export { type Area, layout, type ReadOf, type WriteOf } from './layout.ts';
export type { AlternatePcb, IoPcb } from './message-pcbs.ts';
export { defineProgram, type ProgramContext } from './program.ts';
export { type Ssa, segment } from './ssa.ts';
export { StatusError } from './status-error.ts';
