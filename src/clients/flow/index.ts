// Reads and runs flows, and reports on them.

export { Coverage, coverageLines } from './coverage.ts';
export { type FlowFailure, FlowRun } from './flow-run.ts';
export { type GoldenPolicy, Goldens } from './goldens.ts';
export { htmlReport } from './report/html.ts';
export { explanationOf, junitReport, resultLine, summaryOf } from './report/text.ts';
export type { TestCase, TestResult } from './suite.ts';
export { casesOf, failingLine, faultsOf, findFlowFiles, hasPassed, isFlowName, runCase, tryFlow } from './suite.ts';
