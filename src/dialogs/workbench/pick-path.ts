import type { View } from '../../db/dli/view/view.ts';
import { CLOSE } from '../panels/panel-handlers.ts';
import type { Panels } from '../panels/panels.ts';

/** Lists a PCB's segments with their fields, and gives the name of the one selected. */
export async function pickPath(
  panels: Panels,
  { nodes }: View,
  fieldsOf: (segment: string) => readonly string[],
): Promise<string | undefined> {
  let picked: string | undefined;
  await panels.show<string>('dli/segments', {
    rows: () =>
      nodes.map(({ name, level }) => ({
        item: name,
        key: name,
        cells: { tree: '  '.repeat(level - 1) + name, fields: fieldsOf(name).join(' ') },
      })),
    lineCommands: {
      S(name) {
        picked = name;
        return CLOSE;
      },
    },
  });
  return picked;
}
