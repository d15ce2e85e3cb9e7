// What DBRC records. Times are milliseconds since 1970. It is a stored format: see docs/storage.md.

/** A file in the `copies` folder, and what tells it from any other. */
export interface DataSet {
  readonly file: string;
  readonly bytes: number;
  readonly entries: number;
  readonly sha256: string;
}

/** A data set that brings a database to the state in which the frames before `position` left it. */
export interface Saved {
  readonly position: number;
  readonly time: number;
  readonly dataSet: DataSet;
}

export interface CopyRecord extends Saved {
  readonly database: string;
  /** From 1. Databases that were copied together share it. */
  readonly number: number;
  readonly description: string;
  /** The net changes since the copy. */
  readonly accumulation?: Saved | undefined;
}

export interface Recovered {
  /** The new file holds what the database held at this log position. */
  readonly position: number;
  /** The moment that it went back to. A full recovery has none. */
  readonly time?: number | undefined;
}

/** A database got a new file, by a load, a reorganisation or a recovery. */
export interface LoadRecord {
  readonly database: string;
  readonly loadId: string;
  /** That of the frame which logged it. */
  readonly position: number;
  /** Absent for a load that the registry did not see. */
  readonly time?: number | undefined;
  readonly recovered?: Recovered | undefined;
}

/** Each list is oldest first. */
export interface ReconContent {
  readonly lastCopy: number;
  readonly copies: readonly CopyRecord[];
  readonly loads: readonly LoadRecord[];
}
