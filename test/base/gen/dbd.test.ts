import { describe, expect, it } from 'vitest';
import { compile, edited, ORDERS, PART_VIEW, PARTS, PUPIL_INDEX, SCHOOL } from './source.ts';

const database = (access, ...body) => [`DBD NAME=D,ACCESS=${access}`, ...body, 'DBDGEN'];
const keyedRoot = (bytes, key) => [`SEGM NAME=R,BYTES=${bytes}`, `FIELD NAME=(K,SEQ),BYTES=${key},START=1`];

describe('a physical DBD', () => {
  it('has its hierarchy, keys and index', () => {
    const { dbds, faults } = compile(SCHOOL, PUPIL_INDEX);
    expect(faults).toEqual([]);
    expect(dbds.get('SCHOOLDB')).toMatchObject({
      organisation: 'HDAM',
      randomizer: 'DFSHDC40',
      segments: [
        { name: 'SCHOOL', level: 1, fields: [{ offset: 2, bytes: 4, type: 'P', sequence: 'unique' }] },
        {
          parent: 'SCHOOL',
          bytes: 40,
          minBytes: 12,
          placement: 'FIRST',
          fields: [{ type: 'C', sequence: 'multiple' }],
          indexedFields: [{ index: { dbd: 'PUPILX' }, search: ['LAST'], subsequence: ['/SX1'], nullValue: ' ' }],
        },
        { name: 'BOOK', level: 3, noTwins: true, placement: 'LAST' },
        { fields: [{ name: 'NO#' }, { name: 'LAST' }, { system: 'SX', bytes: 4 }] },
        { name: 'ROOM', level: 2 },
      ],
    });
  });

  it('takes catalog metadata', () => {
    const body = [
      'SEGM NAME=R,BYTES=60,EXTERNALNAME=ACCOUNT',
      'FIELD NAME=SUM,START=1,TYPE=C,DATATYPE=DECIMAL(15,2)',
      'FIELD NAME=RATE,START=9,BYTES=5,DATATYPE=DECIMAL(5,3)',
      'DFSMARSH INTERNALTYPECONVERTER=ZONEDDECIMAL',
      'FIELD EXTERNALNAME=HOME_ADDRESS,START=21,BYTES=40,DATATYPE=STRUCT',
      'FIELD EXTERNALNAME=ZIP,PARENT=HOME_ADDRESS,RELSTART=5,DATATYPE=INT',
      'FIELD EXTERNALNAME=TAIL,STARTAFTER=ZIP,BYTES=2',
      'DFSMAP NAME=M,DEPENDINGON=SUM',
      "DFSCASE NAME=C,CASEID='A',CASEIDTYPE=C,MAPNAME=M",
    ];
    const { dbds, faults } = compile(database('HSAM,ENCODING=Cp1047', ...body));
    expect(faults).toEqual([]);
    expect(dbds.get('D').segments[0].fields).toMatchObject([
      { type: 'P', bytes: 8, scale: 2, searchable: true },
      { type: 'Z', bytes: 5, scale: 3 },
      { name: 'HOME_ADDRESS', searchable: false },
      { name: 'ZIP', offset: 24, bytes: 4, type: 'F' },
    ]);
  });

  it("draws a warning if it has the name of another database's area", () => {
    const dedb = (name) => [`DBD NAME=${name},ACCESS=DEDB,RMNAME=R`, 'AREA DD1=A1', ...keyedRoot(9, 4), 'DBDGEN'];
    expect(compile(dedb('ONE'), dedb('TWO')).faults).toEqual([expect.stringContaining('ONE also has an area A1.')]);
  });

  it('may be GSAM, a DEDB, an MSDB or a shared index', () => {
    const gsam = compile(database('(GSAM,BSAM)', 'DATASET DD1=IN,RECFM=VB,RECORD=(200,20)'));
    expect(gsam.dbds.get('D').gsam).toEqual({ inputDd: 'IN', outputDd: 'IN', recordFormat: 'V', recordLength: 200 });

    const areas = ['AREA DD1=A1,SIZE=1024,UOW=(2,1),ROOT=(9,4)', 'AREA DD1=A2'];
    const log = 'SEGM NAME=LOG,PARENT=R,TYPE=SEQ,BYTES=(9,5)';
    const dedb = compile(database('DEDB,RMNAME=DBFHDC44', ...areas, ...keyedRoot(9, 4), log)).dbds.get('D');
    expect(dedb).toMatchObject({ areas: ['A1', 'A2'], segments: [{}, { sequentialDependent: true }] });

    expect(compile(database('MSDB', 'DATASET REL=(NO,K)', ...keyedRoot(8, 4))).faults).toEqual([]);

    const index = [...keyedRoot(5, 5), 'LCHILD NAME=(T,DATA),INDEX=X'];
    const shared = compile(['DBD NAME=(X1,X2),ACCESS=INDEX', ...index, ...index, 'DBDGEN']);
    expect([...shared.dbds.keys()]).toEqual(['X1', 'X2']);
  });

  it('turns the ACCESS statements of DOS/VS into index DBDs', () => {
    const { dbds, faults } = compile(
      database(
        'HD',
        'ACCESS SEGM=R,SEQFLD=NO,REF=PRIMX',
        'ACCESS SEGM=R,SEQFLD=(A,B),REF=SECX,SEQVAL=DUPLICATE,SUPVAL=0',
        'SEGM NAME=R',
        'FIELD NAME=NO,TYPE=F',
        'FIELD NAME=A,BYTES=10',
        'FIELD NAME=B,BYTES=3,START=A',
      ),
    );
    expect(faults).toEqual([]);
    const fields = [{ offset: 0, bytes: 4, sequence: 'unique' }, { offset: 4 }, { offset: 4 }, { system: 'SX' }];
    expect(dbds.get('D')).toMatchObject({
      organisation: 'HIDAM',
      segments: [{ bytes: 14, fields, indexedFields: [{ name: 'SECX', nullValue: 0 }] }],
    });
    expect(dbds.get('PRIMX').segments).toMatchObject([{ bytes: 4, logicalChildren: [{ indexedField: 'NO' }] }]);
    expect(dbds.get('SECX').segments).toMatchObject([{ bytes: 17, logicalChildren: [{ indexedField: 'SECX' }] }]);
  });

  it.each([
    ['ACCESS=(HDAM', 'ACCESS=(HDMA', /^1:28 error: ACCESS must be .* Did you mean HDAM/],
    ['BYTES=30', 'BYTE=30', /^3:19 error: SEGM has no keyword BYTE. Did you mean BYTES/],
    ['BYTES=30', 'BYTES=30,BYTES=30', /BYTES is given twice/],
    ['BYTES=30', 'BYTES=5', /^4:28 error: ID ends at byte 6, but SCHOOL has only 5/],
    ['NAME=ROOM', 'NAME=BOOK', /The segment BOOK is defined twice/],
    ['NAME=ROOM', 'NAME=CLASSROOM', /longer than 8 characters/],
    ['ROOM,PARENT=SCHOOL', 'ROOM,PARENT=SCHOL', /Did you mean SCHOOL/],
    ['ROOM,PARENT=SCHOOL', 'ROOM,PARENT=BOOK', /out of hierarchic order/],
    ['ROOM,PARENT=SCHOOL', 'ROOM,PARENT=0', /already has its root/],
    ['(40,12)', '(12,40)', /Write BYTES=\(40,12\)/],
    ['NAME=LAST', 'NAME=(LAST,SEQ)', /already has a key/],
    ['NAME=/SX1', 'NAME=/SX1\nFIELD NAME=LAST,BYTES=1,START=1', /already has a field LAST/],
    ['NAME=/SX1', 'NAME=/SX1\nFIELD NAME=/CK1,START=11,BYTES=6', /concatenated key, which has 15 bytes/],
    ['SRCH=LAST', 'SRCH=LATS', /PUPIL has no field LATS. Did you mean LAST/],
    ['SEGMENT=PUPIL', 'SEGMENT=ROOM', /must be CLASS or one of its dependents/],
    ['(,FIRST)', 'PQV', /PQV is not a set of rules/],
    ['(5,40)', '(1,40)', /FRSPC cannot leave every block free/],
    ['DBDGEN', 'SPACE', /has no DBDGEN/],
    ['FINISH', 'FINSH', /FINSH is not a statement of a DBD. Did you mean FINISH/],
    [',BYTES=30', ', BYTES=30', /The blank after this comma/],
  ])('is left out, with one error, if %s becomes %s', (from, to, fault) => {
    const { dbds, errors } = compile(edited(SCHOOL, from, to));
    expect(errors).toEqual([expect.stringMatching(fault)]);
    expect(dbds.size).toBe(0);
  });
});

