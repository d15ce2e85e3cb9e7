import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Diagnostics } from '../../base/cards/diagnostic.ts';
import { formatDiagnostic } from '../../base/cards/format-diagnostic.ts';
import type { SourceFile } from '../../base/cards/statement.ts';
import { readTextFile } from '../../base/cards/text-file.ts';
import { UserError } from '../../base/errors/user-error.ts';
import { MAX_DIALOG_FILE_BYTES } from '../../base/limits/limits.ts';
import type { Panel } from './panel.ts';
import { parsePanel } from './parse-panel.ts';
import type { FindPart } from './sections.ts';

const MAX_FAULTS_TOLD = 4;

/** A panel that cannot be shown. Its message has several lines. */
class PanelFault extends UserError {}

/** Whether it is a fault to tell on the panel's message line, after which the dialog goes on. */
export function isComplaint(thrown: unknown): thrown is UserError {
  return thrown instanceof UserError && !(thrown instanceof PanelFault);
}

/**
 * Reads `NAME.panel` from the first of `folders` that has it. It is read each time, so that an edit shows at once.
 * `name` comes from code, never from the keyboard.
 */
export function readPanel(folders: readonly string[], name: string): Panel {
  const source = readFirst(folders, `${name}.panel`);
  if (!source) throw new PanelFault(`There is no panel ${name}.panel in ${folders.join(' or ')}.`);
  const diagnostics = new Diagnostics();
  const findPart: FindPart = (part) =>
    /^[\w-]+$/.test(part) ? readFirst(folders, join(dirname(name), `${part}.part`)) : undefined;
  const panel = parsePanel(name, source, diagnostics, findPart);
  if (diagnostics.errorCount === 0) return panel;
  const faults = diagnostics.all.slice(0, MAX_FAULTS_TOLD).map(formatDiagnostic);
  throw new PanelFault([`Panel ${name} cannot be shown.`, ...faults].join('\n'));
}

function readFirst(folders: readonly string[], name: string): SourceFile | undefined {
  const file = folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
  return file === undefined ? undefined : { file, text: readTextFile(file, MAX_DIALOG_FILE_BYTES).text };
}
