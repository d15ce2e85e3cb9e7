import { UserError } from '../../../base/errors/user-error.ts';
import { pathToRoot } from '../../../base/gen/dbd/hierarchy.ts';
import type { View } from '../../../base/gen/psb/view.ts';
import type { Branch } from '../../admin/hierarchy-diagram.ts';
import { LOOK } from '../../panels/markup.ts';
import { CLOSE } from '../../panels/panel-use.ts';
import type { Panels } from '../../panels/panels.ts';
import type { Edit } from '../editor.ts';
import { blockAt, type Macro, newMacro, operandAt, ownerAt, withOperand } from '../source/macro.ts';
import { dbdsFor, UNDER_A_PCB, UNDER_A_SENSEG, viewFor } from './pcbs.ts';

/** Lets the user pick a PCB's segments from the tree. A SENSEG that stays keeps its operands and its fields. */
export async function pickSegments({ panels, library, macros, at }: Edit): Promise<readonly Macro[] | undefined> {
  const start = ownerAt(macros, at, 'PCB');
  const pcb = macros[start];
  const view = viewFor(pcb, dbdsFor(macros, library));
  if (!pcb || !view) throw new UserError('Segments are picked for a database PCB with a sound DBD. Add a PCB first.');
  const [, end] = blockAt(macros, start, UNDER_A_PCB);
  const old = sensitiveSegments(macros.slice(start + 1, end));
  const picked = new Set([view.root, ...[...old.keys()].filter((name) => view.parents.has(name))]);
  if (!(await showPicker(panels, view, picked))) return undefined;
  const isSame = picked.size === old.size && [...picked].every((name) => old.has(name));
  if (isSame) return macros;
  const chosen = treeOf(view)
    .filter(({ name }) => picked.has(name))
    .flatMap(({ name, parent }) => old.get(name) ?? newMacro('SENSEG', `NAME=${name}`, `PARENT=${parent ?? 0}`));
  return macros.toSpliced(start, end - start, withOperand(pcb, 'KEYLEN', keyLengthOf(picked, view)), ...chosen);
}

/** Changes `picked` as the user says. False if the user cancels. */
function showPicker(panels: Panels, view: View, picked: Set<string>): Promise<boolean> {
  const tree = treeOf(view);
  const pathOf = (name: string): string[] => pathToRoot(tree, name).map((branch) => branch.name);
  const pick = (names: Iterable<string>): void => {
    for (const name of names) picked.add(name);
  };
  return panels.show<string>('imf/pick', {
    variables: () => ({ dbd: view.dbd.name, keylen: keyLengthOf(picked, view) }),
    rows: () =>
      tree.map(({ name }) => ({
        item: name,
        key: name,
        look: picked.has(name) ? LOOK.bright : LOOK.quiet,
        cells: {
          tree: '  '.repeat(pathOf(name).length - 1) + name,
          picked: picked.has(name) ? 'Sensitive' : '',
          key: String(view.concatenatedKeyLength(name)).padStart(5),
        },
      })),
    lineCommands: {
      S: (name) => pick(pathOf(name)),
      D: (top) => {
        if (top === view.root) throw new UserError('A PCB always sees its root.');
        for (const name of picked) if (pathOf(name).includes(top)) picked.delete(name);
      },
    },
    commands: { ALL: () => pick(view.parents.keys()), END: () => CLOSE },
    enter: () => CLOSE,
  });
}

function keyLengthOf(segments: ReadonlySet<string>, view: View): string {
  return String(Math.max(1, ...Array.from(segments, view.concatenatedKeyLength)));
}

/** Each SENSEG with its fields, by the segment's name. */
function sensitiveSegments(macros: readonly Macro[]): Map<string, Macro[]> {
  const blocks = macros.flatMap((macro, i) =>
    macro.operation === 'SENSEG' ? [macros.slice(...blockAt(macros, i, UNDER_A_SENSEG))] : [],
  );
  return new Map(blocks.map((block) => [operandAt(block[0], 'NAME.1'), block]));
}

/** In hierarchic order. */
function treeOf(view: View, name = view.root): Branch[] {
  const children = view.dbd.segments.filter((segment) => view.parents.get(segment.name) === name);
  return [{ name, parent: view.parents.get(name) }, ...children.flatMap((child) => treeOf(view, child.name))];
}
