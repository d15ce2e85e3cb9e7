import { didYouMean } from '../../base/errors/did-you-mean.ts';
import { UserError } from '../../base/errors/user-error.ts';
import type { ProgramEntry } from '../../dc/tm/libraries.ts';
import type { Transaction } from '../../dc/tm/resources/transaction.ts';
import type { TransactionManager } from '../../dc/tm/transaction-manager.ts';
import { BmpRegion } from '../../programs/ddlt0/bmp-region.ts';
import { callsWithPcbs } from '../../programs/ddlt0/choose-pcb.ts';
import type { ScriptOutcome } from '../../programs/ddlt0/events.ts';
import type { ScriptOptions } from '../../programs/ddlt0/run-script.ts';
import type { Statement } from '../../programs/ddlt0/script.ts';
import { abendText } from '../../programs/ddlt0/script-region.ts';
import { ScriptRunner } from '../../programs/ddlt0/script-runner.ts';
import type { CallPort } from '../../programs/port/call-port.ts';
import { loadedBy, runBatch } from './batch-run.ts';

export interface BmpScriptOptions extends ScriptOptions {
  /** The transaction whose messages the script reads, as IN= names it in a job. */
  readonly input?: string | undefined;
}

const NOT_BEGUN: ScriptOutcome = { calls: 0, compares: 0, unequal: 0, cutShort: undefined };

/** Runs a script under a PSB. It goes by the name DFSDDLT0, so the checkpoints of the PSB's own program are safe. */
export async function runScriptAsBmp(
  tm: TransactionManager,
  entry: ProgramEntry,
  script: readonly Statement[],
  options: BmpScriptOptions,
): Promise<ScriptOutcome> {
  const { psb, catalog, input, fileOf, signal } = options;
  if (loadedBy(psb).length > 0) throw new UserError(`PSB ${psb.name} has PROCOPT=L, and a BMP cannot load.`);
  // This refuses an S card that names no PCB, before any call is made.
  callsWithPcbs(psb, script);
  let runner: ScriptRunner | undefined;
  const main = (port: CallPort): Promise<void> => {
    runner = new ScriptRunner({ ...options, codePage: catalog.codePage, region: new BmpRegion(port) });
    return runner.run(script);
  };
  const transaction = input === undefined ? undefined : transactionNamed(tm, input);
  const program = { ...entry, macro: { ...entry.macro, name: 'DFSDDLT0' } };
  const abend = await runBatch(tm, program, { main, transaction, fileOf, signal, print: () => {} });
  const outcome = runner?.outcome ?? NOT_BEGUN;
  return abend ? { ...outcome, cutShort: abendText(`${abend.code}: ${abend.message}`) } : outcome;
}

function transactionNamed({ resources: { transactions } }: TransactionManager, name: string): Transaction {
  const transaction = transactions.get(name);
  if (!transaction) {
    throw new UserError(`There is no transaction ${name}. ${didYouMean(name, transactions.keys()) ?? ''}`.trimEnd());
  }
  if (transaction.definition.spa) throw new UserError(`${name} is conversational, and a BMP cannot read its messages.`);
  return transaction;
}
