import { startSystem } from 'imslab';
import { expect, onTestFinished, test } from 'vitest';

test("a system from startSystem can run flows on the tutor's flow pad", async () => {
  const ims = await startSystem({ app: 'samples/tutor' });
  onTestFinished(() => ims.stop());
  const learner = await ims.terminal();
  for (const text of ['TUTOR', '14', '', '']) {
    await learner.type(text);
    await learner.press('enter');
  }
  expect(learner.text).toContain('Done! It passed');
});
