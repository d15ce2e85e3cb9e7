import { once } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { type CommandRecord, withoutPasswords } from '../../operations/operator/index.ts';
import type { System } from './system.ts';

/** A command's record while the run adds to it. */
type OpenRecord = Omit<CommandRecord, 'succeeded' | 'messages'> & { succeeded: boolean; messages: string[] };

/**
 * Enters commands at the master terminal, each once the system is quiet, and prints the replies and the master's
 * messages as they come. Each command's record has the master's messages up to the next command.
 */
export async function runCommands(
  system: System,
  commands: readonly string[],
  print: (line: string) => void,
  ending: AbortSignal,
): Promise<CommandRecord[]> {
  const { control, resources, operator } = system;
  const ended = once(ending, 'abort');
  const settle = (): Promise<unknown> => Promise.race([system.whenQuiet(), ended]);
  const records = commands.map(recordOf);
  const unfinished = new Set<OpenRecord>();
  const report = (record: OpenRecord, line: string): void => {
    print(line);
    record.messages.push(line);
  };
  await settle();
  for (const [i, record] of records.entries()) {
    if (ending.aborted || !control.isUp) {
      reportNotRun(records.slice(i), print);
      break;
    }
    const stopListening = control.console.listen((line) => report(record, line));
    const reply = await operator.enter(commands[i]?.split('\n') ?? [], { lterm: resources.master });
    const { lines, accepted, tables, notes, messages, outcome } = reply;
    for (const line of lines) print(line);
    Object.assign(record, { accepted, succeeded: accepted && !outcome, tables, notes });
    record.messages = record.messages.concat(messages);
    if (outcome) unfinished.add(record);
    void outcome?.then((result) => {
      unfinished.delete(record);
      record.succeeded = accepted && result;
    });
    await settle();
    // A shutdown ends the system just before its own outcome is known.
    if (control.state === 'shutting down' || !control.isUp) await Promise.race([outcome, ended.then(() => nextTurn())]);
    stopListening();
  }
  for (const record of unfinished) report(record, `Left unfinished: ${record.command}`);
  // Copies, since an unfinished command may still end when the system is stopped.
  return records.map((record) => ({ ...record }));
}

function reportNotRun(records: readonly OpenRecord[], print: (line: string) => void): void {
  print(`IMS has stopped, so ${records.length} of the commands did not run.`);
  for (const { messages } of records) messages.push('IMS has stopped, so the command did not run.');
}

function recordOf(text: string): OpenRecord {
  const command = withoutPasswords(text.split('\n')).join('\n');
  return { command, accepted: false, succeeded: false, tables: [], notes: [], messages: [] };
}
