import { messageOf } from '../../base/errors/user-error.ts';
import type { Recorder } from '../flow/recorder/recorder.ts';
import { type Rehearse, saveRecording } from '../flow/recorder/save-recording.ts';
import type { Tab } from './tab.ts';

export interface RecordingOptions {
  readonly recorder: Recorder;
  /** Where recordings go. */
  readonly folder: string;
  readonly startsAtOnce?: boolean | undefined;
  /** Undefined where there is no fresh system to try a flow on. */
  readonly rehearse?: Rehearse | undefined;
  /** Hears of each file, which the user will want to find after the full screen has gone. */
  onSaved(file: string): void;
}

/** Starts a recording, or ends and saves one. `tell` may be called again later, with how the flow fared. */
export function toggleRecording(options: RecordingOptions, { seat }: Tab, tell: (notice: string) => void): void {
  const { recorder, folder, rehearse } = options;
  if (!seat) {
    tell('This tab has no terminal. Go to one that has.');
  } else if (!recorder.isRecording) {
    recorder.start(seat);
    tell('Recording a flow. Ctrl-O stops and saves it.');
  } else {
    try {
      const { file, verdict } = saveRecording(recorder.peek(seat), folder, rehearse);
      recorder.stop();
      options.onSaved(file);
      tell(`Saved ${file}.`);
      void verdict.catch(messageOf).then((words) => tell(`Saved ${file}. ${words}`.trimEnd()));
    } catch (error) {
      tell(`Still recording, as the flow cannot be saved: ${messageOf(error)}`);
    }
  }
}
