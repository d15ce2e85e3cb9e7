// The interfaces between a region and a program's runtime.
export type { Answer, CallPort, CallReply, InputFeedback, PcbDescription } from './call-port.ts';
export { Abend, IO_PCB, MILLISECONDS_BYTES, plainReply, userAbendCode } from './call-port.ts';
export { type PcbDetails, type RegionPort, RunAgain, type SegmentDetails } from './region-port.ts';
export type { Runtime, StagedPrograms } from './runtime.ts';
