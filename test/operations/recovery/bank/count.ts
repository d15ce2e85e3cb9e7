/** A conversation that counts its steps in the last byte of its SPA. */
export default async function count({ io }) {
  for (let spa = (await io.call('GU')).data; spa; spa = (await io.call('GU')).data) {
    spa[spa.length - 1]++;
    await io.isrtSpa(spa);
    await io.isrt(`STEP ${spa.at(-1)}`);
  }
}