describe('limits', () => {
  const tree = (count, parentOf) =>
    database('HSAM', ...Array.from({ length: count }, (_, i) => `SEGM NAME=S${i},BYTES=1,PARENT=${i && parentOf(i)}`));
  const dos = (access, bytes, key) => database(`${access},IMSCOMP=NO`, ...keyedRoot(bytes, key));

  it.each([
    ['levels', 15, (n) => tree(n, (i) => `S${i - 1}`)],
    ['segment types', 255, (n) => tree(n, () => 'S0')],
    ['a key', 255, (n) => database('HISAM', ...keyedRoot(300, n))],
    ['a root key in DOS/VS', 236, (n) => dos('HISAM', 300, n)],
    ['SHISAM in DOS/VS', 4086, (n) => dos('SHISAM', n, 4)],
    ['HISAM in DOS/VS', 4078, (n) => dos('HISAM', n, 4)],
    ['HDAM in DOS/VS', 4068, (n) => dos('HDAM', n, 4)],
  ])('%s: %i', (_, limit, source) => {
    expect(compile(source(limit)).errors).toEqual([]);
    expect(compile(source(limit + 1)).errors).toEqual([expect.stringContaining(`at most ${limit}`)]);
  });
});

describe('DBD against DBD', () => {
  const ALL = [SCHOOL, PUPIL_INDEX, ORDERS, PARTS, PART_VIEW];

  it('accepts a virtually paired relationship and its logical DBD', () => {
    const { dbds, faults } = compile(...ALL);
    expect(faults).toEqual([]);
    expect(dbds.get('ORDERDB').segments[1]).toMatchObject({
      logicalParent: { segment: 'PART', dbd: 'PARTDB' },
      rules: { insert: 'P', delete: 'L', replace: 'V' },
    });
    expect(dbds.get('PARTDB').segments[0].logicalChildren).toMatchObject([{ pair: 'USE', placement: 'HERE' }]);
    expect(dbds.get('PARTLOG').segments[1].sources).toEqual([
      { segment: 'USE', dbd: 'PARTDB', keyOnly: false },
      { segment: 'ORDER', dbd: 'ORDERDB', keyOnly: true },
    ]);
  });

  it('accepts physical pairing within one database, and a path that climbs through it', () => {
    const physical = database(
      '(PHIDAM,OSAM)',
      ...keyedRoot(9, 4),
      'SEGM NAME=PART,PARENT=R,BYTES=9,PTR=(TB,CTR)',
      'LCHILD NAME=(USES,D),PAIR=USEDIN',
      'LCHILD NAME=USEDIN,PAIR=USES',
      'SEGM NAME=USES,PARENT=((PART),(PART,P,D)),BYTES=6,PTR=(LP,PAIRED)',
      'SEGM NAME=NOTE,PARENT=USES,BYTES=6',
      'SEGM NAME=USEDIN,PARENT=((PART,),(PART)),BYTES=6,PTR=(,LP,,PAIRED)',
    );
    const logical = [
      'DBD NAME=L,ACCESS=LOGICAL',
      'SEGM NAME=R,SOURCE=((R,,D))',
      'SEGM NAME=PART,PARENT=R,SOURCE=((PART,,D))',
      'SEGM NAME=WHERE,PARENT=PART,SOURCE=((USEDIN,K,D),(PART,D,D))',
      'SEGM NAME=NOTE,PARENT=WHERE,SOURCE=((NOTE,,D))',
      'SEGM NAME=OWNER,PARENT=WHERE,SOURCE=((R,,D))',
      'DBDGEN',
    ];
    const { dbds, faults } = compile(physical, logical);
    expect([faults, dbds.size]).toEqual([[], 2]);
  });

  it.each(ALL.map((source) => [source[0], source]))('only warns of what is not given: %s', (_, source) => {
    const { dbds, faults, errors } = compile(source);
    expect([dbds.size, errors]).toEqual([1, []]);
    expect(faults[0]).toMatch(/warning: The DBD \w+ is not among the sources given/);
  });

  it.each([
    [PUPIL_INDEX, 'INDEX=XNAME', 'INDEX=NAME', /neither an XDFLD of CLASS nor a root's key/],
    [PUPIL_INDEX, 'BYTES=24', 'BYTES=20', /has 20 bytes, but the fields of XNAME have 24/],
    [SCHOOL, '(BYNAME,', '(BYNAM,', /PUPILX has no segment BYNAM. Did you mean BYNAME/],
    [ORDERS, '(PART,P', '(STOCK,P', /STOCK has no LCHILD for LINE/],
    [ORDERS, 'PARENT=LINE', 'PARENT=((LINE),(PART,V,PARTDB))', /its parent cannot be one too/],
    [PARTS, 'BYTES=8', 'BYTES=13', /cannot hold the 13-byte concatenated key of PART/],
    [PARTS, 'PAIR=USE', 'PAIR=USED', /PAIR names USED/],
    [PART_VIEW, '(PART,,', '(STOCK,,', /must be a physical root/],
    [PART_VIEW, '(ORDER,KEY', '(SHIPMENT,KEY', /SHIPMENT is not the parent to which USE leads/],
    [PART_VIEW, '(SHIPMENT,ORDERDB)', '(BOOK,SCHOOLDB)', /BOOK is neither a child nor a parent/],
  ])('finds a mismatch %#', (source, from, to, fault) => {
    const { errors } = compile(...ALL.map((each) => (each === source ? edited(each, from, to) : each)));
    expect(errors).toContainEqual(expect.stringMatching(fault));
  });
});
