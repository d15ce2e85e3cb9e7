import { Diagnostics } from '../../cards/diagnostic.ts';
import { type OperandRules, Operands } from '../../cards/operands.ts';
import type { Statement } from '../../cards/statement.ts';
import { words } from '../../text/words.ts';
import type { AlternatePcbDefinition, DbPcbDefinition, GsamPcbDefinition, PcbDefinition } from './definition.ts';
import { readProcopt } from './procopt.ts';

const MAX_KEY_LENGTH = 32_767;
const PCB_TYPES = ['TP', 'DB', 'GSAM'] as const;

const COMMON_KEYWORDS = ['TYPE', 'PCBNAME', 'LIST', 'EXTERNALNAME', 'REMARKS'];
const DATABASE_RULES: OperandRules = {
  keywords: [...COMMON_KEYWORDS, ...words('DBDNAME PROCOPT KEYLEN POS PROCSEQ SB VIEW DBVER ACCESS PSELOPT')],
  aliases: { NAME: 'DBDNAME', PROCSEQD: 'PROCSEQ' },
  cures: { DBD: 'Write DBDNAME.' },
  tolerant: true,
};
const ALTERNATE_RULES: OperandRules = {
  keywords: [...COMMON_KEYWORDS, 'LTERM', 'ALTRESP', 'SAMETRM', 'MODIFY', 'EXPRESS'],
  aliases: { NAME: 'LTERM' },
  tolerant: true,
};

type Own<T> = Omit<T, 'name' | 'listed' | 'at'>;

/** PCB. A database PCB comes without its segments, and one of an unknown type is read as a database PCB. */
export function readPcb(statement: Statement, isDos: boolean, diagnostics: Diagnostics): PcbDefinition {
  const isAlternate = new Operands(statement, new Diagnostics(), ALTERNATE_RULES).optional('TYPE').text === 'TP';
  const operands = new Operands(statement, diagnostics, isAlternate ? ALTERNATE_RULES : DATABASE_RULES);
  const type = operands.required('TYPE').oneOf(PCB_TYPES, { IO: 'IMS supplies the I/O PCB. Remove this statement.' });

  const name = operands.optional('PCBNAME').name() ?? statement.label?.toUpperCase();
  const listed = operands.optional('LIST').yesOrNo() ?? true;
  if (!listed && !name) operands.optional('LIST').error('A PCB with LIST=NO needs a name.', 'Add PCBNAME=.');
  const common = { name, listed, at: statement.at };
  if (type === 'TP') return { ...common, ...readAlternate(operands) };
  return { ...common, ...(type === 'GSAM' ? readGsam(operands) : readDatabase(operands, isDos)) };
}

function readAlternate(operands: Operands): Own<AlternatePcbDefinition> {
  const modifiable = operands.optional('MODIFY').yesOrNo() ?? false;
  const destination = operands.optional('LTERM');
  if (!modifiable && !destination.present && !operands.statement.faulty) {
    destination.error('An alternate PCB needs a destination.', 'Add LTERM=, NAME= or MODIFY=YES.');
  }
  return {
    type: 'TP',
    destination: destination.name(),
    modifiable,
    express: operands.optional('EXPRESS').yesOrNo() ?? false,
    response: operands.optional('ALTRESP').yesOrNo() ?? false,
  };
}

function readGsam(operands: Operands): Own<GsamPcbDefinition> {
  const dbd = operands.required('DBDNAME').name() ?? '';
  return { type: 'GSAM', dbd, procopt: operands.required('PROCOPT').oneOf(['G', 'GS', 'L', 'LS']) ?? 'G' };
}

function readDatabase(operands: Operands, isDos: boolean): Own<DbPcbDefinition> {
  return {
    type: 'DB',
    dbd: operands.required('DBDNAME').name() ?? '',
    procopt: readProcopt(operands.optional('PROCOPT'), isDos) ?? 'A',
    keyLength: operands.required('KEYLEN').integer(0, MAX_KEY_LENGTH) ?? MAX_KEY_LENGTH,
    multiplePositioning: operands.optional('POS').oneOf(['S', 'SINGLE', 'M', 'MULTIPLE'])?.startsWith('M') ?? false,
    processingSequence: operands.optional('PROCSEQ').name(),
    segments: [],
  };
}
