import { once } from 'node:events';
import { withoutPasswords } from '../../operations/operator/language/command-text.ts';
import type { System } from './system.ts';

/**
 * Enters commands at the master terminal, each when the system has fallen quiet after the last, and prints the replies
 * and the master's messages. Resolves with whether all of them succeeded in full.
 */
export async function runCommands(
  system: System,
  commands: readonly string[],
  print: (line: string) => void,
  ending: AbortSignal,
): Promise<boolean> {
  const { control, resources, operator } = system;
  const ended = once(ending, 'abort');
  const settle = (): Promise<unknown> => Promise.race([system.whenQuiet(), ended]);
  let succeeded = true;
  const unfinished = new Map<number, string>();
  await settle();
  const stopListening = control.console.listen(print);
  for (const [i, command] of commands.entries()) {
    if (ending.aborted || !control.isUp) {
      print(`IMS has stopped, so ${commands.length - i} of the commands did not run.`);
      succeeded = false;
      break;
    }
    const { lines, accepted, outcome } = await operator.enter(command.split('\n'), { lterm: resources.master });
    for (const line of lines) print(line);
    if (outcome) unfinished.set(i, command);
    void outcome?.then((result) => {
      unfinished.delete(i);
      succeeded &&= result;
    });
    await settle();
    if (control.state === 'shutting down') await Promise.race([outcome, ended]);
    if (control.state === 'shutting down' && !control.isUp) unfinished.delete(i);
    succeeded &&= accepted;
  }
  stopListening();
  for (const command of unfinished.values()) print(`Left unfinished: ${withoutPasswords([command])}`);
  return succeeded && unfinished.size === 0;
}
