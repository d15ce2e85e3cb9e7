// The tutor: reads lessons, follows a learner through them and keeps the progress.
export { type FlowOutcome, Tutor, type TutorHost } from './tutor.ts';
