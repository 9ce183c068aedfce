// An issue costs a validator about 500 bytes, and the three bytes of `{},` can bring one for each key of a schema.
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { type Meter, sizeOf, type Verdict } from './meter';
import { validateWithValibot } from './valibot';
import { isZod3, validateWithZod3 } from './zod3';
import { validateWithZod4 } from './zod4';

const KEYS_OF_A_SCHEMA = 20;
/** So many issues cost a tenth of a second. */
const AFFORDABLE_ISSUES = 50_000;

/** Whether a value could bring more issues than are affordable. Text counts too, since a schema may split or parse it. */
export function isLarge(input: unknown, affordable = AFFORDABLE_ISSUES): boolean {
  const values = [input];
  let issues = 0;
  for (const value of values) {
    if (typeof value === 'string') issues += value.length / 4;
    else if (typeof value === 'object' && value !== null && !ArrayBuffer.isView(value)) {
      issues += KEYS_OF_A_SCHEMA + sizeOf(value);
      if (issues <= affordable) for (const child of Object.values(value)) values.push(child);
    }
    if (issues > affordable) return true;
  }
  return false;
}

/** arktype cannot stop early, but can give a verdict without issues. That tells the client little, so it comes late. */
function isRefusedByArktype(schema: StandardSchemaV1 & { allows?(input: unknown): boolean }, input: unknown): boolean {
  return (
    schema['~standard'].vendor === 'arktype' &&
    isLarge(input, 10 * AFFORDABLE_ISSUES) &&
    schema.allows?.(input) === false
  );
}

/** Validates without collecting every issue, and within the meter if the library is one that can be held to it. */
export function validateLarge(schema: StandardSchemaV1, input: unknown, meter: Meter): Verdict {
  const { vendor } = schema['~standard'];
  if (vendor === 'zod') {
    return isZod3(schema) ? validateWithZod3(schema, input, meter) : validateWithZod4(schema, input, meter);
  }
  if (vendor === 'valibot') return validateWithValibot(schema, input, meter);
  if (isRefusedByArktype(schema, input)) return { issues: [{ message: 'Invalid; send a smaller part to see why' }] };
  return schema['~standard'].validate(input);
}
