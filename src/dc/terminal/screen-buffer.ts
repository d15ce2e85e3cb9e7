import { CHARACTER } from './data-stream.ts';
import { PLAIN, type Rendition } from './rendition.ts';
import { cellCount, type ScreenSize } from './screen-size.ts';

/** A display's memory: a ring of cells, each holding a character or a field attribute, and the cursor. */
export class ScreenBuffer {
  readonly size: ScreenSize;
  readonly length: number;
  cursor = 0;
  readonly #bytes: Uint8Array;
  readonly #isAttribute: Uint8Array;
  readonly #renditions: Rendition[];

  constructor(size: ScreenSize) {
    this.size = size;
    this.length = cellCount(size);
    this.#bytes = new Uint8Array(this.length);
    this.#isAttribute = new Uint8Array(this.length);
    this.#renditions = new Array<Rendition>(this.length).fill(PLAIN);
  }

  /** The address `distance` cells on, or back if negative, wrapping round the screen. */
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
    return presence(found >= 0 ? found : this.#isAttribute.lastIndexOf(1));
  }

  /** The first attribute past a cell. Undefined on an unformatted screen. */
  attributeAfter(address: number): number | undefined {
    const found = this.#isAttribute.indexOf(1, address + 1);
    return presence(found >= 0 ? found : this.#isAttribute.indexOf(1));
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

const presence = (index: number): number | undefined => (index < 0 ? undefined : index);
