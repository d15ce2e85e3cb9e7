// What an application program gets from `import ... from 'imslab'`. Every name here must keep working.

export type { DatabasePcb } from './database-pcb.ts';
export { type AttributedText, attributed, binary, bytes, char, occurs, packed, zoned } from './fields.ts';
export { type Area, layout, type ReadOf, type WriteOf } from './layout.ts';
export type { AlternatePcb, InputMessage, IoPcb } from './message-pcbs.ts';
export { StatusError } from './pcb.ts';
export { defineProgram, type ProgramContext } from './program.ts';
export { type Ssa, segment } from './ssa.ts';
