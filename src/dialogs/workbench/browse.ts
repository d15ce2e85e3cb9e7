import { UserError } from '../../base/errors/user-error.ts';
import type { Dbd } from '../../base/gen/dbd/definition.ts';
import { padded } from '../../db/dli/view/area-format.ts';
import { NAME_BYTES } from '../../db/dli/view/view.ts';
import { encodeField } from '../../db/fields/field-value.ts';
import { STYLE } from '../panels/panel.ts';
import type { TableRow } from '../panels/panel-handlers.ts';
import type { Panels } from '../panels/panels.ts';
import type { DatabaseReader, ReadSegment } from './database-reader.ts';
import { fieldsText, hexWords, segmentDetail } from './segment-text.ts';

const BATCH = 300;
const TREE_WIDTH = 14;
const RANDOMIZED = ['HDAM', 'PHDAM', 'DEDB'];

/** Shows a database in hierarchic order, a batch of segments at a time. */
export async function browse(panels: Panels, reader: DatabaseReader, dbd: Dbd): Promise<void> {
  let segments: readonly ReadSegment[] = [];
  let isHex = false;
  let isNewBatch = false;
  const take = (batch: readonly ReadSegment[], ifEmpty: string): void => {
    if (batch.length === 0) panels.tell(ifEmpty);
    else [segments, isNewBatch] = [batch, true];
  };
  const first = async (): Promise<void> => take(await reader.read(BATCH, []), `${dbd.name} is empty.`);
  try {
    await first();
    await panels.show<ReadSegment>('dli/browse', {
      variables: () => ({ dbd: dbd.name, more: reader.isAtEnd ? '' : 'PF6 reads more after these.' }),
      offers: (command) => command !== 'MORE' || !reader.isAtEnd,
      rows: () => segments.map((segment) => rowOf(segment, isHex)),
      focus() {
        const top = isNewBatch ? 0 : undefined;
        isNewBatch = false;
        return top;
      },
      lineCommands: {
        S: ({ data, format }) => panels.browse(`Segment ${format.layout.name}`, segmentDetail(data, format)),
      },
      commands: {
        HEX: () => {
          isHex = !isHex;
        },
        FIRST: first,
        MORE: async () => take(reader.isAtEnd ? [] : await reader.read(BATCH), 'There is no more.'),
        LOCATE: async (key) => take(await reader.read(BATCH, [rootSsa(reader, dbd, key)]), 'No root has such a key.'),
      },
    });
  } finally {
    reader.close();
  }
}

function rowOf(segment: ReadSegment, isHex: boolean): TableRow<ReadSegment> {
  const { level, data, format } = segment;
  const name = ('  '.repeat(level - 1) + format.layout.name).padEnd(TREE_WIDTH);
  const content = isHex ? hexWords(data) : fieldsText(data, format);
  return {
    item: segment,
    key: format.layout.name,
    style: level === 1 ? STYLE.bright : undefined,
    cells: { segment: `${name} ${content}` },
  };
}

/** Randomized roots are in no order, so only an equal key can be found among them. */
function rootSsa(reader: DatabaseReader, { segments: [root], organisation }: Dbd, value: string): Buffer {
  const format = reader.formatOf(root?.name ?? '');
  const key = format?.fields.find(({ sequence }) => sequence);
  if (!format || !key) throw new UserError('The root of this database has no key.');
  const { codePage, layout } = format;
  const operator = RANDOMIZED.includes(organisation) ? 'EQ' : 'GE';
  const head = `${layout.name.padEnd(NAME_BYTES)}(${key.name.padEnd(NAME_BYTES)}${operator}`;
  return Buffer.concat([
    codePage.encode(head),
    padded(encodeField(key, value, codePage), key.bytes, codePage),
    codePage.encode(')'),
  ]);
}
