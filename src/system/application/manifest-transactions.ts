import { join } from 'node:path';
import {
  defaultProgram,
  defaultTransaction,
  type ProgramDefinition,
  type SystemDefinition,
  type TransactionDefinition,
  UNLIMITED,
} from '../../base/gen/stage1/definition.ts';
import type { Application } from './application.ts';
import { MANIFEST_FILE } from './manifest.ts';
import type { TransactionSettings } from './manifest-schema.ts';

const DEFAULT_SECONDS = 60;

/**
 * A stage 1 with the transactions of the applications' manifests added; of two with one code, the manifest's wins. A
 * program that has no PSB source gets a generated PSB.
 */
export function withManifestTransactions(
  system: SystemDefinition,
  applications: readonly Application[],
  hasPsb: (name: string) => boolean,
): SystemDefinition {
  const transactions = applications.flatMap(({ folder, manifest }) =>
    Object.entries(manifest.transactions ?? {}).map(([code, settings]) => transactionOf(code, settings, folder)),
  );
  const programs = transactions.map(
    ({ program, at }): ProgramDefinition => ({ ...defaultProgram(program, at), generatedPsb: !hasPsb(program) }),
  );
  return {
    ...system,
    programs: [...system.programs, ...programs],
    transactions: [...transactions, ...system.transactions],
  };
}

function transactionOf(code: string, settings: TransactionSettings, folder: string): TransactionDefinition {
  const { program, spa, response = true, upperCase = true, priority = 1, seconds = DEFAULT_SECONDS } = settings;
  return {
    ...defaultTransaction(code, program, { file: join(folder, MANIFEST_FILE), line: 1, column: 1 }),
    class: settings.class ?? 1,
    normalPriority: priority,
    limitPriority: priority,
    processingLimit: { count: UNLIMITED, seconds },
    responseMode: response,
    commitsEachMessage: true,
    upperCase,
    spa: spa === undefined ? undefined : { size: spa, keepsTruncatedData: true },
  };
}
