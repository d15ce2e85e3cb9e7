import { expect, test } from 'vitest';
import { wrapped } from '../../../src/base/text/index.ts';

test('text wraps at blanks, and a long word is cut', () => {
  expect(wrapped('one two three abcdefghij', 7)).toEqual(['one two', 'three', 'abcdefg', 'hij']);
});
