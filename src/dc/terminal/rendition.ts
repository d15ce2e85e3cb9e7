import { ATTRIBUTE_TYPE } from './attributes.ts';

/** The extended attributes of one cell, as the host's bytes. Zero is the default. */
export interface Rendition {
  readonly colour: number;
  readonly background: number;
  readonly highlight: number;
  readonly characterSet: number;
  readonly outlining: number;
}

export const PLAIN: Rendition = { colour: 0, background: 0, highlight: 0, characterSet: 0, outlining: 0 };

export const RENDITION_NAMES = ['colour', 'background', 'highlight', 'characterSet', 'outlining'] as const;

/** The character set of APL and line drawing, which Graphic Escape also selects. */
export const GRAPHIC_SET = 0xf1;

/** A type that this terminal lacks changes nothing. */
export function withAttribute(rendition: Rendition, type: number, value: number): Rendition {
  if (type === ATTRIBUTE_TYPE.all) return PLAIN;
  const name = RENDITION_NAMES.find((candidate) => ATTRIBUTE_TYPE[candidate] === type);
  return name ? { ...rendition, [name]: value } : rendition;
}
