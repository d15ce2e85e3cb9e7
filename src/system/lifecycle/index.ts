// Starts and stops a system, and applies changes to its source while it runs.

export { LiveChange } from './live-change.ts';
export { runCommands } from './run-commands.ts';
export { System, type SystemOptions } from './system.ts';
