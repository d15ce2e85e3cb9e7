// The pages of a lesson, with their hints, solutions and flow pad.

import { join } from 'node:path';
import { UserError } from '../../../base/errors/index.ts';
import { wrapped } from '../../../base/text/index.ts';
import type { Aid } from '../../../dc/terminal/index.ts';
import { firstFreePath, saveFile } from '../../admin/index.ts';
import { recovering, STYLE, TEXT_WIDTH } from '../../panels/index.ts';
import type { Learner } from '../learner.ts';
import { isQuestion, type LessonPage, type LessonTask, PAD_LINES } from '../lesson/lesson.ts';
import type { LessonSession } from '../lesson-session.ts';
import type { Feedback } from '../overlay/bar.ts';
import type { FlowOutcome } from '../tutor.ts';
import { hintFeedback, type ScreenResponse, showGlossary, type TutorDisplay } from './display.ts';
import { layOut, paragraph, plainRow, type StyledRow, termsIn } from './prose.ts';

/** Where the learner goes from a lesson's pages. Undefined stays on them. */
type Exit = 'work' | 'list' | undefined;

const KEY_WORDS: Readonly<Partial<Record<Aid, string>>> = {
  pf1: 'GLOSSARY',
  pf2: 'HINT',
  pf3: 'LESSONS',
  pf4: 'SHOW',
  pf5: 'SKIP',
  pf6: 'AGAIN',
  pf7: 'BACK',
  pf8: 'NEXT',
  pa3: 'NEXT',
};

/** The words whose keys also work on the flow pad. Any other key leaves it. */
const PAD_WORDS = ['HINT', 'SHOW', 'SKIP', 'AGAIN'];
const PAD_FIELDS = Array.from({ length: PAD_LINES }, (_, i) => `step${i + 1}`);

const QUOTED = String.raw`"((?:[^"\\]|\\.)*)"`;

const ON_FIELDS = 'Tab goes to the next field. If it holds text, empty it first with Ctrl-U.';

/** The pages of the lesson under way, on one terminal. */
export class LessonPages {
  /** The index of an earlier page that is being read again. */
  #rereading: number | undefined;
  #message: Feedback | undefined;

  readonly #actions: Readonly<Record<string, (task: LessonTask | undefined) => Exit | Promise<Exit>>> = {
    GLOSSARY: () => showGlossary(this.display, termsIn(this.#shown.text.join(' '))).then(() => undefined),
    HINT: (task) => this.#showNotes('Hint', task),
    SHOW: (task) => this.#showNotes('Show me', task),
    SKIP: () => void this.session.turnPage(),
    AGAIN: () => this.#startAgain(),
    LESSONS: () => 'list',
    BACK: () => this.#reread(-1),
    NEXT: (task) => this.#next(task),
  };

  constructor(
    private readonly display: TutorDisplay,
    private readonly learner: Learner,
    private readonly session: LessonSession,
    private readonly onRestart: () => void,
  ) {}

  /** Executes `word` first. Returns `list` also when the lesson is over. */
  async run(word: string): Promise<Exit> {
    this.session.clearPraise();
    let exit = await this.#guarded(() => this.session.begin().then(() => this.#execute(word)));
    while (!exit && this.session.page && this.learner.session === this.session) {
      await this.#guarded(() => this.session.begin().then(() => undefined));
      const response = await this.#showPage();
      exit = await this.#guarded(() => this.#respond(response));
    }
    return exit ?? 'list';
  }

  #guarded(work: () => Promise<Exit>): Promise<Exit> {
    return recovering(work, ({ message }) => this.#say(message));
  }

  #say(text: string): undefined {
    this.#message = hintFeedback(text);
  }

  /** A task that has no page of its own is shown under the text before it. */
  get #shown(): LessonPage {
    const { lesson, index } = this.session;
    const page = lesson.pages.findLast(({ text }, i) => i <= (this.#rereading ?? index) && text.length > 0);
    return page ?? { heading: '', text: [], setUp: [] };
  }

  async #showPage(): Promise<ScreenResponse> {
    const { lesson, page, bar, changes } = this.session;
    const shown = this.#shown;
    const task = this.#rereading === undefined ? page?.task : undefined;
    const withText = lesson.pages.filter(({ text }) => text.length > 0);
    const place = `Page ${withText.indexOf(shown) + 1} of ${withText.length}`.padStart(13);
    const values = { title: `${lesson.title} - ${shown.heading}`, place, ...promptFor(task) };
    const rows = [...layOut(shown.text), ...(task ? [[], ...taskRows(task)] : [])];
    const message = this.#message ?? (this.#rereading === undefined ? bar.feedback : undefined);
    this.#message = undefined;
    let stop = (): void => {};
    const change = new Promise<void>((resolve) => (stop = changes.listen(resolve)));
    return this.display.show({ panel: 'page', values, rows, message, change }, true).finally(stop);
  }

