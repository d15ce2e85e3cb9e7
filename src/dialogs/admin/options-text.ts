/** A PCB's PROCOPT, and after a plus sign the options that only its SENSEGs have, as in G+I. */
export function optionsText(procopt: string, ofSegments: readonly string[]): string {
  const own = procopt.replace('A', 'AGIRD');
  const added = new Set([...ofSegments.join('')].filter((option) => !own.includes(option)));
  return added.size > 0 ? `${procopt}+${[...added].join('')}` : procopt;
}
