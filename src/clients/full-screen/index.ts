// The 3270 terminal in the user's own terminal window, with its tabs and trace pane.

export { type FullScreenOptions, runFullScreen } from './full-screen.ts';
export { Playback } from './playback.ts';
