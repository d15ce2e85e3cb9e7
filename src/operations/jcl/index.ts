// Writes the utilities' JCL, and reads it back to run it.

export { generateJob } from './genjcl.ts';
export { confinedFiles, DEVICE_NAME, type FileFinder, filesBeside } from './job-files.ts';
export { formatJob, type Job, type JobStep, parseJob } from './job-text.ts';
export { type ParameterDefinition, PROCEDURES } from './procedures.ts';
export { checkJob, RETURN_CODE, runJob } from './run-job.ts';
