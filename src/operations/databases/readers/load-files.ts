// Loads a database's files by their format, and reads unloads, under the DBD that they were taken with or a new one.

import { createHash } from 'node:crypto';
import { codePageNamed } from '../../../base/codec/index.ts';
import { UserError } from '../../../base/errors/index.ts';
import type { Database, PlainSegment } from '../../../db/dli/index.ts';
import { type Layout, quote, SegmentFormat, type SegmentLayout, segmentLayoutOf } from '../../../db/fields/index.ts';
import { type ProgressOptions, reportProgress } from '../progress.ts';
import { isTrailer, isUnload, readHeader, readSegment, trailerLine } from '../unload-format.ts';
import { readJsonLines } from './json-lines.ts';
import { type ReshapeOptions, reshaper } from './reshape.ts';
import { faultAt, type LoadFileReader, type LoadTarget, type SegmentCounts, SegmentSink } from './segment-sink.ts';
import { TextStream } from './text-stream.ts';

export interface ReadOptions extends ProgressOptions, ReshapeOptions {
  /** The segment type of each CSV row, if the columns fit more than one. */
  readonly segment?: string | undefined;
  readonly onWarning?: ((message: string) => void) | undefined;
}

/** Loads one unloaded segment, or throws a UserError. */
type Reloader = (segment: PlainSegment) => void;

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

/**
 * Loads an unload. An error in a segment is thrown only once the checksum is checked, since damage would explain it
 * better.
 */
async function* readUnload(stream: TextStream, sink: SegmentSink, options: ReshapeOptions): AsyncGenerator {
  const digest = createHash('sha256');
  let reload: Reloader | undefined;
  let trailer: string | undefined;
  let fault: unknown;
  let number = 0;

  const take = (line: string): void => {
    try {
      if (reload) reload(readSegment(line));
      else reload = reloaderFor(readHeader(line), sink, options);
    } catch (thrown) {
      fault = faultAt(stream.path, number, thrown);
      if (!reload) throw fault;
    }
  };

  for await (const piece of stream.lines()) {
    const lines = piece.filter(Boolean);
    if (isTrailer(lines.at(-1) ?? '')) trailer = lines.pop();
    if (lines.length > 0) digest.update(`${lines.join('\n')}\n`);
    for (const line of lines) {
      number++;
      if (!fault) take(line);
    }
    yield;
  }
  if (!trailer) throw new UserError(`${stream.path}:${number}: the unload is cut short: its closing line is missing.`);
  if (trailer !== trailerLine(number - 1, digest.digest('hex'))) {
    throw new UserError(`${stream.path}: the unload is damaged or was edited: its checksum does not match.`);
  }
  if (fault) throw fault;
}

/** Matches the segment types of an unload to those of the DBD, by name. */
function reloaderFor(layout: Layout, sink: SegmentSink, options: ReshapeOptions): Reloader {
  const { name, root, types, codePage } = sink.database;
  const oldRoot = layout.segments[0]?.name;
  if (oldRoot !== root.name) {
    throw new UserError(`this is an unload of ${layout.name} with the root ${oldRoot}, but ${name} has ${root.name}`);
  }

  function reloaderOf(old: SegmentLayout): Reloader {
    const type = types.find((candidate) => candidate.name === old.name);
    if (!type && options.discard) return () => {};
    if (!type) return failing(`DBD ${name} no longer has segment ${old.name}. To drop its data, add --discard`);
    if (type.parent?.name !== old.parent) {
      const remedy = 'To move segments, edit what `imslab db dump --json` prints, and load that';
      const [was, is] = [old.parent, type.parent?.name].map((parent) => (parent ? `under ${parent}` : 'the root'));
      return failing(`segment ${old.name} was ${was} and is now ${is}. ${remedy}`);
    }
    const from = new SegmentFormat(old, codePageNamed(layout.codePage));
    const reshape = reshaper(from, new SegmentFormat(segmentLayoutOf(type.definition), codePage), options);
    return (segment) => sink.append(type, reshape(segment.data), segment);
  }

  const reloaders = new Map(layout.segments.map((old) => [old.name, reloaderOf(old)]));
  const unknown = failing('the line names no segment type of the unload');
  return (segment) => (reloaders.get(segment.segment) ?? unknown)(segment);
}

/** A segment type that cannot be reloaded is an error only if the unload has such a segment. */
function failing(message: string): Reloader {
  return () => {
    throw new UserError(message);
  };
}
