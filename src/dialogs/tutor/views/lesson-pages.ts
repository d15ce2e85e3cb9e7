import type { Aid } from '../../../dc/terminal/data-stream.ts';
import { STYLE } from '../../panels/panel.ts';
import { isRecoverable } from '../../panels/panel-reader.ts';
import type { Learner } from '../learner.ts';
import { isQuestion, type Page, type Task } from '../lesson/lesson.ts';
import type { News } from '../overlay/bar-text.ts';
import type { Sitting } from '../sitting.ts';
import { useFlowPad } from './flow-pad.ts';
import { showGlossary } from './glossary-sheet.ts';
import { layOut, paragraph, type Row, termsIn } from './prose.ts';
import { type Response, remark, type Sheets } from './sheet.ts';
import { solutionRows } from './solution-rows.ts';

/** Where the learner goes from a lesson's pages. */
type Exit = 'work' | 'list';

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

/** The pages of the lesson under way, on one terminal. */
export class LessonPages {
  readonly #sheets: Sheets;
  readonly #learner: Learner;
  readonly #sitting: Sitting;
  readonly #onRestart: () => void;
  /** The index of an earlier page that is being read again. */
  #rereading: number | undefined;
  #message: News | undefined;

  readonly #actions: Readonly<
    Record<string, (task: Task | undefined) => Exit | undefined | Promise<Exit | undefined>>
  > = {
    GLOSSARY: () => showGlossary(this.#sheets, termsIn(this.#shown.text.join(' '))).then(() => undefined),
    HINT: (task) => (task ? this.#showNotes('Hint', task, this.#hintRows(task)) : this.#say('This page has no task.')),
    SHOW: (task) =>
      task ? this.#showNotes('Show me', task, solutionRows(task.solution)) : this.#say('This page has no task.'),
    SKIP: () => void this.#sitting.turnPage(),
    AGAIN: () => this.#startAgain(),
    LESSONS: () => 'list',
    BACK: () => this.#reread(-1),
    NEXT: (task) => this.#next(task),
  };

  constructor(sheets: Sheets, learner: Learner, sitting: Sitting, onRestart: () => void) {
    this.#sheets = sheets;
    this.#learner = learner;
    this.#sitting = sitting;
    this.#onRestart = onRestart;
  }

  /** `word` is obeyed first. It also leaves for the list when the lesson is over. */
  async run(word: string): Promise<Exit> {
    this.#sitting.dropPraise();
    let exit = await this.#guarded(() => this.#sitting.begin().then(() => this.#obey(word)));
    while (!exit && this.#sitting.page && this.#learner.sitting === this.#sitting) {
      await this.#guarded(() => this.#sitting.begin().then(() => undefined));
      const response = await this.#showPage();
      exit = await this.#guarded(() => this.#respond(response));
    }
    return exit ?? 'list';
  }

  async #guarded(work: () => Promise<Exit | undefined>): Promise<Exit | undefined> {
    try {
      return await work();
    } catch (error) {
      if (!isRecoverable(error)) throw error;
      return this.#say(error.message);
    }
  }

  #say(text: string): undefined {
    this.#message = remark(text);
  }

  /** A task that has no page of its own is shown under the text before it. */
  get #shown(): Page {
    const { lesson, index } = this.#sitting;
    const page = lesson.pages.findLast(({ text }, i) => i <= (this.#rereading ?? index) && text.length > 0);
    return page ?? { heading: '', text: [], setUp: [] };
  }

  async #showPage(): Promise<Response> {
    const { lesson, page, bar, changes } = this.#sitting;
    const shown = this.#shown;
    const task = this.#rereading === undefined ? page?.task : undefined;
    const withText = lesson.pages.filter(({ text }) => text.length > 0);
    const values = {
      title: `${lesson.title} - ${shown.heading}`,
      place: `Page ${withText.indexOf(shown) + 1} of ${withText.length}`.padStart(13),
      ...promptFor(task),
    };
    const rows = [...layOut(shown.text), ...(task ? [[], ...taskRows(task)] : [])];
    const message = this.#message ?? (this.#rereading === undefined ? bar.news : undefined);
    this.#message = undefined;
    let stop = (): void => {};
    const change = new Promise<void>((resolve) => (stop = changes.listen(resolve)));
    return this.#sheets.show({ panel: 'page', values, rows, message, change }, true).finally(stop);
  }