  async #respond({ key, values }: ScreenResponse): Promise<Exit> {
    const typed = values.answer?.trim() ?? '';
    const task = this.session.page?.task;
    if (key !== 'enter') return this.#execute(KEY_WORDS[key] ?? '');
    const word = typed.toUpperCase() || 'NEXT';
    if (Object.hasOwn(this.#actions, word)) return this.#execute(word);
    if (task && isQuestion(task)) return this.#answer(typed);
    const advice = task ? 'first, and type it there' : 'to go on';
    return this.#say(`This is the tutor's page, not IMS. Press Enter ${advice}.`);
  }

  async #execute(word: string): Promise<Exit> {
    if (word !== 'BACK' && word !== 'NEXT' && word !== 'GLOSSARY') this.#rereading = undefined;
    return this.#actions[word]?.(this.session.page?.task);
  }

  async #answer(text: string): Promise<undefined> {
    const { session } = this;
    const { page } = session;
    this.#rereading = undefined;
    session.observe({ kind: 'answer', text });
    await session.evaluate();
    if (session.page === page && session.feedback?.kind !== 'hint') this.#say(`Not ${text}. PF2 gives a hint.`);
  }

  async #next(task: LessonTask | undefined): Promise<Exit> {
    if (this.#rereading !== undefined) return this.#reread(1);
    if (!task) return void this.session.turnPage();
    if (!task.pad) return 'work';
    return this.#useFlowPad(task.pad);
  }

  /** Lets the learner edit a flow and run it, until the task is done. A flow can read files, so it needs authority. */
  async #useFlowPad(start: readonly string[]): Promise<Exit> {
    const { display, learner, session } = this;
    if (!learner.hasRole('administrator')) throw new UserError("The flow pad needs the administrator's role.");
    const { page } = session;
    let rows: StyledRow[] = [];
    while (session.page === page && learner.session === session) {
      const { task = '', feedback } = session.bar;
      const steps = Object.fromEntries(PAD_FIELDS.map((name, i) => [name, (session.padSteps ?? start)[i] ?? '']));
      const message = feedback?.kind === 'hint' ? feedback : undefined;
      const { key, values } = await display.show({ panel: 'pad', values: { ...steps, task }, rows, message });
      session.padSteps = PAD_FIELDS.map((name) => values[name]?.trim() ?? '');
      if (key === 'pf1') await showGlossary(display, ['flow']);
      else if (key === 'enter') rows = await this.#runPad(session.padSteps.join('\n'));
      else return this.#execute(PAD_WORDS.find((word) => word === KEY_WORDS[key]) ?? '');
    }
    return undefined;
  }

  /** The flow of a lesson's last pad is saved, once it is right. */
  async #runPad(text: string): Promise<StyledRow[]> {
    const { learner, session } = this;
    const { page } = session;
    const outcome = await learner.host.tryFlow(text);
    session.observe({ kind: 'flow', hasPassed: outcome.hasPassed, text });
    await session.evaluate();
    if (session.page !== page && page === session.lesson.pages.findLast(({ task }) => task?.pad)) {
      const { folder, disk } = learner.host.operator.control.store;
      const path = firstFreePath((number) => join(folder, 'flows', `tutor-${number}.flow`));
      saveFile(disk, path, `${text.trim()}\n`);
      session.feedback = { kind: 'done', text: `Done! Saved as ${path}` };
    }
    return reportOf(outcome);
  }

  #reread(direction: 1 | -1): undefined {
    const { lesson, index } = this.session;
    const read = lesson.pages.flatMap(({ text }, i) => (i <= index && text.length > 0 ? [i] : []));
    const wanted = read[read.indexOf(lesson.pages.indexOf(this.#shown)) + direction];
    if (wanted === undefined && direction < 0) return this.#say('This is the first page.');
    this.#rereading = wanted === read.at(-1) ? undefined : wanted;
  }

  async #startAgain(): Promise<undefined> {
    await this.session.startAt(0);
    this.onRestart();
    return this.#say('The lesson starts again, with fresh practice data.');
  }

  #hintRows({ hint }: LessonTask): StyledRow[] {
    const { feedback, lesson } = this.session;
    const texts = [feedback?.kind === 'hint' && feedback.text, hint, lesson.note];
    return texts.flatMap((text) => (text ? [...paragraph(text), []] : [])).slice(0, -1);
  }

  /** Enter goes back to where the task is done. What is typed counts as if it were typed on the page. */
  async #showNotes(title: 'Hint' | 'Show me', task: LessonTask | undefined): Promise<Exit> {
    if (!task) return this.#say('This page has no task.');
    const notes = title === 'Hint' ? this.#hintRows(task) : solutionRows(task.solution);
    const values = { title: `${this.session.lesson.title} - ${title}`, ...promptFor(task) };
    if (isQuestion(task)) values.advice = 'Type it, and press Enter.';
    const response = await this.display.show({ panel: 'help', values, rows: [...taskRows(task), [], ...notes] });
    const { key } = response;
    if (key === 'enter' && response.values.answer?.trim()) return this.#respond(response);
    if (key === 'enter' || key === 'pa3')
      return isQuestion(task) || task !== this.session.page?.task ? undefined : this.#next(task);
    return key === 'pf3' || key === 'pf7' || key === 'pf8' ? undefined : this.#execute(KEY_WORDS[key] ?? '');
  }
}

