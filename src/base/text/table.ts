// Lays out text in columns.

export interface ColumnLayout {
  /** Default: that of the widest cell. A cell that is wider is not cut, and moves the rest of its row to the right. */
  readonly width?: number | undefined;
  readonly align?: 'left' | 'right' | undefined;
  /** The blanks before the column. Default: none before the first, and two before the others. */
  readonly margin?: number | undefined;
}

type Rows = readonly (readonly string[])[];

const GAP = 2;

/** A line for each row, with no blanks at its end. */
export function tableLines(rows: Rows, columns: readonly ColumnLayout[] = []): string[] {
  return paddedCells(rows, columns).map((cells) => cells.join('').trimEnd());
}

/** Each cell with its margin and padding, for a caller that styles the cells one by one. */
export function paddedCells(rows: Rows, columns: readonly ColumnLayout[] = []): string[][] {
  const widest: number[] = [];
  for (const row of rows) for (const [i, cell] of row.entries()) widest[i] = Math.max(widest[i] ?? 0, cell.length);
  return rows.map((row) =>
    widest.map((fitting, i) => {
      const { width = fitting, align, margin = i === 0 ? 0 : GAP } = columns[i] ?? {};
      const cell = row[i] ?? '';
      return ' '.repeat(margin) + (align === 'right' ? cell.padStart(width) : cell.padEnd(width));
    }),
  );
}
