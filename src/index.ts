// The public API.

export * from './clients/api/api.ts';
export * from './programs/api/api.ts';
