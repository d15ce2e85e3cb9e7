// The errors that users are shown, and suggestions for misspelt names.

export { alternatives, didYouMean, lookUp, suggestion, unknownName } from './did-you-mean.ts';
export { LocatedError, messageOf, NameRefusal, systemErrorCode, UserError } from './user-error.ts';
