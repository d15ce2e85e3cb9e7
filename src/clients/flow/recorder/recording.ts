export interface RecordedStep {
  readonly terminal: string;
  readonly source: string;
  /** True for an expectation. */
  readonly isCheck: boolean;
}

export interface Recording {
  /** What the user did before it started. */
  readonly leadIn: readonly RecordedStep[];
  readonly steps: readonly RecordedStep[];
}

const terminalStep = (name: string): string => (/^\w+$/.test(name) ? `terminal ${name}` : `terminal "${name}"`);

/** A flow's text, with a paragraph for each screen. A flow with one ordinary terminal need not name it. */
export function flowText({ leadIn, steps }: Recording): string {
  const all = [...leadIn, ...steps];
  const namesTerminals = all.some(({ terminal }) => terminal === 'master' || terminal !== all[0]?.terminal);
  const lines = all.flatMap(({ terminal, source, isCheck }, index) => {
    const previous = all[index - 1];
    const changesTerminal = namesTerminals && terminal !== previous?.terminal;
    const isFirstRecorded = previous !== undefined && index === leadIn.length;
    const startsParagraph = previous && (changesTerminal || isFirstRecorded || (previous.isCheck && !isCheck));
    return [
      ...(startsParagraph ? [''] : []),
      ...(isFirstRecorded ? ['# The recording starts here.'] : []),
      ...(changesTerminal ? [terminalStep(terminal)] : []),
      source,
    ];
  });
  return `${lines.join('\n')}\n`;
}
