// The users' roles. They stand apart from security so that the command line can list them without loading it.

/** Each role may do everything that the roles before it may. */
export const ROLES = ['user', 'operator', 'administrator'] as const;
export type Role = (typeof ROLES)[number];

export function isAtLeast(role: Role | undefined, needed: Role): boolean {
  return role !== undefined && ROLES.indexOf(role) >= ROLES.indexOf(needed);
}
