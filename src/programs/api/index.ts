// What a TypeScript program is given: PCBs, layouts and SSAs.
export * as publicApi from './api.ts';
export { binary, char } from './fields.ts';
export { layout } from './layout.ts';
export { StatusError } from './pcb.ts';
export { type Program, programContext } from './program.ts';
export { segmentDeclarations } from './segment-source.ts';
