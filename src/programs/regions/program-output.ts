import type { Lterm, Message, Transaction } from '../../dc/tm/index.ts';
import type { Scheduling } from './scheduling.ts';

/** An output message that a program is building. It reaches no queue before the sync point. */
export interface Draft {
  readonly pcb: number;
  readonly destination: Transaction | Lterm;
  /** The input message that was in process. */
  readonly cause: Message | undefined;
  /** It went through the I/O PCB or an alternate response PCB, and so answers the terminal. */
  readonly isReply: boolean;
  readonly segments: Buffer[];
  mod: string | undefined;
  spa: Buffer | undefined;
  /** PURG, or the next input message, has ended it. */
  isComplete: boolean;
}

/** Where an inserted segment is going. */
export type Target = Pick<Draft, 'pcb' | 'destination' | 'cause' | 'isReply'>;

/** The output of one scheduling since its last sync point. */
export class ProgramOutput {
  drafts: Draft[] = [];
  /** By PCB. */
  readonly #open = new Map<number, Draft>();
  /** By PCB: what CHNG has set. */
  readonly destinations = new Map<number, Transaction | Lterm>();
  /** Inserted for the current input message. */
  segmentCount = 0;
  bytes = 0;
  /** The PCB through which the current input has been answered, if it has. */
  replyPcb: number | undefined;
  /** The draft that carries the SPA. A conversational step has its own sync point, so there is one at most. */
  spaDraft: Draft | undefined;

  openOn(pcb: number): Draft | undefined {
    return this.#open.get(pcb);
  }

  begin({ pcb, destination, cause, isReply }: Target): Draft {
    const draft = { pcb, destination, cause, isReply, segments: [], mod: undefined, spa: undefined, isComplete: false };
    this.drafts.push(draft);
    this.#open.set(pcb, draft);
    return draft;
  }

  add(draft: Draft, segment: Buffer): void {
    draft.segments.push(segment);
    this.segmentCount++;
    this.bytes += segment.length;
    if (draft.isReply) this.replyPcb = draft.pcb;
  }

  addSpa(draft: Draft, spa: Buffer): void {
    draft.spa = spa;
    this.spaDraft = draft;
  }

  complete(draft: Draft): void {
    draft.isComplete = true;
    this.#open.delete(draft.pcb);
  }

  /** Takes a draft out, to be sent ahead of the sync point. */
  withdraw(draft: Draft): void {
    this.drafts.splice(this.drafts.lastIndexOf(draft), 1);
    for (const segment of draft.segments) this.bytes -= segment.length;
  }

  /** A new input message ends every output message, and resets the modifiable PCBs. */
  endStep(): void {
    for (const draft of this.#open.values()) this.complete(draft);
    this.destinations.clear();
    this.#forgetStep();
  }

  /** Drops all drafts, which have been sent at a commit or are given up at a backout. */
  clear(): void {
    this.#open.clear();
    this.#forgetStep();
    this.bytes = 0;
    this.drafts = [];
  }

  /** For SETS: returns the function that restores the present output. Express drafts may be sent before that. */
  savepoint(scheduling: Scheduling): () => void {
    const kept = this.drafts.filter(({ pcb }) => !scheduling.alternateOf(pcb)?.express);
    const mark = kept.map((draft) => ({ ...draft, segments: [...draft.segments] }));
    return () => this.#returnTo(mark, scheduling.input.current);
  }

  /** `cause` is the current input message. */
  #returnTo(mark: readonly Draft[], cause: Message | undefined): void {
    this.clear();
    for (const { segments, spa, mod, isComplete, ...start } of mark) {
      if (start.cause !== this.drafts.at(-1)?.cause) this.#forgetStep();
      const draft = Object.assign(this.begin(start), { mod });
      for (const segment of segments) this.add(draft, segment);
      if (spa) this.addSpa(draft, spa);
      if (isComplete) this.complete(draft);
    }
    if (cause !== this.drafts.at(-1)?.cause) this.#forgetStep();
  }

  #forgetStep(): void {
    this.segmentCount = 0;
    this.replyPcb = undefined;
    this.spaDraft = undefined;
  }
}
