import { words } from '../text/index.ts';

export type SourceKind = 'dbd' | 'psb' | 'mfs' | 'stage1';

/** The macros of each kind of source. END belongs to all. */
export const OPERATIONS: Readonly<Record<SourceKind, readonly string[]>> = {
  dbd: words('DBD DATASET AREA ACCESS SEGM FIELD LCHILD XDFLD DFSMARSH DFSMAP DFSCASE DBDGEN FINISH'),
  psb: words('PCB SENSEG SENFLD VIRFLD PSBGEN'),
  mfs: words(`MSG LPAGE PASSWORD SEG MFLD MSGEND FMT DEV DIV DPAGE PPAGE RCD DFLD FMTEND DO ENDDO TABLE IF TABLEEND
    PDB PD PDBEND ALPHA STACK UNSTACK RESCAN`),
  stage1: words(`APPLCTN TRANSACT DATABASE RTCODE NAME IMSCTRL IMSCTF IMSGEN BUFPOOLS COMM CONFIG CTLUNIT FPCTRL IDLIST
    LINE LINEGRP MSGQUEUE MSLINK MSNAME MSPLINK POOL SECURITY SPAREA STATION SUBPOOL TERMINAL TYPE VTAMPOOL`),
};

const KINDS = new Map(
  Object.entries(OPERATIONS).flatMap(([kind, names]) => names.map((name) => [name, kind as SourceKind] as const)),
);

export const kindOf = (operation: string): SourceKind | undefined => KINDS.get(operation);
