// IMF: panels that show and edit DBDs, PSBs and stage 1 source.
export { imf } from './imf.ts';
