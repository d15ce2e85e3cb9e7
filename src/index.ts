// The public API.

export * from './clients/api/index.ts';
export * from './programs/api/api.ts';