const taskRows = (task: LessonTask): StyledRow[] =>
  paragraph(`${isQuestion(task) ? 'Question' : 'Your task'}: ${task.text}`, STYLE.notice);

function promptFor(task: LessonTask | undefined): { prompt: string; advice: string } {
  if (!task) return { prompt: 'Tutor  ===>', advice: 'Press Enter to go on.' };
  if (isQuestion(task)) return { prompt: 'Answer ===>', advice: 'Type it. Enter alone shows IMS.' };
  const advice = task.pad ? 'Press Enter for the flow pad.' : 'Press Enter, and do it in IMS.';
  return { prompt: 'Tutor  ===>', advice };
}

function reportOf({ hasPassed, report }: FlowOutcome): StyledRow[] {
  if (hasPassed) return [plainRow('The flow passed.', STYLE.bright)];
  const lines = report.split('\n').flatMap((line) => wrapped(line, TEXT_WIDTH));
  return [plainRow('The flow failed.', STYLE.fault), ...lines.map((line) => plainRow(line))];
}

/** The flow steps that a person can follow, in words. Any other step is shown as it is. */
const PHRASES: readonly (readonly [RegExp, string])[] = [
  [/^#\s*(.*)/, '$1'],
  [/^terminal master$/i, 'Be on the master terminal. Ctrl-N switches.'],
  [/^terminal \S+$/i, 'Be on your own terminal. Ctrl-N switches.'],
  [new RegExp(`^type ${QUOTED}$`, 'i'), 'Type `$1`'],
  [new RegExp(`^fill ${QUOTED} ""$`, 'i'), 'Empty the field $1 (Ctrl-U).'],
  [new RegExp(`^fill ${QUOTED} ${QUOTED}$`, 'i'), 'In the field $1, type `$2`'],
  [/^clear$/i, 'Press Clear (Alt-C).'],
  [/^reset$/i, 'Press Reset (Esc).'],
  [/^pf (\d+)$/i, 'Press PF$1 (F$1).'],
  [/^pa (\d)$/i, 'Press PA$1 (Alt-$1).'],
  [/^enter$/i, 'Press Enter.'],
  [/^tab$/i, 'Press Tab.'],
];

function phraseOf(step: string): string {
  const [pattern, phrase] = PHRASES.find(([shape]) => shape.test(step)) ?? [/.+/, '`$&`'];
  return step.replace(pattern, phrase).replace(/\\(["\\$])/g, '$1');
}

/** A solution in plain words, and then as flow steps. */
function solutionRows(steps: readonly string[]): StyledRow[] {
  const phrases: string[] = [];
  for (const step of steps.filter((each) => !/^expect\b/i.test(each))) {
    const endsTyping = /^enter$/i.test(step) && phrases.at(-1)?.endsWith('`');
    phrases.push(endsTyping ? `${phrases.pop()} and press Enter.` : phraseOf(step));
  }
  const flow = steps.filter((step) => !step.startsWith('#'));
  return [
    ...phrases.flatMap((phrase) => paragraph(`- ${phrase}`)),
    ...(steps.some((step) => /^fill\b/i.test(step)) ? [[], ...paragraph(ON_FIELDS)] : []),
    [],
    plainRow('The same, as the steps of a flow:', STYLE.quiet),
    ...flow.map((step) => plainRow(`  ${step}`, STYLE.quiet)),
  ];
}
