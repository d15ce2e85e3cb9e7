import { UserError } from '../../base/errors/index.ts';
import { named } from '../../base/gen/index.ts';
import { isAtLeast, type Role } from '../../operations/roles/index.ts';
import type { DialogTerminal } from '../dialog/index.ts';
import { type Profile, recovering } from '../panels/index.ts';
import { observeLearner } from './learner-events.ts';
import type { Lesson } from './lesson/lesson.ts';
import { LessonSession } from './lesson-session.ts';
import { Overlay } from './overlay/overlay.ts';
import { Practice } from './practice.ts';
import type { Tutor, TutorHost } from './tutor.ts';
import { tutorDialog } from './views/tutor-dialog.ts';

/** One person, at any number of terminals. While a lesson is under way, each of them has an overlay. */
export class Learner {
  readonly #overlays = new Map<DialogTerminal, Overlay>();
  session: LessonSession | undefined;
  readonly host: TutorHost;
  #stopListening = (): void => {};

  constructor(
    private readonly tutor: Tutor,
    readonly profile: Profile,
  ) {
    this.host = tutor.host;
  }

  /** False once somebody else, or nobody, is signed on at the terminal. */
  owns(terminal: DialogTerminal): boolean {
    const { security } = this.host.operator;
    return !security.mustSignOn(terminal.lterm) && this.tutor.profileOf(terminal).owner === this.profile.owner;
  }

  /** The tutor's pages are on one terminal at a time, so that no terminal shows an outdated page. */
  open(terminal: DialogTerminal, word = 'TUTOR'): void {
    const overlay = this.#overlays.get(terminal) ?? this.#addOverlay(terminal);
    for (const other of this.#overlays.values()) if (other !== overlay) other.hidePages();
    overlay.showPages(tutorDialog(this, overlay, word));
    this.release();
  }

  overlayNewTerminals(): void {
    for (const terminal of this.session ? this.host.terminals : []) {
      if (!terminal.stream.filter && this.owns(terminal)) this.#addOverlay(terminal).refresh();
    }
  }

  /** Whether one of the learner's terminals has at least this role. */
  hasRole(role: Role): boolean {
    const own = [...this.host.terminals].filter((terminal) => this.owns(terminal));
    return own.some(({ lterm }) => isAtLeast(this.host.operator.security.authorityOf(lterm), role));
  }

  /** Another learner who is using this lesson's practice application, which only one can use at a time. */
  otherLearnerOn({ practice }: Lesson): Learner | undefined {
    const others = [...this.tutor.learners.values()].filter((other) => other !== this);
    return others.find(({ session }) => practice !== undefined && session?.lesson.practice === practice);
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
    this.session = session;
    // Output from an earlier lesson would show problems that no longer exist.
    const master = [...this.host.terminals].find(({ lterm }) => lterm === operator.resources.master);
    if (master && this.owns(master)) this.host.masterStates.clearDisplay(master.lterm);
    const isOwn = (name: string): boolean => [...this.#overlays.keys()].some(({ lterm }) => lterm.name === name);
    this.#stopListening = observeLearner(operator, isOwn, (event) => session.observe(event));
    session.changes.listen(() => {
      this.overlayNewTerminals();
      for (const overlay of this.#overlays.values()) overlay.refresh();
    });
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

  /** The terminal has disconnected or changed hands. An error in tidying up goes to the master terminal. */
  loseTerminal(terminal: DialogTerminal): void {
    this.#overlays.delete(terminal);
    if (this.#overlays.size > 0) return;
    const { console } = this.host.operator.control;
    const report = ({ message }: UserError): void => console.post(`The tutor could not tidy up: ${message}`);
    this.track(recovering(() => this.endLesson(), report));
  }

  /** Makes the system wait for the work before it counts as idle. */
  track(work: void | Promise<void>): void {
    const { control } = this.host.operator;
    if (work) control.track(work).catch(control.fail);
  }

  /** Removes the overlays that the tutor no longer needs. */
  release(): void {
    for (const overlay of this.session ? [] : this.#overlays.values()) {
      if (overlay.showsPages) continue;
      this.#overlays.delete(overlay.terminal);
      overlay.remove();
    }
    if (this.#overlays.size === 0) this.tutor.learners.delete(this.profile.owner);
  }

  async #endSession(): Promise<void> {
    const session = this.session;
    this.session = undefined;
    this.#stopListening();
    session?.end();
    session?.changes.emit();
    if (this.host.operator.control.isUp) await session?.practice?.cleanUp();
  }

  #practiceFor({ practice }: Lesson): Practice | undefined {
    if (!practice) return undefined;
    const application = named(this.host.practiceApplications(), practice);
    if (application) return new Practice(this.host.operator, application);
    const remedy = "For imslab's own lessons, start it without --app.";
    throw new UserError(`This lesson needs the practice application "${practice}". ${remedy}`);
  }

  /** A conversation with another application would take all input, and the tutor may not end it. */
  #refuseConversation(practice: Practice | undefined): void {
    for (const { lterm } of this.#overlays.keys()) {
      const partner = lterm.conversation?.transaction;
      if (!partner || practice?.transactions.some(({ name }) => name === partner)) continue;
      const remedy = 'Leave the tutor, and end it with /EXIT.';
      throw new UserError(`${lterm.name} is in a conversation with ${partner}. ${remedy}`);
    }
  }

  #addOverlay(terminal: DialogTerminal): Overlay {
    const overlay = new Overlay(terminal, this);
    this.#overlays.set(terminal, overlay);
    return overlay;
  }
}
