/** What the user did, whichever bytes their terminal chose for it. */
export type InputEvent =
  /** `name` is spelled as in the key map: `F3`, `Shift-Tab`, `Ctrl-A`. */
  | { readonly kind: 'key'; readonly name: string }
  | { readonly kind: 'character'; readonly character: string }
  /** Alt with a character, or Esc and then the character: terminals send the same bytes for both. */
  | { readonly kind: 'alt'; readonly character: string }
  | { readonly kind: 'paste'; readonly text: string }
  /** `row` and `column` are 0-based places in the window. */
  | { readonly kind: 'mouse'; readonly button: MouseButton; readonly row: number; readonly column: number };

export type MouseButton = 'left' | 'right' | 'wheelUp' | 'wheelDown';
