// Records the events of each interaction, for the trace view.

export type { InteractionStart, Recorded, TraceEvent } from './interaction.ts';
export { INTERACTION_LIMITS, Interaction, recorded } from './interaction.ts';
export { type TracedSystem, TraceRecorder } from './recorder.ts';
