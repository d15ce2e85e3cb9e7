import { narrate } from '../../../src/dialogs/narration/narrate.ts';
import { maskedText } from '../../../src/dialogs/narration/redaction.ts';
import { TraceRecorder } from '../../../src/dialogs/trace/recorder.ts';

/** Records every terminal of a test system, and connects one. */
export async function watch(test) {
  const terminals = [];
  const connect = async (lterm?: string) => {
    terminals.push(await test.terminal(lterm));
    return terminals.at(-1);
  };
  const named = (lterm) => terminals.find(({ terminal }) => terminal.lterm === lterm)?.terminal;
  const recorder = new TraceRecorder(test.system, { includes: named, screenOf: (lterm) => named(lterm)?.screen });
  const user = await connect();
  const interaction = (of = user) => recorder.interactionsOf(of.terminal.lterm).at(-1);
  const steps = (of = user) => narrate(interaction(of), recorder);
  const terms = (of = user) => steps(of).map(({ term }) => term);
  const step = (start, of = user) => steps(of).find(({ term }) => term.startsWith(start));
  return { recorder, user, connect, interaction, steps, terms, step, lterm: user.terminal.lterm };
}

/** All that the steps could show, opened and unfolded. */
export function everythingIn(steps) {
  const shown = (section) =>
    section.kind === 'bytes' ? maskedText(section.cells, section.codePage) : JSON.stringify(section);
  return steps
    .flatMap((step) => [step.term, step.sentence, ...step.detail().map(shown), everythingIn(step.folded ?? [])])
    .join('\n');
}
