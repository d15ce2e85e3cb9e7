import { expect, it } from 'vitest';
import { screenSvg } from '../../src/dc/preview/screen-svg.ts';
import { sampleFolders } from '../../src/system/application/application.ts';
import { startOn } from '../support/system.ts';

// After a change to a screen, `npx vitest run test/docs --update` draws the picture again.
it("the README's picture is the screen that the product shows", async () => {
  const user = await (await startOn(sampleFolders())).terminal();
  expect(await user.enter('EDULIST')).toContain('Mathematics');
  await expect(screenSvg(user.terminal.screen, 'The course list')).toMatchFileSnapshot('../../docs/course-list.svg');
});
