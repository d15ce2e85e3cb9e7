// The panel manager: reads panel source, shows panels and keeps their variables.

export { drawFixedPart, drawLine, placedFields } from './drawing.ts';
export { choiceFor, FieldError, Form, readingField, requireName, unfinishedEntry } from './form.ts';
export { type AreaRows, areaOf, type Panel, STYLE, TEXT_WIDTH, type Values } from './panel.ts';
export { PanelDialog, showFailure } from './panel-dialog.ts';
export { CLOSE, Jump, namedRow, sortedByKey, styled, type TableRow, type TextLine } from './panel-handlers.ts';
export { readPanel, recovering } from './panel-reader.ts';
export { noticeLines, type PanelHost, Panels } from './panels.ts';
export { Profile, ValuesSchema } from './profile.ts';
export { nonBlankLines, readDialogFile, readSections, type Section, type SourceLine } from './sections.ts';
