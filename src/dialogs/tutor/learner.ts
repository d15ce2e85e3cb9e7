import { UserError } from '../../base/errors/user-error.ts';
import { isAtLeast, type Role } from '../../operations/roles/roles.ts';
import type { DialogTerminal } from '../dialog/dialog.ts';
import type { Profile } from '../panels/profile.ts';
import { observeLearner } from './learner-events.ts';
import type { Lesson } from './lesson/lesson.ts';
import { LessonSession } from './lesson-session.ts';
import { Overlay } from './overlay/overlay.ts';
import { Practice } from './practice.ts';
import type { TutorHost } from './tutor.ts';
import { TUTOR_WORDS, tutorDialog } from './views/tutor-dialog.ts';

/** What a learner needs from the tutor's list of learners. */
interface LearnerRegistry {
  owns(terminal: DialogTerminal): boolean;
  others(): Learner[];
  /** Called when the learner has no lesson under way and no page open. */
  remove(): void;
}

/** One person, at any number of terminals. While a lesson is under way, each of them has an overlay. */
export class Learner {
  readonly #overlays = new Map<DialogTerminal, Overlay>();
  #session: LessonSession | undefined;
  #stopListening = (): void => {};

  constructor(
    readonly host: TutorHost,
    readonly profile: Profile,
    private readonly registry: LearnerRegistry,
  ) {}

  get session(): LessonSession | undefined {
    return this.#session;
  }

  /** The tutor's pages are on one terminal at a time, so that no terminal shows an outdated page. */
  open(terminal: DialogTerminal, word = 'TUTOR'): void {
    const overlay = this.#overlays.get(terminal) ?? this.#addOverlay(terminal);
    for (const other of this.#overlays.values()) if (other !== overlay) other.hidePages();
    overlay.showPages(tutorDialog(this, overlay, word));
    this.release();
  }

  overlayNewTerminals(): void {
    for (const terminal of this.#session ? this.host.terminals : []) {
      if (!terminal.stream.filter && this.registry.owns(terminal)) this.#addOverlay(terminal).refresh();
    }
  }

  /** Whether one of the learner's terminals has at least this role. */
  hasRole(role: Role): boolean {
    const own = [...this.host.terminals].filter((terminal) => this.registry.owns(terminal));
    return own.some(({ lterm }) => isAtLeast(this.host.operator.security.authorityOf(lterm), role));
  }

  /** Another learner who is using this lesson's practice application, which only one can use at a time. */
  otherLearnerOn({ practice }: Lesson): Learner | undefined {
    return this.registry
      .others()
      .find(({ session }) => practice !== undefined && session?.lesson.practice === practice);
  }

  /** Throws a UserError if the lesson cannot be done here. */
  async start(lesson: Lesson): Promise<void> {
    const { operator } = this.host;
    const session = new LessonSession(lesson, this.#practiceFor(lesson), operator, this.profile);
    if (lesson.needs && !this.hasRole(lesson.needs)) {
      throw new UserError(`This lesson needs imslab's own full screen, or a sign-on as ${lesson.needs}.`);
    }
    this.#refuseConversation(session.practice);
    await this.otherLearnerOn(lesson)?.endLesson();
    await this.#endSession();
    this.#session = session;
    this.#clearMasterDisplay();
    const isOwn = (name: string): boolean => [...this.#overlays.keys()].some(({ lterm }) => lterm.name === name);
    this.#stopListening = observeLearner(operator, isOwn, (event) => session.observe(event));
    session.changes.listen(() => this.#refresh());
    await session.resume().catch(async (error: unknown) => {
      await this.endLesson();
      throw error;
    });
  }

  /** Ends the lesson under way, if there is one. Its progress is kept. */
  async endLesson(): Promise<void> {
    const cleanedUp = this.#endSession();
    this.release();
    await cleanedUp;
  }

  /** Removes the overlays that the tutor no longer needs. */
  release(): void {
    for (const overlay of this.#session ? [] : this.#overlays.values()) {
      if (overlay.showsPages) continue;
      this.#overlays.delete(overlay.terminal);
      overlay.remove();
    }
    if (this.#overlays.size === 0) this.registry.remove();
  }

  async #endSession(): Promise<void> {
    const session = this.#session;
    this.#session = undefined;
    this.#stopListening();
    session?.end();
    session?.changes.emit();
    if (this.host.operator.control.isUp) await session?.practice?.cleanUp();
  }

  #practiceFor({ practice }: Lesson): Practice | undefined {
    if (!practice) return undefined;
    const application = this.host.practiceApplications().find(({ name }) => name === practice);
    if (application) return new Practice(this.host.operator, application);
    throw new UserError(
      `This lesson needs the practice application "${practice}". For imslab's own lessons, start it without --app.`,
    );
  }

  /** A conversation with another application would take all input, and the tutor may not end it. */
  #refuseConversation(practice: Practice | undefined): void {
    for (const { lterm } of this.#overlays.keys()) {
      const partner = lterm.conversation?.transaction;
      if (!partner || practice?.transactions.some(({ name }) => name === partner)) continue;
      throw new UserError(
        `${lterm.name} is in a conversation with ${partner}. Leave the tutor, and end it with /EXIT.`,
      );
    }
  }

  /** Output from an earlier lesson would show problems that no longer exist. */
  #clearMasterDisplay(): void {
    const { resources } = this.host.operator;
    const master = [...this.host.terminals].find(({ lterm }) => lterm === resources.master);
    if (master && this.registry.owns(master)) this.host.masterStates.clearDisplay(master.lterm);
  }

  #refresh(): void {
    this.overlayNewTerminals();
    for (const overlay of this.#overlays.values()) overlay.refresh();
  }

  #addOverlay(terminal: DialogTerminal): Overlay {
    const { control, resources } = this.host.operator;
    const track = (work: void | Promise<void>): void => void (work && control.track(work).catch(control.fail));
    const overlay = new Overlay(terminal, {
      bar: () => this.#session?.bar,
      isOwnedByLearner: () => this.registry.owns(terminal),
      isDrill: () => this.#session?.lesson.kind === 'drill',
      words: () => TUTOR_WORDS.filter((word) => !resources.destination(word)),
      openTutor: (word) => this.open(terminal, word),
      observe: (event) => this.#session?.observe(event),
      track,
      ended: () => {
        this.#overlays.delete(terminal);
        if (this.#overlays.size === 0) track(this.endLesson().catch((error: unknown) => this.#report(error)));
      },
    });
    this.#overlays.set(terminal, overlay);
    return overlay;
  }

  /** The learner has disconnected, so the error goes to the master terminal. */
  #report(error: unknown): void {
    if (!(error instanceof UserError)) throw error;
    this.host.operator.control.console.post(`The tutor could not tidy up: ${error.message}`);
  }
}
