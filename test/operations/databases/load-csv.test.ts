import { describe, expect, it } from 'vitest';
import { ORDERS_TREE, SHOP, Site } from '../utilities/site.ts';

const ORDERS = 'ORDERNO,BUYER\nB2,Müller\nA1,Ames\n';
const ITEMS = 'ORDERNO,ITEMNO,PRICE,QTY,FLAGS\nA1,2,-0.05,,FF\nA1,1,19.99,3,\n';
const NOTES = 'TEXT,ORDERNO\n"Ring twice",B2';

describe('loading CSV', () => {
  it.each<[string, (text: string) => string | Buffer]>([
    ['clean', (text) => text],
    ['with a byte-order mark and CRLF', (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`],
    ['as Unicode text', (text) => Buffer.from(`\uFEFF${text.replaceAll(',', '\t')}`, 'utf16le')],
    ['in Windows-1252', (text) => Buffer.from(text, 'latin1')],
    ['with decomposed accents', (text) => text.normalize('NFD')],
    ['with semicolons and decimal commas', (text) => `sep=;\n${text.replaceAll(',', ';').replaceAll('.', ',')}`],
    ['with a title, empty rows and empty columns', (text) => `Export,,\n\n${text.replace(/$/gm, ',,')}\n,,,\n`],
    ['typed by hand', (text) => text.replace(/^.*/, (header) => header.toLowerCase()).replaceAll(',', ', ')],
  ])('reads files %s, dependents first', async (_, save) => {
    const site = await Site.open(SHOP);
    await site.load('SHOP', [NOTES, ITEMS, ORDERS].map(save));
    expect(await site.dump('SHOP')).toBe(ORDERS_TREE);
  });

  it('says when it takes bytes for Windows-1252, and shows what that gave', async () => {
    const site = await Site.open(SHOP);
    const warnings: string[] = [];
    const options = { replace: true, onWarning: (message: string) => warnings.push(message) };
    await site.load('SHOP', ORDERS, options);
    // In Windows-1250, this is Dvořák.
    await site.load('SHOP', Buffer.from('ORDERNO,BUYER\nA1,Ames\nB2,Dvo\xf8\xe1k\n', 'latin1'), options);
    expect(warnings).toEqual([expect.stringMatching(/file2:3: .*Windows-1252, giving 'Dvoøák'/)]);
  });

  it('creates the ancestors that a row describes', async () => {
    const site = await Site.open(SHOP);
    const joined = 'ORDERNO,BUYER,ITEMNO,PRICE,QTY,FLAGS\nA1,Ames,2,-0.05,,FF\nB2,Müller,,,,\nA1,Ames,1,19.99,3,\n';
    await site.load('SHOP', [NOTES, joined]);
    expect(await site.dump('SHOP')).toBe(ORDERS_TREE);
  });

  it('needs --segment or full names where segments share field names', async () => {
    const site = await Site.open(SHOP.replace('NAME=TEXT', 'NAME=ITEMNO'));
    const rows = 'ORDERNO,BUYER,ITEMNO\nA1,Ames,07\n';
    await expect(site.load('SHOP', rows)).rejects.toThrow('could be ITEM or NOTE. Say which with --segment');
    await site.load('SHOP', rows, { segment: 'note' });
    expect(await site.dump('SHOP')).toContain("NOTE      ITEMNO='07'");
    await site.load('SHOP', rows.replace('ITEMNO', 'ITEM.ITEMNO'), { replace: true });
    expect(await site.dump('SHOP')).toContain('ITEM      ITEMNO=7 ');
  });

  it.each([
    ['ORDERNO,ITEMNO\nA1,1\n\nC3,1', "4: there is no ORDER 'C3  '"],
    ['ORDERNO,ITEMNO\nA1,1\nA1,01', "3: ITEM 'A1  01' is a duplicate"],
    ['ORDERNO,ITEMNO,QTY\nA1,1,1.000', "2: QTY '1.000' could have a decimal mark or a thousands separator"],
    ['ORDERNO,ITEMNO,PRICE\nA1,1,$5', '2: PRICE takes a plain number'],
    ['ORDERNO,ITEMNO,PRICE\nA1,1,5,50', "2: '50' is in a column that has no name"],
    ['ORDERNO,ITEMNO,PRICE\nA1,1', "2: the row has only 2 of the header's 3 columns"],
    ['ORDERNO,TEXT\nA1,1.23457E+11', "2: TEXT '1.23457E+11' is a number that a spreadsheet may have rounded"],
    [Buffer.from('ORDERNO,TEXT\nA1,\xe9\nA1,\xc3\xa9', 'latin1'), '2: the file is neither all UTF-8'],
    ['ORDERNO,ITEMNO,PRICE\nA1,,1', '2: the row has no key for ITEM'],
    ['ORDERNO,BUYER,ITEMNO\nA1,Other,1', "2: BUYER 'Other' disagrees"],
    ['ORDERNO,TEXT\nA1,"two\nlines"\nA1,"open\n', '4: a quote in this row is not closed'],
    ['ORDERNO,ITEMNO,PRIZE\n', "1: column 'PRIZE' is not a field of SHOP. Did you mean PRICE?"],
    ['ITEMNO,PRICE\n', '1: rows of ITEM need a column ORDER.ORDERNO'],
    ['A1,Ames\n', '1: this is not JSON Lines, an unload, or CSV with a header'],
  ])('refuses %j', async (rows, message) => {
    const site = await Site.open(SHOP);
    await expect(site.load('SHOP', [ORDERS, rows])).rejects.toThrow(`file2:${message}`);
    expect(site.store.databases.state('SHOP')).toBe('new');
  });
});
