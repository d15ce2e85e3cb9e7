import { COLOUR_BYTES, HIGHLIGHT_BYTES } from '../../dc/terminal/attributes.ts';
import type { Look } from '../../dc/terminal/screen-view.ts';
import type { Attribute } from './api.ts';

export const ATTRIBUTES = [
  ...['protected', 'unprotected', 'numeric', 'normal', 'bright', 'dark', 'modified'],
  ...Object.keys(COLOUR_BYTES),
  ...Object.keys(HIGHLIGHT_BYTES),
] as readonly Attribute[];

export function attributesOf(look: Look): Attribute[] {
  const words: (Attribute | false | undefined)[] = [
    look.protected ? 'protected' : 'unprotected',
    look.numeric && 'numeric',
    look.intensity === 'detectable' ? 'normal' : look.intensity,
    look.colour,
    look.highlight,
    look.modified && 'modified',
  ];
  return words.filter((word) => typeof word === 'string');
}

/** Nobody can see or change it, so it is no part of what a flow checks. */
export const isHiddenText = (look: Look): boolean => look.protected && look.intensity === 'dark';
