import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { AuthMode, RouteDocs, Throttle } from '../contract/manifest';
import type { MiddlewareList } from './middleware';

/** Options for every route of a group or a mounted app. A route's own win; tags and middleware add up. */
export interface GroupOptions<Context = unknown, Locals = object> extends Pick<RouteDocs, 'tags' | 'deprecated'> {
  /**
   * Whether the caller must be authorized. With `optional`, a request without credentials has no `request.auth`.
   *
   * @default - `required` if the API has an authorizer; `none` otherwise, and for OPTIONS
   */
  readonly auth?: AuthMode;
  /**
   * The caller needs at least one of these scopes.
   *
   * @default - none are needed
   */
  readonly scopes?: readonly string[];
  /**
   * Requires an API key. REST only.
   *
   * @default false
   */
  readonly apiKey?: boolean;
  /**
   * The route's own rate limit at the gateway.
   *
   * @default - the stage's limit
   */
  readonly throttle?: Throttle;
  /**
   * Keeps a gateway method for the route whatever its rules, so that a change of them is made in place.
   *
   * @default - a method of its own only while its rules differ from the greedy proxy's
   */
  readonly ownMethod?: boolean;
  /**
   * The name, in the construct's `functions`, of the function that serves the route.
   *
   * @default - the main function, or for `stream` the one named `stream`
   */
  readonly function?: string;
  /**
   * Sends the response as it is made, so that its body may be an async iterable or a stream. REST only.
   *
   * @default false
   */
  readonly stream?: boolean;
  /**
   * Runs after the router's middleware, in order.
   *
   * @default - none
   */
  readonly middleware?: MiddlewareList<Context, Locals>;
}

/** What a route asks of requests, and says of itself. Schemas are any that follow Standard Schema. */
export interface RouteOptions<Context = unknown, Locals = object> extends GroupOptions<Context, Locals>, RouteDocs {
  /**
   * Validates `request.pathParameters`.
   *
   * @default - strings, named by the path
   */
  readonly params?: StandardSchemaV1;
  /**
   * Validates `request.queryStringParameters`. A key whose schema wants an array gets one, repeated or not.
   *
   * @default - not validated
   */
  readonly query?: StandardSchemaV1;
  /**
   * Validates `request.headers`. Write the names in lower case.
   *
   * @default - not validated
   */
  readonly headers?: StandardSchemaV1;
  /**
   * Validates `request.body`.
   *
   * @default - parsed, but not validated
   */
  readonly body?: StandardSchemaV1;
  /**
   * The body that the handler may return, by status code.
   *
   * @default - any
   */
  readonly responses?: Readonly<Record<number, StandardSchemaV1>>;
  /**
   * Skips parsing the body, which leaves `request.rawBody`.
   *
   * @default false
   */
  readonly rawBody?: boolean;
  /**
   * The Content-Type of a streamed body whose response names none, and in the OpenAPI document.
   *
   * @default - text or bytes, by the first chunk
   */
  readonly contentType?: string;
}

export const ROUTE_OPTIONS: readonly (keyof RouteOptions)[] = [
  'auth',
  'scopes',
  'apiKey',
  'throttle',
  'ownMethod',
  'function',
  'stream',
  'middleware',
  'params',
  'query',
  'headers',
  'body',
  'responses',
  'rawBody',
  'contentType',
  'summary',
  'description',
  'tags',
  'operationId',
  'deprecated',
];

export const hasSchemas = ({ params, query, headers, body, responses }: RouteOptions): boolean =>
  Boolean(params || query || headers || body || responses);
