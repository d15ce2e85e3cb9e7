// Records what a user does at a terminal as a flow.
export { type NamedTerminal, Recorder } from './recorder.ts';
export { type DryRun, saveRecording } from './recording.ts';
