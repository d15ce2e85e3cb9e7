// IUG: panels that set up and run the utilities.
export { iug } from './iug.ts';
