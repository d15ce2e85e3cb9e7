// Loads an unload file, under the DBD that it was taken with or a changed one.
import { createHash } from 'node:crypto';
import { codePageNamed } from '../../../base/codec/code-page.ts';
import { UserError } from '../../../base/errors/user-error.ts';
import type { PlainSegment } from '../../../db/dli/bulk/walk.ts';
import { type Layout, type SegmentLayout, segmentLayoutOf } from '../../../db/fields/layout.ts';
import { SegmentFormat } from '../../../db/fields/segment-format.ts';
import { isTrailer, readHeader, readSegment, trailerLine } from '../unload-format.ts';
import { type ReshapeOptions, reshaper } from './reshape.ts';
import { faultAt, type SegmentSink } from './segment-sink.ts';
import type { TextStream } from './text-stream.ts';

/** Loads one unloaded segment, or throws a UserError. */
type Reloader = (segment: PlainSegment) => void;

/**
 * Loads an unload. An error in a segment is thrown only once the checksum is checked, since damage would explain it
 * better.
 */
export async function* readUnload(stream: TextStream, sink: SegmentSink, options: ReshapeOptions): AsyncGenerator {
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
