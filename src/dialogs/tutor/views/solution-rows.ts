import { STYLE } from '../../panels/panel.ts';
import { paragraph, plainRow, type Row } from './prose.ts';

const QUOTED = String.raw`"((?:[^"\\]|\\.)*)"`;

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

const ON_FIELDS = 'Tab goes to the next field. If it holds text, empty it first with Ctrl-U.';

function phraseOf(step: string): string {
  const [pattern, phrase] = PHRASES.find(([shape]) => shape.test(step)) ?? [/.+/, '`$&`'];
  return step.replace(pattern, phrase).replace(/\\(["\\$])/g, '$1');
}

/** A solution in plain words, and then as the flow that it is. */
export function solutionRows(steps: readonly string[]): Row[] {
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
