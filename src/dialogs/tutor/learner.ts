import { UserError } from '../../base/errors/user-error.ts';
import { isAtLeast, type Role } from '../../operations/security/roles.ts';
import type { DialogTerminal } from '../dialog/dialog.ts';
import type { Profile } from '../panels/profile.ts';
import { overhear } from './checks/happenings.ts';
import type { TutorHost } from './host.ts';
import type { Lesson } from './lesson/lesson.ts';
import { Lens } from './overlay/lens.ts';
import { Practice } from './practice/practice.ts';
import { Sitting } from './sitting.ts';
import { TUTOR_WORDS, tutorPages } from './views/tutor-pages.ts';

/** What a learner needs to know of the rest. */
interface School {
  owns(terminal: DialogTerminal): boolean;
  others(): Learner[];
  /** The learner has no lesson under way and no page open. */
  gone(): void;
}

/** One person, at any number of terminals. While a lesson is under way, each of them has a lens. */
export class Learner {
  readonly host: TutorHost;
  readonly profile: Profile;
  readonly #school: School;
  readonly #lenses = new Map<DialogTerminal, Lens>();
  #sitting: Sitting | undefined;
  #stopListening = (): void => {};

  constructor(host: TutorHost, profile: Profile, school: School) {
    this.host = host;
    this.profile = profile;
    this.#school = school;
  }

  get sitting(): Sitting | undefined {
    return this.#sitting;
  }

  /** The tutor's pages are on one terminal at a time, so that none is left behind on a page that is out of date. */
  open(terminal: DialogTerminal, word = 'TUTOR'): void {
    const lens = this.#lenses.get(terminal) ?? this.#addLens(terminal);
    for (const other of this.#lenses.values()) if (other !== lens) other.uncover();
    lens.cover(tutorPages(this, lens, word));
    this.release();
  }

  adoptTerminals(): void {
    for (const terminal of this.#sitting ? this.host.terminals : []) {
      if (!terminal.wire.filter && this.#school.owns(terminal)) this.#addLens(terminal).refresh();
    }
  }

  /** Whether one of the learner's terminals may do what this role may. */
  hasRole(role: Role): boolean {
    const own = [...this.host.terminals].filter((terminal) => this.#school.owns(terminal));
    return own.some(({ lterm }) => isAtLeast(this.host.operator.security.authorityOf(lterm), role));
  }

  /** Whoever else is working on this lesson's practice application. There is only one of it. */
  rivalFor({ practice }: Lesson): Learner | undefined {
    return this.#school.others().find(({ sitting }) => practice !== undefined && sitting?.lesson.practice === practice);
  }

  /** Throws a UserError if the lesson cannot be done here. */
  async start(lesson: Lesson): Promise<void> {
    const { operator } = this.host;
    const sitting = new Sitting(lesson, this.#practiceFor(lesson), operator.tm, this.profile);
    if (lesson.needs && !this.hasRole(lesson.needs)) {
      throw new UserError(`This one needs the terminal that imslab itself shows, or a sign-on as ${lesson.needs}.`);
    }
    this.#refuseConversation(sitting.practice);
    await this.rivalFor(lesson)?.putAside();
    await this.#endSitting();
    this.#sitting = sitting;
    this.#wipeMasterDisplay();
    const isOwn = (name: string): boolean => [...this.#lenses.keys()].some(({ lterm }) => lterm.name === name);
    this.#stopListening = overhear(operator, isOwn, (happening) => sitting.hear(happening));
    sitting.changes.listen(() => this.#refresh());
    await sitting.resume().catch(async (error: unknown) => {
      await this.putAside();
      throw error;
    });
  }

  /** Ends the lesson under way, if there is one. Its progress is kept. */
  async putAside(): Promise<void> {
    const tidied = this.#endSitting();
    this.release();
    await tidied;
  }

  /** Gives back the terminals that the tutor has no more use for. */
  release(): void {
    for (const lens of this.#sitting ? [] : this.#lenses.values()) {
      if (lens.isCovered) continue;
      this.#lenses.delete(lens.terminal);
      lens.remove();
    }
    if (this.#lenses.size === 0) this.#school.gone();
  }

  async #endSitting(): Promise<void> {
    const sitting = this.#sitting;
    this.#sitting = undefined;
    this.#stopListening();
    sitting?.end();
    sitting?.changes.emit();
    if (this.host.operator.tm.isRunning) await sitting?.practice?.tidy();
  }

  #practiceFor({ practice }: Lesson): Practice | undefined {
    if (!practice) return undefined;
    const application = this.host.practiceApplications().find(({ name }) => name === practice);
    if (application) return new Practice(this.host.operator, application);
    throw new UserError(
      `This one needs the practice application "${practice}". For imslab's own lessons, start it without --app.`,
    );
  }

  /** It would take all that the learner types, and is not the tutor's to end. */
  #refuseConversation(practice: Practice | undefined): void {
    for (const { lterm } of this.#lenses.keys()) {
      const partner = lterm.conversation?.transaction;
      if (!partner || practice?.transactions.some(({ name }) => name === partner)) continue;
      throw new UserError(
        `${lterm.name} is in a conversation with ${partner}. Leave the tutor, and end it with /EXIT.`,
      );
    }
  }

  /** A display from an earlier lesson would show trouble that is over. */
  #wipeMasterDisplay(): void {
    const { desks, tm } = this.host.operator;
    const master = [...this.host.terminals].find(({ lterm }) => lterm === tm.resources.master);
    const desk = master && this.#school.owns(master) ? desks.of(master.lterm) : undefined;
    if (!desk?.displayRows.length) return;
    desk.display([]);
    desk.changes.emit();
  }

  #refresh(): void {
    this.adoptTerminals();
    for (const lens of this.#lenses.values()) lens.refresh();
  }

  #addLens(terminal: DialogTerminal): Lens {
    const { tm } = this.host.operator;
    const track = (work: void | Promise<void>): void => void (work && tm.activity.track(work).catch(tm.fail));
    const lens = new Lens(terminal, {
      bar: () => this.#sitting?.bar,
      isStillLearners: () => this.#school.owns(terminal),
      isDrilling: () => this.#sitting?.lesson.kind === 'drill',
      words: () => TUTOR_WORDS.filter((word) => !tm.resources.destination(word)),
      summon: (word) => this.open(terminal, word),
      hear: (happening) => this.#sitting?.hear(happening),
      track,
      ended: () => {
        this.#lenses.delete(terminal);
        if (this.#lenses.size === 0) track(this.putAside().catch((error: unknown) => this.#report(error)));
      },
    });
    this.#lenses.set(terminal, lens);
    return lens;
  }

  /** With the learner gone, only the master is left to tell. */
  #report(error: unknown): void {
    if (!(error instanceof UserError)) throw error;
    this.host.operator.tm.console.post(`The tutor could not tidy up: ${error.message}`);
  }
}
