// Users, passwords, and what each role may do.
export { MAX_PASSWORD_LENGTH } from './password.ts';
export { Security, SIGN_ON_REFUSALS, type SignOnOutcome, type SignOnRefusal } from './security.ts';
export { addUser, changePassword, readUsers, removeUser, usersFileIn } from './users.ts';
