// A field runs from its attribute to the next one, wrapping round the screen, and is known by its attribute's address.
import { ATTRIBUTE_BIT } from './attributes.ts';
import type { ScreenBuffer } from './screen-buffer.ts';

/** Whether the field that holds `address` has an attribute bit on. An unformatted screen has none on. */
export function fieldIs(buffer: ScreenBuffer, address: number, bit: 'protected' | 'numeric' | 'modified'): boolean {
  const attribute = buffer.attributeBefore(address);
  return attribute !== undefined && (buffer.byteAt(attribute) & ATTRIBUTE_BIT[bit]) !== 0;
}

export function acceptsInput(buffer: ScreenBuffer, address: number): boolean {
  return !buffer.isAttribute(address) && !fieldIs(buffer, address, 'protected');
}

export function setModified(buffer: ScreenBuffer, address: number, modified: boolean): void {
  const attribute = buffer.attributeBefore(address);
  if (attribute === undefined) return;
  const others = buffer.byteAt(attribute) & ~ATTRIBUTE_BIT.modified;
  buffer.setAttribute(attribute, modified ? others | ATTRIBUTE_BIT.modified : others, buffer.renditionAt(attribute));
}

/** The cells from `address` to the end of its field, or of an unformatted screen. None if it is an attribute. */
export function restOfField(buffer: ScreenBuffer, address: number): number[] {
  return buffer.isAttribute(address) ? [] : buffer.range(address, buffer.attributeAfter(address) ?? 0);
}

export function cellsOfField(buffer: ScreenBuffer, attribute: number): number[] {
  return restOfField(buffer, buffer.step(attribute));
}

/** The attributes of the fields that can be typed in, in order. */
export function inputFields(buffer: ScreenBuffer): number[] {
  return buffer.attributes().filter((attribute) => acceptsInput(buffer, buffer.step(attribute)));
}

/** The first cell of the next input field whose attribute is at or past `address`, or 0 if the screen has none. */
export function nextInput(buffer: ScreenBuffer, address: number): number {
  const fields = inputFields(buffer);
  const attribute = fields.find((candidate) => candidate >= address) ?? fields[0];
  return attribute === undefined ? 0 : buffer.step(attribute);
}

/** Erase Input, and the Erase All Unprotected command. */
export function eraseInput(buffer: ScreenBuffer): void {
  const attributes = buffer.attributes();
  if (attributes.length === 0) buffer.erase(buffer.range(0, 0));
  const unprotected = attributes.filter((attribute) => !fieldIs(buffer, attribute, 'protected'));
  for (const attribute of unprotected) {
    buffer.erase(cellsOfField(buffer, attribute));
    setModified(buffer, attribute, false);
  }
  buffer.cursor = nextInput(buffer, buffer.length - 1);
}
