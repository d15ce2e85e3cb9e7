import fc from 'fast-check';
import { encodeAddress } from '../../../src/dc/terminal/data-stream.ts';
import { type Action, KEY_NAMES } from '../../../src/dc/terminal/keyboard.ts';

const oneOf = fc.constantFrom;
const flat = (...parts: fc.Arbitrary<number | number[]>[]) => fc.tuple(...parts).map((bytes) => bytes.flat());

/** Mostly near the two ends of the screen, so that orders meet each other and fields wrap round. */
const cell = (cells: number) =>
  fc.oneof(fc.nat(30), fc.nat(170), fc.integer({ min: cells - 20, max: cells - 1 }), fc.nat(cells - 1));

const address = (cells: number) =>
  fc.tuple(cell(cells), fc.boolean()).map(([at, wide]) => (wide ? [at >> 8, at & 0xff] : encodeAddress(at)));

const character = fc.oneof(fc.integer({ min: 0x40, max: 0xff }), oneOf(0x00, 0x40, 0x1c, 0x1e, 0x15, 0x50, 0x6e, 0x6f));
const attribute = fc.oneof(fc.nat(0xff), oneOf(0x40, 0x40, 0x50, 0x60, 0xf0));
const graphic = flat(oneOf(0x08), oneOf(0xc5, 0xa2, 0x85, 0xd4));
const look = fc.oneof(
  flat(oneOf(0x41), oneOf(0, 0xf1, 0xf2, 0xf4)),
  flat(oneOf(0x42), oneOf(0, 0xf1, 0xf2, 0xf3, 0xf4, 0xf5, 0xf6, 0xf7)),
);
const pairs = fc
  .array(fc.oneof(look, flat(oneOf(0xc0), attribute)), { maxLength: 3 })
  .map((list) => [list.length, ...list.flat()]);

/** A well-formed Write or Erase/Write Alternate, with every kind of order. */
export function outboundRecord(cells: number): fc.Arbitrary<Buffer> {
  const order = fc.oneof(
    { weight: 5, arbitrary: fc.array(character, { minLength: 1, maxLength: 8 }) },
    { weight: 4, arbitrary: flat(oneOf(0x11), address(cells)) },
    { weight: 4, arbitrary: flat(oneOf(0x1d), attribute) },
    flat(oneOf(0x29), pairs),
    flat(oneOf(0x2c), pairs),
    flat(oneOf(0x28), fc.oneof(look, oneOf([0, 0]))),
    flat(oneOf(0x3c), address(cells), fc.oneof(character, graphic)),
    // s3270 loses track of which field it is in after some orders, so an SBA comes first.
    flat(oneOf(0x11), address(cells), oneOf(0x12), address(cells)),
    oneOf([0x13]),
    oneOf([0x05], [0x05, 0x05]),
    graphic,
  );
  const orders = fc.array(order, { maxLength: 25, size: 'max' }).map((list) => list.flat());
  return flat(oneOf(0xf1, 0xf1, 0x7e), oneOf(0x02, 0x03), orders).map((bytes) => Buffer.from(bytes));
}

export function keystroke(cells: number, columns: number): fc.Arbitrary<Action> {
  const names = KEY_NAMES.filter((name) => name !== 'attention');
  // No minus sign: the numeric lock of s3270 refuses it, and a 3270's does not.
  const typed = fc.string({ unit: oneOf(...'Az09 .+,_é'), minLength: 1, maxLength: 5 });
  return fc.oneof(
    { weight: 12, arbitrary: fc.record({ name: oneOf(...names) }) },
    { weight: 8, arbitrary: fc.record({ name: oneOf('type'), text: typed }) },
    {
      weight: 2,
      arbitrary: cell(cells).map((at) => ({ name: 'moveCursor', row: (at / columns) | 0, column: at % columns })),
    },
    fc.record({ name: oneOf('tab', 'toggleInsert') }),
    fc.oneof(
      fc.record({ name: oneOf('pf'), number: fc.integer({ min: 1, max: 24 }) }),
      fc.record({ name: oneOf('pa'), number: fc.integer({ min: 1, max: 3 }) }),
    ),
  );
}
