/** What a symbolic checkpoint saves, so that XRST can restart a batch program from it. */
export interface RestartPoint {
  readonly program: string;
  readonly id: string;
  /** The log position of the commit that left the databases as the checkpoint has them. */
  readonly logPosition?: number | undefined;
  readonly areas: readonly Buffer[];
  /** For each database PCB that had a position: its index in the PCB list, and the segment's name. */
  readonly positions: readonly { readonly pcb: number; readonly segment: string; readonly key: Buffer }[];
}
