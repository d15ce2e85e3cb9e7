import { existsSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { flowText, type Recording } from './recording.ts';
import { secretsOf } from './secrets.ts';

/** Runs a flow's text on a fresh system, and gives the line that fails, if one does. */
export type Rehearse = (text: string) => Promise<number | undefined>;

interface SavedRecording {
  readonly file: string;
  /** Resolves with what the user should know of the flow, once it has been tried. */
  readonly verdict: Promise<string>;
}

/** Writes a new file at once, into the folder's `flows` if it has one. */
export function saveRecording(recording: Recording, folder: string, rehearse: Rehearse | undefined): SavedRecording {
  const flows = join(folder, 'flows');
  const file = freeName(statSync(flows, { throwIfNoEntry: false })?.isDirectory() ? flows : folder);
  writeFileSync(file, flowText(recording), { flag: 'wx' });
  return { file, verdict: tryOut(file, recording, rehearse) };
}

/** Drops the lead-in from the file if the flow passes without it. */
async function tryOut(file: string, recording: Recording, rehearse: Rehearse | undefined): Promise<string> {
  const text = flowText(recording);
  const withoutLeadIn = flowText({ ...recording, leadIn: [] });
  if (rehearse && withoutLeadIn !== text && (await rehearse(withoutLeadIn)) === undefined) {
    writeFileSync(file, withoutLeadIn);
    return 'It passes.';
  }
  const secrets = secretsOf(text);
  if (secrets.length > 0) return `To run it, set ${secrets.join(' and ')}.`;
  if (!rehearse) return '';
  const line = await rehearse(text);
  return line === undefined ? 'It passes.' : `On fresh data it fails at line ${line}.`;
}

function freeName(folder: string): string {
  for (let number = 1; ; number++) {
    const file = join(folder, `recording-${number}.flow`);
    if (!existsSync(file)) return file;
  }
}
