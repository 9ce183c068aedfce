// Runs at synth only, so its checks and their messages cost a deployed function nothing.
import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import type { Manifest, ManifestRoute, ManifestSchema } from './contract/manifest';
import { featuresOf } from './describe-features';
import { functionProblem, optionProblem, schemaProblem } from './routing/option-checks';
import type { Route } from './routing/route';
import { declarationsOf } from './serve/declarations';
import { loaderOf } from './serve/loader';
import type { RouterOptions } from './serve/options';

type Side = 'input' | 'output';

function toJsonSchema(schema: StandardSchemaV1, side: Side = 'input'): ManifestSchema {
  const { vendor, jsonSchema } = schema['~standard'] as StandardSchemaV1.Props & Partial<StandardJSONSchemaV1.Props>;
  if (!jsonSchema) {
    const remedy = vendor === 'valibot' ? '; wrap it in toStandardJsonSchema of @valibot/to-json-schema' : '';
    return { unavailable: `this ${vendor} schema does not implement Standard JSON Schema${remedy}` };
  }
  try {
    return { jsonSchema: jsonSchema[side]({ target: 'draft-2020-12' }) };
  } catch (error) {
    return { unavailable: (error as Error).message };
  }
}

const describeByStatus = (schemas: Readonly<Record<number, StandardSchemaV1>>, side: Side) =>
  Object.fromEntries(Object.entries(schemas).map(([status, schema]) => [status, toJsonSchema(schema, side)]));

function describeErrors({ errorResponses }: RouterOptions): Manifest['errorResponses'] {
  if (errorResponses === undefined) return undefined;
  for (const [status, schema] of Object.entries(Object(errorResponses))) {
    const problem = /^[45]\d\d$/.test(status)
      ? schemaProblem(`errorResponses[${status}]`, schema ?? null)
      : `errorResponses has the key "${status}"; write { 422: schema }, with status codes from 400 to 599`;
    if (problem) throw new Error(`Router: ${problem}`);
  }
  return describeByStatus(errorResponses, 'input');
}

function describeRoute({ method, path, options, groupScopes = [], mounted }: Route, responseSide: Side): ManifestRoute {
  const outerScopes = groupScopes.slice(1);
  const problem = [options, ...outerScopes.map((scopes) => ({ scopes }))].map(optionProblem).find(Boolean);
  if (problem) throw new Error(`Route ${method} ${path}: ${problem}`);

  const { auth, scopes, apiKey, throttle, summary, description, tags, operationId, deprecated } = options;
  const { params, query, headers, body, responses } = options;
  return {
    method,
    path,
    auth,
    scopes,
    outerScopes: outerScopes.length > 0 ? outerScopes : undefined,
    apiKey,
    throttle,
    ownMethod: options.ownMethod,
    function: options.function,
    stream: options.stream,
    contentType: options.contentType,
    mounted,
    docs: { summary, description, tags: tags?.length ? [...new Set(tags)] : undefined, operationId, deprecated },
    schemas: {
      params: params && toJsonSchema(params),
      query: query && toJsonSchema(query),
      headers: headers && toJsonSchema(headers),
      body: body && toJsonSchema(body),
      responses: responses && describeByStatus(responses, responseSide),
    },
  };
}

export const isRouter = (value: unknown): boolean => declarationsOf(value) !== undefined;

/** What a router declares, or nothing if the value is not a router. Throws on an option with a bad value. */
export function describeRouter(value: unknown): Manifest | undefined {
  const declared = declarationsOf(value);
  if (!declared) return undefined;
  if (declared.lazyGroups.length > 0) throw new Error('A router with lazy groups is described by describeWithGroups');

  const listeners = [...declared.listeners.values()];
  const schedules = listeners.filter((listener) => listener.kind === 'schedule');
  const queues = listeners.filter((listener) => listener.kind === 'queue');
  for (const queue of queues) {
    const problem = schemaProblem('body', queue.body) ?? functionProblem(queue.function);
    if (problem) throw new Error(`Queue "${queue.name}": ${problem}`);
  }
  for (const schedule of schedules) {
    const problem = functionProblem(schedule.function);
    if (problem) throw new Error(`Schedule "${schedule.name}": ${problem}`);
  }
  const elsewhere = queues.flatMap((queue) => (queue.function ? [[queue.name, queue.function] as const] : []));

  // A handler's result is sent as it is, unless the schema's output takes its place.
  const responseSide = declared.options.serializeResponses ? 'output' : 'input';
  const manifest: Manifest = {
    routes: declared.routes.all().map((route) => describeRoute(route, responseSide)),
    errorResponses: describeErrors(declared.options),
    features: featuresOf(declared),
    hasAuthorizer: declared.authorizer !== undefined,
    schedules: schedules.map(({ name, expression, timeZone, function: where }) => ({
      name,
      expression,
      timeZone,
      function: where,
    })),
    queues: queues.map(({ name }) => name),
    queueFunctions: elsewhere.length > 0 ? Object.fromEntries(elsewhere) : undefined,
  };
  return JSON.parse(JSON.stringify(manifest)) as Manifest;
}

/** The same, once its lazy groups have been loaded. */
export async function describeWithGroups(value: unknown): Promise<Manifest | undefined> {
  const declared = declarationsOf(value);
  const loader = declared && loaderOf(declared);
  if (!loader) return describeRouter(value);

  // The cause is the user's own error, with the place where it was thrown.
  await loader.loadAll().catch((error: Error) => Promise.reject(error.cause));
  const methods = [...new Set(declared.routes.all().map(({ method }) => method))].sort();
  const listeners = [...declared.listeners].flatMap(([key, listener]) => {
    const group = loader.origins.get(listener);
    return group === undefined ? [] : [[key, group] as const];
  });
  const manifest = describeRouter(value);
  return manifest && { ...manifest, features: [...manifest.features, 'lazyGroups'], outline: { methods, listeners } };
}
