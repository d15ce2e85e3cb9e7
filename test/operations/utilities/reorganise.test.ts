import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { codePageNamed } from '../../../src/base/codec/code-page.ts';
import { unloadToFile } from '../../../src/operations/utilities/unload.ts';
import { lines, ORDERS, ORDERS_TREE, SHOP, Site } from './site.ts';

async function shopEdited(...edits: [string | RegExp, string][]) {
  const site = await Site.open(SHOP);
  await site.load('SHOP', ORDERS);
  return site.define([edits.reduce((source, [from, to]) => source.replace(from, to), SHOP)]);
}

describe('unload and reload', () => {
  it('moves, resizes and adds fields and segment types after the DBD was edited', async () => {
    const site = await shopEdited(
      ['BYTES=4,START=1', 'BYTES=6,START=13'],
      ['BYTES=10,START=5', 'BYTES=12,START=1\nFIELD NAME=DUE,BYTES=2,START=19,TYPE=P'],
      ['SEGM NAME=ITEM', 'SEGM NAME=EXTRA,PARENT=ORDER,BYTES=1\nSEGM NAME=ITEM'],
      ['BYTES=2,START=7,TYPE=H', 'BYTES=3,START=10,TYPE=P'],
      [/BYTES=\(30,4\)(.*)START=3/s, 'BYTES=28$1START=1'],
    );
    await expect(site.prepare('SHOP')).rejects.toThrow(/no longer fits.*\n {2}imslab db unload SHOP SHOP.unload\n/);
    expect(await site.dump('SHOP')).toBe(ORDERS_TREE);
    await site.reorganise('SHOP');
    await site.prepare('SHOP');
    expect(await site.dump('SHOP')).toBe(ORDERS_TREE.replace(/BUYER.*/g, '$&  DUE=0'));
  });

  it('changes the organisation and the code page', async () => {
    const site = await shopEdited(['HISAM', 'HDAM,RMNAME=(DFSHDC40,1,10)']);
    await expect(site.prepare('SHOP')).rejects.toThrow('its organisation was HISAM and is now HDAM');
    await site.reorganise('SHOP');
    site.define([SHOP], codePageNamed('ascii'));
    await expect(site.prepare('SHOP')).rejects.toThrow('its code page was 037 and is now ascii');
    await site.reorganise('SHOP');
    expect(await site.dump('SHOP')).toBe(ORDERS_TREE);
  });

  it('carries undescribed bytes along behind the field before them, and a renamed field', async () => {
    const site = await Site.open(SHOP);
    await site.load('SHOP', lines({ $text: 'A1  Ames      secret' }));
    const wider = SHOP.replace('BYTES=4,START=1', 'BYTES=6,START=1').replace(
      'BUYER,BYTES=10,START=5',
      'WHO,BYTES=10,START=7',
    );
    await expect(site.define([wider]).reorganise('SHOP')).rejects.toThrow(
      "no place for bytes 19 to 20 of the old, 'et'",
    );
    await site.define([wider.replace('BYTES=20', 'BYTES=22')]).reorganise('SHOP');
    expect(await site.dump('SHOP')).toBe("ORDER     ORDERNO='A1'  WHO='Ames'  @17='secret'\n");
  });

  it.each<[string | RegExp, string, string]>([
    ['BYTES=10,START=5', 'BYTES=5,START=5', "BUYER holds 5 characters, but 'Müller' has 6"],
    ['DECIMAL(7,2)', 'DECIMAL(7,1)', 'PRICE has 1 decimal places'],
    [/BYTES=20(.*)BUYER,BYTES=10/s, 'BYTES=30$1EMAIL,BYTES=26', "no place for BUYER of the old, 'Ames'"],
    ['BYTES=10,START=5', 'BYTES=10,START=2', 'now shares its bytes'],
    [/SEGM NAME=NOTE.*/s, '', 'no longer has segment NOTE'],
    ['NOTE,PARENT=ORDER', 'NOTE,PARENT=ITEM', 'NOTE was under ORDER and is now under ITEM'],
  ])('refuses to lose data when %s becomes %s', async (from, to, message) => {
    const site = await shopEdited([from, to]);
    await expect(site.reorganise('SHOP')).rejects.toThrow(message);
    expect(await site.define([SHOP]).dump('SHOP')).toBe(ORDERS_TREE);
  });

  it('drops data, or keeps bytes in place, when told to', async () => {
    const site = await shopEdited([/SEGM NAME=NOTE.*/s, ''], ['BYTES=10,START=5', 'BYTES=2,START=6']);
    await site.reorganise('SHOP', { discard: true, byPosition: true });
    expect((await site.dump('SHOP')).split('\n').slice(3)).toEqual([
      "ORDER     ORDERNO='B2'  BUYER='ül'  @5='M'  @8='ler'",
      '',
    ]);
  });

  it('detects a cut at any place, an edit and a newer version', async () => {
    const site = await shopEdited();
    const unload = await site.unload('SHOP');
    const reload = (text: string) => site.load('SHOP', text, { replace: true });
    for (let end = unload.indexOf('\n'); end < unload.length - 1; end += 7) {
      await expect(reload(unload.slice(0, end))).rejects.toThrow('cut short');
    }
    await expect(reload(unload.replace(/ITEM .*\n/, ''))).rejects.toThrow('checksum');
    await expect(reload(unload.replace('"version":1', '"version":2'))).rejects.toThrow('needs a newer imslab');
    await reload(unload.replaceAll('\n', '\r\n'));
    expect(await site.dump('SHOP')).toBe(ORDERS_TREE);
  });

  it('unloads without a DBD, and overwrites no file but an unload', async () => {
    const site = await shopEdited();
    const unload = await site.unload('SHOP');
    const [earlier, precious] = [site.file(unload), site.file('notes')];
    expect(await unloadToFile(site.define([]), 'SHOP', earlier)).toBe(5);
    expect(readFileSync(earlier, 'utf8')).toBe(unload);
    await expect(unloadToFile(site, 'SHOP', precious)).rejects.toThrow('is not an unload');
    expect(readFileSync(precious, 'utf8')).toBe('notes');
  });
});
