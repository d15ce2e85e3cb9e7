import { alternatives } from '../../../base/errors/did-you-mean.ts';
import { UserError } from '../../../base/errors/user-error.ts';
import type { Database } from '../../../db/dli/schema/database.ts';
import type { SegmentType } from '../../../db/dli/schema/segment-type.ts';
import { SegmentFormat } from '../../../db/fields/segment-format.ts';
import { type FieldLayout, overlap, segmentLayoutOf } from '../stored/layout.ts';

export interface Column {
  /** From 0. */
  readonly index: number;
  readonly field: FieldLayout;
}

/** The columns of one segment type on the path from the root to the rows' own type. */
export interface Level {
  readonly type: SegmentType;
  readonly format: SegmentFormat;
  readonly columns: readonly Column[];
  /** False if the columns give only its key, so that a row points to it and cannot create it. */
  readonly isDescribed: boolean;
}

/** Works out the rows' segment type, unless it is named, and where each column goes. Throws a UserError. */
export function levelsOf(names: readonly string[], database: Database, segment: string | undefined): Level[] {
  const twice = names.find((name, index) => name !== '' && names.indexOf(name) < index);
  if (twice) throw new UserError(`there are two ${twice} columns. Name each with its segment, as in SEGMENT.${twice}`);
  const target = segment === undefined ? inferType(names, database) : database.type(segment.toUpperCase());
  const stranger = names.find((name) => !isOnPath(name, target));
  if (stranger) throw new UserError(`column ${stranger} is no field of ${target.name} or of a segment above it`);
  const levels = target.path.map((type) => levelOf(type, names, target));
  for (const { type, columns } of levels) {
    const [key] = type.keyFields;
    if (!key || columns.some(({ field }) => overlap(field, key))) continue;
    throw new UserError(`rows of ${target.name} need a column ${type.name}.${key.name} for the key of ${type.name}`);
  }
  return levels;
}

function hasField(type: SegmentType, name: string): boolean {
  return type.definition.fields.some((field) => [field.name, `${type.name}.${field.name}`].includes(name));
}

const isOnPath = (name: string, { path }: SegmentType): boolean =>
  name === '' || path.some((type) => hasField(type, name));

/** The highest type whose path has every column. */
function inferType(names: readonly string[], database: Database): SegmentType {
  const fitting = database.types.filter(
    (type) => type.definition.sources.length === 0 && names.every((name) => isOnPath(name, type)),
  );
  const highest = fitting.filter(({ parent }) => !parent || !fitting.includes(parent));
  if (highest[0] && highest.length === 1) return highest[0];
  if (highest.length === 0) throw new UserError('the columns mix branches of the hierarchy. Use a file for each');
  throw new UserError(`the rows could be ${alternatives(highest.map(({ name }) => name))}. Say which with --segment`);
}

function levelOf(type: SegmentType, names: readonly string[], target: SegmentType): Level {
  const format = new SegmentFormat(segmentLayoutOf(type.definition), type.database.schema.codePage);
  const columns = format.fields.flatMap((field) => {
    const qualified = names.indexOf(`${type.name}.${field.name}`);
    const plain = takesPlainName(type, field, names, target) ? names.indexOf(field.name) : -1;
    if (qualified >= 0 && plain >= 0) throw new UserError(`there are two columns for ${type.name}.${field.name}`);
    return Math.max(qualified, plain) < 0 ? [] : [{ index: Math.max(qualified, plain), field }];
  });
  const key = { offset: type.keyOffset, bytes: type.keyLength };
  return { type, format, columns, isDescribed: type === target || columns.some(({ field }) => !overlap(field, key)) };
}

/**
 * A name that several segments on the path have belongs to the lowest that lacks a column under its full name. It also
 * serves an ancestor's key that the dependent repeats as data.
 */
function takesPlainName(type: SegmentType, field: FieldLayout, names: readonly string[], target: SegmentType): boolean {
  const having = target.path.filter((other) => hasField(other, field.name));
  const lacking = having.filter((other) => !names.includes(`${other.name}.${field.name}`));
  const lowest = lacking.at(-1) ?? having.at(-1);
  if (lowest === type) return true;
  return lacking.includes(type) && field.sequence !== undefined && !lowest?.field(field.name).sequence;
}
