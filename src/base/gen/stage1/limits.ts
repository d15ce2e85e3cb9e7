import { MAX_SEGMENT_LENGTH } from '../../limits/limits.ts';

/** The ranges that the macros and the commands share. */
export const CLASSES = [1, 999] as const;
export const PRIORITIES = [0, 14] as const;
export const REGIONS = [0, 4095] as const;
export const SPA_SIZES = [16, MAX_SEGMENT_LENGTH] as const;
export const HALFWORD = [0, 65_535] as const;
