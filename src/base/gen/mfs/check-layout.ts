import type { Diagnostics, SourceLocation } from '../../cards/diagnostic.ts';
import type { DeviceField, DevicePage } from './definition.ts';
import type { Size } from './device-types.ts';

type Report = (field: DeviceField, message: string, cure: string) => void;

/** Finds fields that leave the screen, overlap or share a name, and cursors that are off the screen. */
export function checkLayout(page: DevicePage, size: Size, diagnostics: Diagnostics): void {
  // All the turns of a DO come from one statement, which deserves one error.
  const reported = new Set<SourceLocation>();
  const report: Report = ({ at }, message, cure) => {
    if (!reported.has(at)) diagnostics.error(at, message, cure);
    reported.add(at);
  };
  for (const physicalPage of new Set(page.fields.map((field) => field.physicalPage))) {
    const fields = page.fields.filter((field) => field.physicalPage === physicalPage);
    const onScreen = fields.filter((field) => checkBounds(field, size, report));
    checkOverlaps(onScreen, size, report);
    checkNames(fields, report);
  }
  for (const { line, column, at } of page.cursors) {
    if (line <= size.rows && column <= size.columns) continue;
    diagnostics.error(at, `The cursor at (${line},${column}) is off the ${size.rows} by ${size.columns} screen.`);
  }
}

const startOf = ({ line, column }: DeviceField, size: Size): number => (line - 1) * size.columns + column - 1;

function titleOf({ name, literal, line, column }: DeviceField): string {
  const text = literal?.trim() ?? '';
  const quoted = text ? `'${text.length > 20 ? `${text.slice(0, 20)}...` : text}'` : 'DFLD';
  return `${name ?? quoted} at (${line},${column})`;
}

function checkBounds(field: DeviceField, size: Size, report: Report): boolean {
  const screen = `the ${size.rows} by ${size.columns} screen`;
  const excess = startOf(field, size) + field.length - size.rows * size.columns;
  if (field.line > size.rows || field.column > size.columns) {
    report(field, `${titleOf(field)} is off ${screen}.`, 'Change its POS, or the TYPE of the DEV.');
  } else if (excess > 0) {
    report(field, `${titleOf(field)} runs past the end of ${screen}.`, `Shorten it by ${excess}.`);
  } else if (startOf(field, size) === 0) {
    report(field, `${titleOf(field)} leaves no room for its attribute byte.`, 'Start it at (1,2).');
  } else return true;
  return false;
}

function checkOverlaps(fields: readonly DeviceField[], size: Size, report: Report): void {
  let previous: DeviceField | undefined;
  let end = 0;
  for (const field of fields.toSorted((a, b) => startOf(a, size) - startOf(b, size))) {
    const start = startOf(field, size);
    if (previous && start <= end) {
      const other = `${titleOf(previous)}, defined on line ${previous.at.line}`;
      const subject =
        start === end ? `${titleOf(field)} has its attribute byte on the end of` : `${titleOf(field)} overlaps`;
      const free = `(${Math.floor((end + 1) / size.columns) + 1},${((end + 1) % size.columns) + 1})`;
      report(field, `${subject} ${other}.`, `Start it at ${free} or later, or shorten the other.`);
    }
    if (start + field.length > end) [previous, end] = [field, start + field.length];
  }
}

function checkNames(fields: readonly DeviceField[], report: Report): void {
  const seen = new Map<string, DeviceField>();
  for (const field of fields) {
    if (field.name === undefined || field.literal !== undefined) continue;
    const first = seen.get(field.name);
    if (first) report(field, `${field.name} is already a DFLD of this page, on line ${first.at.line}.`, 'Rename one.');
    else seen.set(field.name, field);
  }
}
