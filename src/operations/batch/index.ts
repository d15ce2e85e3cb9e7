// Runs one batch program or DFSDDLT0 script, with no terminals around it.
export { type BatchOptions, loadedBy, runBatch } from './batch-run.ts';
export { runScript } from './script-run.ts';
