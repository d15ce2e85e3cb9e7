/** The first and last column of a field of a card, from 1. */
export type Columns = readonly [first: number, last: number];

/** Where things stand on DFSDDLT0's cards. */
export const COLUMNS = {
  type: [1, 1],
  comment: [2, 72],
  options: [3, 72],
  punchKeywords: [16, 72],
  /** The repeat count of a call, or the length of data. */
  count: [5, 8],
  function: [10, 13],
  /** START is the one function of five letters. */
  longFunction: [10, 15],
  /** An SSA, data, or more of either. */
  body: [16, 71],
  mark: [72, 72],

  ssaLevel: [3, 3],
  dataExtension: [2, 2],
  dataOption: [3, 3],
  dataFormat: [4, 4],

  device: [2, 2],
  pcbChoice: [15, 15],
  pcbName: [16, 23],

  hold: [2, 2],
  onUnequal: [3, 3],
  aibMark: [4, 6],
  level: [5, 6],
  status: [8, 9],
  segment: [11, 18],
  keyLength: [20, 23],
  key: [24, 71],
} as const satisfies Record<string, Columns>;

export const PRINT_COLUMNS = { comments: 3, call: 5, compare: 7, pcb: 9, segment: 11 } as const;

export const widthOf = ([first, last]: Columns): number => last - first + 1;
