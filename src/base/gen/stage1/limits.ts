/** The ranges that the macros and the commands share. */
export const CLASSES = [1, 999] as const;
export const PRIORITIES = [0, 14] as const;
export const REGIONS = [0, 4095] as const;
export const SPA_SIZES = [16, 32_767] as const;
export const HALFWORD = [0, 65_535] as const;
