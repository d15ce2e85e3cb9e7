// A display's memory, and its fields. A field runs from its attribute to the next one, wrapping around the screen, and
// is identified by its attribute's address.

import { ATTRIBUTE_BIT, PLAIN, type Rendition } from './attributes.ts';
import { cellCount, type ScreenSize } from './connection.ts';
import { CHARACTER } from './data-stream.ts';

/** A display's memory: a ring of cells, each holding a character or a field attribute, and the cursor. */
export class ScreenBuffer {
  readonly length: number;
  cursor = 0;
  readonly #bytes: Uint8Array;
  readonly #isAttribute: Uint8Array;
  readonly #renditions: Rendition[];

  constructor(readonly size: ScreenSize) {
    this.length = cellCount(size);
    this.#bytes = new Uint8Array(this.length);
    this.#isAttribute = new Uint8Array(this.length);
    this.#renditions = new Array<Rendition>(this.length).fill(PLAIN);
  }

  /** The address `distance` cells on, or back if negative, wrapping around the screen. */
  step(address: number, distance = 1): number {
    return (address + distance + this.length) % this.length;
  }

  /** The addresses from `start` up to but not including `stop`. If the two are equal, every address. */
  range(start: number, stop: number): number[] {
    const addresses = [start];
    for (let address = this.step(start); address !== stop; address = this.step(address)) addresses.push(address);
    return addresses;
  }

  byteAt(address: number): number {
    return this.#bytes[address] ?? CHARACTER.null;
  }

  renditionAt(address: number): Rendition {
    return this.#renditions[address] ?? PLAIN;
  }

  isAttribute(address: number): boolean {
    return this.#isAttribute[address] === 1;
  }

  /** The attribute that governs a cell, which may be the cell itself. Undefined on an unformatted screen. */
  attributeBefore(address: number): number | undefined {
    const found = this.#isAttribute.lastIndexOf(1, address);
    return foundIndex(found >= 0 ? found : this.#isAttribute.lastIndexOf(1));
  }

  /** The first attribute past a cell. Undefined on an unformatted screen. */
  attributeAfter(address: number): number | undefined {
    const found = this.#isAttribute.indexOf(1, address + 1);
    return foundIndex(found >= 0 ? found : this.#isAttribute.indexOf(1));
  }

  /** The addresses of all attributes, in order. */
  attributes(): number[] {
    const addresses: number[] = [];
    for (let at = this.#isAttribute.indexOf(1); at >= 0; at = this.#isAttribute.indexOf(1, at + 1)) addresses.push(at);
    return addresses;
  }

  setCharacter(address: number, byte: number, rendition = PLAIN): void {
    this.#bytes[address] = byte;
    this.#isAttribute[address] = 0;
    this.#renditions[address] = rendition;
  }

  setAttribute(address: number, byte: number, rendition = PLAIN): void {
    this.setCharacter(address, byte, rendition);
    this.#isAttribute[address] = 1;
  }

  copyCharacter(from: number, to: number): void {
    this.setCharacter(to, this.byteAt(from), this.renditionAt(from));
  }

  erase(addresses: readonly number[]): void {
    for (const address of addresses) this.setCharacter(address, CHARACTER.null);
  }
}

const foundIndex = (index: number): number | undefined => (index < 0 ? undefined : index);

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
  for (const attribute of attributes.filter((address) => !fieldIs(buffer, address, 'protected'))) {
    buffer.erase(cellsOfField(buffer, attribute));
    setModified(buffer, attribute, false);
  }
  buffer.cursor = nextInput(buffer, buffer.length - 1);
}
