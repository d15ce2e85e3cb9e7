import { expect, test } from 'vitest';
import { OPEN, outcomeOf, startShop } from './shop.ts';

test.each([
  [
    'a label, in any case and with any leader',
    'fill "ITEM:" "nut"\nfill "count" "2"\nexpect field 4,14 "2"\nexpect field 3,16 "nut"',
  ],
  ['an MFS name', 'fill "note2" "x"\nexpect field 9,14 "x"\nexpect field "LEFT" ""'],
  ['the text after a selection field', 'fill "Gift wrap" "y"\nexpect field "GIFT" "y"'],
  ['the text above a field', 'fill "Remark" "r"\nexpect field 14,2 "r"'],
  ['fill, which replaces', 'fill "Item" "WASHER"\nfill "Item" "A"\nexpect field "Item" "A"'],
  [
    'keys',
    'type "abc"\nleft\ndelete\nhome\ntoggle-insert\ntype "x"\nexpect field "Item" "xab"\ntab\n' +
      'back-tab\nerase-eof\nexpect field "Item" ""',
  ],
  [
    'the cursor',
    'expect cursor "Item"\nexpect cursor 3,14\ncursor "PIN"\nexpect not cursor "Item"\ncursor 20,7\nexpect cursor 20,7',
  ],
  [
    'attributes',
    'expect attributes "In stock" protected yellow\nexpect attributes "PIN" dark\nexpect not attributes "Item" numeric',
  ],
  ['the format', 'expect format SHOPO\nexpect format shopf\nclear\nexpect not format SHOPO\nexpect not locked'],
  ['patterns', 'expect /^ corner SHOP +09:00:00$/i\nexpect not /corner/\nexpect field "NOW" /^\\d\\d:/'],
  ['dark text, which is not shown', 'fill "PIN" "1234"\nexpect not "1234"'],
  [
    'text that looks like syntax',
    'fill "Remark" "\\"a\\" # \\n $5 .*" # note\nexpect "\\"a\\" # \\n $5 .*"\nexpect not "a.*"',
  ],
  [
    'terminals',
    'terminal clerk\nexpect "IMS1 CLERK"\ntype "x"\nterminal Term1\nexpect "Corner shop"\n' +
      'terminal CLERK\nexpect field "Option" "x"',
  ],
])('passes on %s', async (_, steps) => {
  expect(await outcomeOf(OPEN + steps)).toBe('passed');
});

test.each([
  ['expect "Corner Shop"', 'does not show "Corner Shop". The nearest is "Corner shop".'],
  ['expect "Coins"', /does not show "Coins"\.\n/],
  ['expect not "Corner"', 'The screen shows "Corner", and should not.'],
  ['expect ""', 'Blank text is on every screen.'],
  ['expect field "NOW" "09:00"', 'The field "NOW" shows "09:00:00", not "09:00".'],
  ['expect not field "Colour" "x"', 'No field has the label or name "Colour"'],
  ['expect attributes "Count" numeric red', 'unprotected numeric normal green, not red.'],
  ['expect cursor "Count"', 'The cursor is at 3,14, not in "Count".'],
  ['expect format SPAREO', 'MOD SHOPO (FMT SHOPF), not SPAREO.'],
  ['expect format OTHER', 'There is no MOD or FMT OTHER.'],
  ['expect "Corner shop 24"', 'The nearest is "Corner shop".'],
  ['expect locked', 'The keyboard is free'],
  ['fill "Note" "x"', /"Note" fits 2 fields.*\n +8,14 +"Note" or "NOTE1"\n +9,14 +"Note" or "NOTE2"/],
  ['fill "Cuont" "1"', /Did you mean "Count"\? The screen has:\n +3,14 +"Item"/],
  ['fill "In stock" "9"', 'The field "In stock" is protected.'],
  ['fill "Item" "WASHERS"', 'holds 6 characters, and the text has 7.'],
  ['fill "Count" "x"', 'This field takes only numbers'],
  ['fill "Item" "☃"', 'The code page has no such character'],
  ['cursor 1,2\ntype "x"', 'refused a key at 1,2. The cursor is not in an input field'],
  ['cursor 25,1', '25,1 is not on a screen of 24 by 80.'],
  ['clear\nfill "Item" "x"', 'This screen has no fields.'],
])('%s fails and says why', async (steps, reason) => {
  expect(await outcomeOf(OPEN + steps)).toMatch(reason);
});

test('a failure gives file and line, the marked screen, and the messages and calls, but no secret', async () => {
  const outcome = await outcomeOf(`${OPEN}fill "Item" "CAT"\nfill "PIN" "sesame"\nenter\nexpect "We have no DOG"`);
  expect(outcome).toMatch(/^test\.flow:6: expect "We have no DOG"\n/);
  expect(outcome).toMatch(/\n22\| We have no CAT +\|\n > {2}\^{14}\n/);
  expect(outcome).toMatch(/in +TERM1 SHOPI: SHOP.*CAT.*\*\*\*/);
  expect(outcome).toMatch(/GHU +STOCK ITEM \(NAME.*CAT \) -> GE/);
  expect(outcome).not.toMatch(/sesame/i);
});

test("a test's error holds the screen", async () => {
  const terminal = await (await startShop()).terminal();
  await expect(terminal.expect('Corner shop')).rejects.toThrow(/does not show[\s\S]*21\| Option {2}===>/);
  await expect(terminal.press('pf25')).rejects.toThrow('A 3270 has no key pf25.');
});

test.each([
  [(terminal) => terminal.press('Enter'), 'Did you mean enter?'],
  [(terminal) => terminal.press('erase-eof'), 'Did you mean eraseEof?'],
  [(terminal) => terminal.press('F3'), 'Use pf1 to pf24'],
  [(terminal) => terminal.expect(undefined), 'undefined is not a condition.'],
  [(terminal) => terminal.expectNot({ field: 'Option', value: undefined }), 'value: undefined } is not a condition.'],
  [(terminal) => terminal.expect({ field: 'Option', attributes: [] }), 'is not a condition.'],
  [(terminal) => terminal.expectNot({ format: 'SHOPX' }), 'There is no MOD or FMT SHOPX.'],
  [(_, ims) => ims.segments('STOCK', []), 'A path names at least the root segment.'],
  [() => startShop({ model: 7 }), 'There is no model 7.'],
  [() => startShop({ codePage: 37 }), 'There is no code page 37.'],
])("a test's slip is refused, and never a pass: %$", async (slip, message) => {
  const ims = await startShop();
  await expect(slip(await ims.terminal(), ims)).rejects.toThrow(message);
});
