import { dbd, Lab } from './lab.ts';

export interface Design {
  pairing?: 'none' | 'virtual' | 'physical';
  /** RULES of each segment. */
  order?: string;
  line?: string;
  part?: string;
}

const USES = {
  none: '',
  virtual: `
    SEGM NAME=USE,PARENT=PART,POINTER=PAIRED,SOURCE=((LINE,DATA,ORDERDB))
    FIELD NAME=(USEONO,SEQ,U),START=1,BYTES=2`,
  physical: `
    SEGM NAME=USE,PARENT=((PART),(ORDER,P,ORDERDB)),BYTES=4,POINTER=(TWIN,LPARNT,PAIRED),RULES=$RULES
    FIELD NAME=(USEONO,SEQ,U),START=1,BYTES=2`,
};

/**
 * ORDER (key, 3 bytes of text) > LINE (part's key, quantity) > NOTE, and PART (key, text) > STOCK, with an index on
 * the part's text. BYORDER and BYPART cross the relationship in either direction.
 */
export function ordersLab({ pairing = 'virtual', order = 'LLL', line = 'LLV', part = 'LLL' }: Design = {}) {
  const isPhysical = pairing === 'physical';
  const pointers = isPhysical ? ',POINTER=(TWIN,LPARNT,PAIRED)' : '';
  const orders = dbd(`
    DBD NAME=ORDERDB,ACCESS=HIDAM
    DATASET DD1=ORDERS
    SEGM NAME=ORDER,PARENT=0,BYTES=5,RULES=${order}
    LCHILD NAME=(ORDERKEY,ORDERIX),POINTER=INDX
    ${isPhysical ? 'LCHILD NAME=(USE,PARTDB),PAIR=LINE' : ''}
    FIELD NAME=(ONO,SEQ,U),START=1,BYTES=2
    SEGM NAME=LINE,PARENT=((ORDER),(PART,P,PARTDB)),BYTES=4,RULES=${line}${pointers}
    FIELD NAME=(LINEPNO,SEQ,U),START=1,BYTES=2
    FIELD NAME=QTY,START=3,BYTES=2
    SEGM NAME=NOTE,PARENT=LINE,BYTES=4`);
  const parts = dbd(`
    DBD NAME=PARTDB,ACCESS=HIDAM
    DATASET DD1=PARTS
    SEGM NAME=PART,PARENT=0,BYTES=5,RULES=${part}
    LCHILD NAME=(PARTKEY,PARTIX),POINTER=INDX
    LCHILD NAME=(LINE,ORDERDB)${pairing === 'none' ? '' : ',PAIR=USE'}
    FIELD NAME=(PNO,SEQ,U),START=1,BYTES=2
    FIELD NAME=TEXT,START=3,BYTES=3
    LCHILD NAME=(TEXTKEY,TEXTIX),POINTER=INDX
    XDFLD NAME=XTEXT,SRCH=TEXT,SUBSEQ=PNO
    ${USES[pairing].replace('$RULES', line)}
    SEGM NAME=STOCK,PARENT=PART,BYTES=4`);
  const byOrder = dbd(`
    DBD NAME=BYORDER,ACCESS=LOGICAL
    DATASET LOGICAL
    SEGM NAME=ORDER,PARENT=0,SOURCE=((ORDER,DATA,ORDERDB))
    SEGM NAME=ITEM,PARENT=ORDER,SOURCE=((LINE,DATA,ORDERDB),(PART,DATA,PARTDB))
    SEGM NAME=NOTE,PARENT=ITEM,SOURCE=((NOTE,DATA,ORDERDB))
    SEGM NAME=STOCK,PARENT=ITEM,SOURCE=((STOCK,DATA,PARTDB))`);
  const byPart = dbd(`
    DBD NAME=BYPART,ACCESS=LOGICAL
    DATASET LOGICAL
    SEGM NAME=PART,PARENT=0,SOURCE=((PART,DATA,PARTDB))
    SEGM NAME=ITEM,PARENT=PART,SOURCE=((USE,DATA,PARTDB),(ORDER,DATA,ORDERDB))
    SEGM NAME=NOTE,PARENT=ITEM,SOURCE=((NOTE,DATA,ORDERDB))`);
  const indexes = [
    indexDbd('ORDERIX', 'ORDERKEY', 2, 'ORDER,ORDERDB', 'ONO'),
    indexDbd('PARTIX', 'PARTKEY', 2, 'PART,PARTDB', 'PNO'),
    indexDbd('TEXTIX', 'TEXTKEY', 5, 'PART,PARTDB', 'XTEXT'),
  ];
  return new Lab(orders, parts, byOrder, ...(pairing === 'none' ? [] : [byPart]), ...indexes);
}

export function indexDbd(name: string, segment: string, keyLength: number, target: string, field: string, rest = 0) {
  return dbd(`
    DBD NAME=${name},ACCESS=INDEX
    DATASET DD1=${name}
    SEGM NAME=${segment},PARENT=0,BYTES=${keyLength + rest}
    FIELD NAME=(KEY,SEQ,U),START=1,BYTES=${keyLength}
    LCHILD NAME=(${target}),INDEX=${field}`);
}

/** Orders O1 and O2, and part P1, which O1 has 10 of. */
export function orders(design: Design = {}) {
  const lab = ordersLab(design).load('ORDERDB', ['ORDER O1OLD', 'LINE P110', 'ORDER O2OLD']);
  lab.load('PARTDB', ['PART P1OLD', ...(design.pairing === 'physical' ? ['USE O110'] : [])]);
  return lab.finish('ORDERDB', 'PARTDB');
}
