// Checks an application for `imslab check`, and gives advice.

export { check } from './check.ts';
export { jobStepsOf } from './survey.ts';
