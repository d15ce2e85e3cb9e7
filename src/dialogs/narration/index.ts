// Tells a recorded interaction step by step, for the trace view.

export { narrate } from './narrate.ts';
export { type MaskedBytes, maskedHex, maskedText } from './redaction.ts';
export { excerptAt, type TraceSection, type TraceStep, type TreeNode } from './step.ts';
export { fieldSections, liveSections } from './views.ts';
