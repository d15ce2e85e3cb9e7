/** A list that is written as text, with blanks or line ends between its words. */
export const words = (text: string): readonly string[] => text.trim().split(/\s+/);
