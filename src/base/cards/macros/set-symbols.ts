import type { Card } from '../read-cards.ts';
import { Expression, type Symbols, VARIABLE } from './expression.ts';
import type { SetSymbol, SetType, SymbolValue } from './scope.ts';

const NAME_CURE = 'Write a name such as &COUNT.';

/** LCLA, LCLB, LCLC, GBLA, GBLB or GBLC. */
export function declareSymbols(card: Card, type: SetType, global: boolean, symbols: Symbols): void {
  const operands = new Expression(card.operands, symbols);
  do {
    operands.skip('&');
    const name = operands.match(/[A-Za-z@#$_][\w@#$]*/y)?.toUpperCase();
    if (!name) throw operands.fault('Expected a variable symbol here.', NAME_CURE);
    declare(operands, name, type, { global, array: operands.subscripts().length > 0 }, symbols);
  } while (operands.skip(',') && !operands.atEnd);
  operands.expectEnd();
}

/** SETA, SETB or SETC. Several operands fill an array from the subscript on. */
export function setSymbol(card: Card, type: SetType, symbols: Symbols): void {
  const label = new Expression(card.label, symbols);
  const name = label.match(VARIABLE)?.toUpperCase();
  if (!name) throw label.fault(`SET${type} needs a variable symbol in column 1.`, NAME_CURE);
  const [first] = label.subscripts();
  label.expectEnd();
  if (first !== undefined && first < 1) throw label.fault('A subscript starts at 1.', undefined, 0);
  const symbol = declare(label, name, type, { array: first !== undefined }, symbols);

  const operands = new Expression(card.operands, symbols);
  let subscript = first ?? 0;
  do {
    symbol.values.set(subscript, evaluate(operands, type));
    symbol.highestSubscript = Math.max(symbol.highestSubscript, subscript++);
  } while (first !== undefined && operands.skip(','));
  operands.expectEnd();
}

function evaluate(expression: Expression, type: SetType): SymbolValue {
  if (type === 'A') return expression.number();
  if (type === 'B') return Number(expression.number() !== 0);
  const isBareWord = /^[\w@#$]+$/.test(expression.source.text);
  if (isBareWord) throw expression.fault('SETC needs a quoted string.', `Write '${expression.source.text}'.`);
  return String(expression.value());
}

function declare(
  place: Expression,
  name: string,
  type: SetType,
  kind: { global?: boolean; array: boolean },
  { scope }: Symbols,
): SetSymbol {
  if (scope.isParameter(name)) throw place.fault(`&${name} is a parameter of the macro.`, 'Choose another name.', 0);
  const symbol = scope.declare(name, type, kind);
  if (symbol.type !== type) throw place.fault(`&${name} is already a SET${symbol.type} symbol.`, undefined, 0);
  return symbol;
}
