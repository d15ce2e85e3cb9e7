// A finished recording: its text as a flow, and how it is saved and checked.

import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { firstFreePath } from '../../dialogs/admin/index.ts';

export interface RecordedStep {
  readonly terminal: string;
  readonly source: string;
  /** True for an expectation. */
  readonly isCheck: boolean;
}

export interface Recording {
  /** The steps from the start of the session to the start of the recording. */
  readonly leadIn: readonly RecordedStep[];
  readonly steps: readonly RecordedStep[];
}

/** Runs a flow's text on a fresh system, and gives the line that fails, if one does. */
export type DryRun = (text: string) => Promise<number | undefined>;

interface SavedRecording {
  readonly file: string;
  /** Resolves with what the user should know of the flow, once it has been tried. */
  readonly verdict: Promise<string>;
}

const ENVIRONMENT_VARIABLE = /(?<="\$\{env\.)\w+(?=\}")/g;

const terminalStep = (name: string): string => (/^\w+$/.test(name) ? `terminal ${name}` : `terminal "${name}"`);

/** A flow's text, with a paragraph for each screen. A flow with one ordinary terminal need not name it. */
export function flowText({ leadIn, steps }: Recording): string {
  const all = [...leadIn, ...steps];
  const namesTerminals = all.some(({ terminal }) => terminal === 'master' || terminal !== all[0]?.terminal);
  const lines = all.flatMap(({ terminal, source, isCheck }, index) => {
    const previous = all[index - 1];
    const changesTerminal = namesTerminals && terminal !== previous?.terminal;
    const isFirstRecorded = previous !== undefined && index === leadIn.length;
    const startsParagraph = previous && (changesTerminal || isFirstRecorded || (previous.isCheck && !isCheck));
    return [
      ...(startsParagraph ? [''] : []),
      ...(isFirstRecorded ? ['# The recording starts here.'] : []),
      ...(changesTerminal ? [terminalStep(terminal)] : []),
      source,
    ];
  });
  return `${lines.join('\n')}\n`;
}

/** Writes a new file at once, into the folder's `flows` if it has one. */
export function saveRecording(recording: Recording, folder: string, dryRun: DryRun | undefined): SavedRecording {
  const flows = join(folder, 'flows');
  const target = statSync(flows, { throwIfNoEntry: false })?.isDirectory() ? flows : folder;
  const file = firstFreePath((number) => join(target, `recording-${number}.flow`));
  writeFileSync(file, flowText(recording), { flag: 'wx' });
  return { file, verdict: checkRecording(file, recording, dryRun) };
}

/** Drops the lead-in from the file if the flow passes without it. */
async function checkRecording(file: string, recording: Recording, dryRun: DryRun | undefined): Promise<string> {
  const text = flowText(recording);
  const withoutLeadIn = flowText({ ...recording, leadIn: [] });
  if (dryRun && withoutLeadIn !== text && (await dryRun(withoutLeadIn)) === undefined) {
    writeFileSync(file, withoutLeadIn);
    return 'It passes.';
  }
  const secrets = new Set(text.match(ENVIRONMENT_VARIABLE));
  if (secrets.size > 0) return `To run it, set ${[...secrets].join(' and ')}.`;
  if (!dryRun) return '';
  const line = await dryRun(text);
  return line === undefined ? 'It passes.' : `On fresh data it fails at line ${line}.`;
}
