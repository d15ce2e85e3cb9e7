// The master terminal's screen.

export { masterScreenFor } from './master-screen.ts';
export { MasterStates } from './master-state.ts';
