import { createHash } from 'node:crypto';
import { UserError } from '../../../base/errors/user-error.ts';
import { faultAt, type SegmentSink } from '../load/segment-sink.ts';
import type { TextStream } from '../load/text-stream.ts';
import { type Reloader, reloaderFor } from './reloader.ts';
import type { ReshapeOptions } from './reshape.ts';
import { isTrailer, readHeader, readSegment, trailerLine } from './unload-format.ts';

/** Loads an unload. A segment's fault waits for the end of the file, since damage would be the better explanation. */
export async function* readUnload(
  stream: TextStream,
  sink: SegmentSink,
  options: ReshapeOptions,
): AsyncGenerator<void> {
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
