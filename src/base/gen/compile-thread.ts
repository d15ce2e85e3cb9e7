// The entry of a thread that compiles what would hold up the system's own thread for too long.
import { parentPort } from 'node:worker_threads';
import { compileDeck, compileScripts } from './compile-deck.ts';
import type { ThreadRequest } from './deck-compiler.ts';
import { MemberLibrary } from './sources/decks.ts';
import { type PartOutline, SourceReader } from './sources/source-reader.ts';

/** It comes with the first deck. A thread serves one compilation. */
let library = new MemberLibrary<PartOutline>([]);

function answer({ work, held }: ThreadRequest): unknown {
  const reader = new SourceReader(held);
  if (work.kind === 'outlines') return reader.outlines(work.file);
  if (work.kind === 'scripts') return compileScripts(work.parts, reader.part);
  if (work.library) library = new MemberLibrary(work.library);
  return compileDeck(work.part, library, reader.part, work.before);
}

parentPort?.on('message', (request: ThreadRequest) => parentPort?.postMessage(answer(request)));
