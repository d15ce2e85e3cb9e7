// The TypeScript language: compiles programs, and runs them under a guard or in a process of their own.
export { TypeScriptRuntime } from './typescript-runtime.ts';
