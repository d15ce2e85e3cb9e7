// The public API.

export * from './clients/driver/api.ts';
export * from './programs/api/api.ts';