  async #respond({ key, values }: Response): Promise<Exit | undefined> {
    const typed = values.answer?.trim() ?? '';
    const task = this.#sitting.page?.task;
    if (key !== 'enter') return this.#obey(KEY_WORDS[key] ?? '');
    if (!typed || Object.hasOwn(this.#actions, typed.toUpperCase())) return this.#obey(typed.toUpperCase() || 'NEXT');
    if (task && isQuestion(task)) return this.#answer(typed);
    return this.#say(
      `This is the tutor's page, not IMS. Press Enter ${task ? 'first, and type it there' : 'to go on'}.`,
    );
  }

  async #obey(word: string): Promise<Exit | undefined> {
    if (word !== 'BACK' && word !== 'NEXT' && word !== 'GLOSSARY') this.#rereading = undefined;
    return this.#actions[word]?.(this.#sitting.page?.task);
  }

  async #answer(text: string): Promise<undefined> {
    const sitting = this.#sitting;
    const { page } = sitting;
    this.#rereading = undefined;
    sitting.hear({ kind: 'answer', text });
    await sitting.judge();
    if (sitting.page === page && sitting.news?.kind !== 'hint') this.#say(`Not ${text}. PF2 gives a hint.`);
  }

  async #next(task: Task | undefined): Promise<Exit | undefined> {
    if (this.#rereading !== undefined) return this.#reread(1);
    if (!task) return void this.#sitting.turnPage();
    if (!task.pad) return 'work';
    const response = await useFlowPad(this.#sheets, this.#learner, this.#sitting);
    const word = response && KEY_WORDS[response.key];
    return word && ['HINT', 'SHOW', 'SKIP', 'AGAIN'].includes(word) ? this.#obey(word) : undefined;
  }

  #reread(direction: 1 | -1): undefined {
    const { lesson, index } = this.#sitting;
    const read = lesson.pages.flatMap(({ text }, i) => (i <= index && text.length > 0 ? [i] : []));
    const wanted = read[read.indexOf(lesson.pages.indexOf(this.#shown)) + direction];
    if (wanted === undefined && direction < 0) return this.#say('This is the first page.');
    this.#rereading = wanted === read.at(-1) ? undefined : wanted;
  }

  async #startAgain(): Promise<undefined> {
    await this.#sitting.startAt(0);
    this.#onRestart();
    return this.#say('The lesson starts again, with fresh practice data.');
  }

  #hintRows({ hint }: Task): Row[] {
    const { news, lesson } = this.#sitting;
    const texts = [news?.kind === 'hint' && news.text, hint, lesson.note];
    return texts.flatMap((text) => (text ? [...paragraph(text), []] : [])).slice(0, -1);
  }

  /** Enter goes back to where the task is done. What is typed counts as if it were typed on the page. */
  async #showNotes(title: string, task: Task, notes: readonly Row[]): Promise<Exit | undefined> {
    const values = { title: `${this.#sitting.lesson.title} - ${title}`, ...promptFor(task) };
    if (isQuestion(task)) values.advice = 'Type it, and press Enter.';
    const response = await this.#sheets.show({ panel: 'help', values, rows: [...taskRows(task), [], ...notes] });
    const { key } = response;
    if (key === 'enter' && response.values.answer?.trim()) return this.#respond(response);
    if (key === 'enter' || key === 'pa3')
      return isQuestion(task) || task !== this.#sitting.page?.task ? undefined : this.#next(task);
    return key === 'pf3' || key === 'pf7' || key === 'pf8' ? undefined : this.#obey(KEY_WORDS[key] ?? '');
  }
}

const taskRows = (task: Task): Row[] =>
  paragraph(`${isQuestion(task) ? 'Question' : 'Your task'}: ${task.text}`, STYLE.notice);

function promptFor(task: Task | undefined): { prompt: string; advice: string } {
  if (!task) return { prompt: 'Tutor  ===>', advice: 'Press Enter to go on.' };
  if (isQuestion(task)) return { prompt: 'Answer ===>', advice: 'Type it. Enter alone shows IMS.' };
  return {
    prompt: 'Tutor  ===>',
    advice: task.pad ? 'Press Enter for the flow pad.' : 'Press Enter, and do it in IMS.',
  };
}
