// The entry point of a worker that instruments one large bundle, so that the system's thread need not.
import { parentPort, workerData } from 'node:worker_threads';
import { instrument } from './instrument.ts';

parentPort?.postMessage(instrument(workerData));
