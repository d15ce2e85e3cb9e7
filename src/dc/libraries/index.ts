// The definitions that a running system uses, by name.
import type { CodePage } from '../../base/codec/index.ts';
import type {
  DatabaseAccess,
  Dbd,
  LtermDefinition,
  ProgramDefinition,
  Psb,
  TransactionDefinition,
} from '../../base/gen/index.ts';
import type { Catalog } from '../../db/dli/index.ts';
import type { FormatLibrary } from '../mfs/index.ts';

/** Everything compiled that a system runs on: IMS's ACBLIB, MODBLKS, FORMAT and PGMLIB. Online change replaces it. */
export interface Libraries {
  readonly imsId: string;
  /** Those that hold data or are an index: not logical DBDs, and not GSAM. */
  readonly databases: ReadonlyMap<string, DatabaseEntry>;
  /** One for each PSB, whether or not a stage 1 names it. */
  readonly programs: ReadonlyMap<string, ProgramEntry>;
  readonly transactions: ReadonlyMap<string, TransactionDefinition>;
  readonly lterms: readonly LtermDefinition[];
  readonly formats: FormatLibrary;
  /** Set if all resources are those of the libraries that these replace, but for the DBDs and PSBs of these names. */
  readonly edited: readonly string[] | undefined;
}

export interface DatabaseEntry {
  readonly name: string;
  readonly access: DatabaseAccess;
  /** Undefined if the stage 1 names a DBD whose source is missing or faulty. It is unpacked on first use. */
  readonly dbd: Dbd | undefined;
  /** The same for DBDs that are the same. Undefined when `dbd` is. */
  readonly digest: string | undefined;
  /** Those of a DEDB. */
  readonly areas: readonly string[];
  readonly catalog: Catalog;
  /** What it starts from when it has no file and no history. */
  readonly loadFiles: readonly string[];
}

export interface ProgramEntry {
  /** Its APPLCTN. */
  readonly macro: ProgramDefinition;
  /** Undefined if its source is missing or faulty. It is unpacked on first use. */
  readonly psb: Psb | undefined;
  /** The same for PSBs that are the same. Undefined when `psb` is. */
  readonly digest: string | undefined;
  readonly catalog: Catalog;
  readonly codePage: CodePage;
  /** Undefined if no file has the program's name. */
  readonly file: string | undefined;
  /** Why it can never be scheduled as it is defined. This plans its PSB and reads its file, so keep the answer. */
  defect(): string | undefined;
}
