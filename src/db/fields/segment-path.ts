/** From the root down. A name alone stands for every occurrence. */
export type SegmentPath = readonly (string | readonly [name: string, key: string])[];

export interface StoredSegment {
  /** The DBD's fields: text without trailing blanks, numbers in decimal, anything else in hexadecimal. */
  readonly fields: Readonly<Record<string, string>>;
  /** All of it, read as text. */
  readonly text: string;
  readonly bytes: Uint8Array;
}
