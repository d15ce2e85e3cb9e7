/** Each may do all that those before it may. */
export const ROLES = ['user', 'operator', 'administrator'] as const;
export type Role = (typeof ROLES)[number];

export function isAtLeast(role: Role | undefined, needed: Role): boolean {
  return role !== undefined && ROLES.indexOf(role) >= ROLES.indexOf(needed);
}
