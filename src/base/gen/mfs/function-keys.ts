import type { OperandValue } from '../../cards/operands.ts';
import type { DeviceFormat, FunctionKey } from './definition.ts';
import { CONTROL_FUNCTIONS, literalOf } from './shared-operands.ts';

const MAX_KEY = 36;

/** Reads `PFK=(field,'a','b')` and `PFK=(field,3='a',7=NEXTPP)`. */
export function readFunctionKeys(pfk: OperandValue): Pick<DeviceFormat, 'keyField' | 'keys'> {
  const [field, ...items] = pfk.items;
  const keys = items.flatMap((item, index) => (item.present ? (readKey(item, index + 1) ?? []) : []));
  return { keyField: field?.name(), keys };
}

function readKey(item: OperandValue, position: number): FunctionKey | undefined {
  const written = item.value?.kind === 'literal' ? item.value.prefix : (item.text ?? '');
  const [, digits, rest] = /^(?:(\d+)=)?(.*)$/s.exec(written) ?? [];
  const number = digits === undefined ? position : Number(digits);
  if (number < 1 || number > MAX_KEY) return item.error(`PF keys go from 1 to ${MAX_KEY}, so there is no ${number}.`);
  const literal = literalOf(item);
  const control = CONTROL_FUNCTIONS.find((name) => name === rest);
  if (literal !== undefined || control) return { number, literal, control };
  return item.error(
    'A PF key needs a literal or a control function.',
    `Write ${number}='text', or one of ${CONTROL_FUNCTIONS.join(', ')}.`,
  );
}
