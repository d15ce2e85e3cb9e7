import { UserError } from '../../../base/errors/user-error.ts';
import type { Database } from '../../../db/dli/schema/database.ts';
import { quote } from '../../../db/fields/field-value.ts';
import { type ProgressOptions, reportProgress } from '../progress.ts';
import { isUnload } from '../unload-format.ts';
import { readJsonLines } from './json-lines.ts';
import { readUnload } from './reload.ts';
import type { ReshapeOptions } from './reshape.ts';
import { type LoadFileReader, type LoadTarget, type SegmentCounts, SegmentSink } from './segment-sink.ts';
import { TextStream } from './text-stream.ts';

export interface ReadOptions extends ProgressOptions, ReshapeOptions {
  /** The segment type of each CSV row, if the columns fit more than one. */
  readonly segment?: string | undefined;
  readonly onWarning?: ((message: string) => void) | undefined;
}

/** The first bytes of .xlsx and .zip files, and of .xls files. */
const ZIP_OR_OLD_OFFICE = ['PK\x03\x04', 'ÐÏ\x11à'];
const JSON_START = /^(?:\{|\[\s*[{\]])/;

/** Fills one empty database from files of any format, in any order. */
export async function loadFiles(target: LoadTarget, paths: string[], options: ReadOptions): Promise<SegmentCounts> {
  const sink = new SegmentSink(target);
  const activity = `Loading ${target.name}`;
  const streams: TextStream[] = [];
  try {
    const readers: LoadFileReader[] = [];
    for (const path of paths) {
      const stream = await TextStream.open(path);
      streams.push(stream);
      readers.push(await readerFor(stream, sink.database, options));
    }
    for (const reader of readers.sort((a, b) => a.level - b.level)) {
      for await (const _ of reader.read(sink)) {
        await reportProgress(options, { activity, segments: sink.total, fraction: fractionOf(streams) });
      }
    }
    for (const stream of streams) warnOfGuess(stream, options);
    return sink.counts();
  } finally {
    await Promise.all(streams.map((stream) => stream.close()));
  }
}

async function readerFor(stream: TextStream, database: Database, options: ReadOptions): Promise<LoadFileReader> {
  const start = stream.start.trimStart();
  if (start === '') throw new UserError(`${stream.path} is empty.`);
  if (ZIP_OR_OLD_OFFICE.some((mark) => start.startsWith(mark))) {
    throw new UserError(`${stream.path} is a workbook or an archive. Save the sheet as CSV.`);
  }
  if (isUnload(start)) return { level: 0, read: (sink) => readUnload(stream, sink, options) };
  if (JSON_START.test(start)) return { level: 0, read: (sink) => readJsonLines(stream, sink) };
  const { csvReader } = await import('./csv.ts');
  return csvReader(stream, database, options.segment);
}

/** Other Latin code pages cannot be distinguished from Windows-1252, so the warning shows a word to judge it by. */
function warnOfGuess({ guess }: TextStream, { onWarning }: ReadOptions): void {
  if (!guess) return;
  const cause = `the file is not UTF-8. It was read as Windows-1252, giving ${quote(guess.word)}`;
  onWarning?.(`${guess.place}: ${cause}. If that is wrong, save the file as UTF-8 and load it again.`);
}

/** Undefined if one of them is a pipe, which has no size. */
function fractionOf(streams: readonly TextStream[]): number | undefined {
  if (streams.some(({ size }) => size === 0)) return undefined;
  const sum = (key: 'bytesRead' | 'size'): number => streams.reduce((total, stream) => total + stream[key], 0);
  return sum('bytesRead') / sum('size');
}
