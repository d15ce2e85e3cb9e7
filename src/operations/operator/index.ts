// Reads and runs operator commands, and renders their rows as text, JSON or XML.

export { RESTART_ADVICE } from './commands/system.ts';
export { modesOf } from './displays/terminals.ts';
export { isCancelled, readCommand, withoutCodePassword, withoutPasswords } from './language/command-text.ts';
export { comesBeforeSignOn, VERB_NAMES } from './language/vocabulary.ts';
export { OnlineChange, type Staged } from './online-change.ts';
export { Operator, type ShutdownKind } from './operator.ts';
export { type CommandRecord, renderJson } from './output.ts';
