import { TypeScriptRuntime } from '../src/programs/typescript/typescript-runtime.ts';

/** Where a program runs. The samples' run on the system's own thread, and a user's in a worker. */
export const WAYS = ["the system's thread", 'a worker'] as const;
export type Way = (typeof WAYS)[number];

export const runtimeFor = (way: Way): TypeScriptRuntime => new TypeScriptRuntime(undefined, () => way !== 'a worker');
