// An issue costs a validator about 500 bytes, and the three bytes of `{},` can bring one for each key of a schema.
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { sizeOf } from './meter';

const KEYS_OF_A_SCHEMA = 20;
/** So many issues cost a tenth of a second. */
const AFFORDABLE_ISSUES = 50_000;

/** The length of text, bytes or a file. Not by `instanceof`, since naming `File` loads its implementation. */
function lengthOfContent(value: unknown): number | undefined {
  if (typeof value === 'string') return value.length;
  if (ArrayBuffer.isView(value)) return value.byteLength;
  const file = value as { [Symbol.toStringTag]?: string; size?: number } | null | undefined;
  return file?.[Symbol.toStringTag] === 'File' ? file.size : undefined;
}

/** Whether a value could bring more issues than are affordable. Content counts too, since a schema may parse it. */
export function isLarge(input: unknown, affordable = AFFORDABLE_ISSUES): boolean {
  const values = [input];
  let issues = 0;
  for (const value of values) {
    const length = lengthOfContent(value);
    if (length !== undefined) issues += length / 4;
    else if (typeof value === 'object' && value !== null) {
      issues += KEYS_OF_A_SCHEMA + sizeOf(value);
      if (issues <= affordable) for (const child of Object.values(value)) values.push(child);
    }
    if (issues > affordable) return true;
  }
  return false;
}

/** arktype cannot stop early, but can give a verdict without issues. That tells the client little, so it comes late. */
export function isRefusedByArktype(
  schema: StandardSchemaV1 & { allows?(input: unknown): boolean },
  input: unknown,
): boolean {
  return isLarge(input, 10 * AFFORDABLE_ISSUES) && schema.allows?.(input) === false;
}
