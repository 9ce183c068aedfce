import { gatewayCanSpell, splitPath, toSegments } from '../contract/route-path';
import { markAsClientData } from '../message/client-data';
import { HttpError } from '../message/http-error';
import type { RouterRequest } from '../message/router-request';
import { readingsOf } from './prefix';
import { joinKeepingParts, type Route, type Variable } from './route';
import type { RouteTable } from './route-table';

const VERBS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'];
/** Kept, since most requests need it. */
const METHODS_FOR_GET = ['GET', 'ANY'];

/** What matching needs to know of a running router. */
export interface Routing {
  readonly routes: RouteTable;
  /** With CORS on, preflights are not `any`'s to answer. */
  readonly answersPreflights: boolean;
}

/** The declared verbs that can serve a request's, in order of preference. */
export function methodsFor({ answersPreflights }: Routing, verb: string): readonly string[] {
  if (verb === 'GET') return METHODS_FOR_GET;
  if (verb === 'HEAD') return ['HEAD', 'GET', 'ANY'];
  if (verb === 'OPTIONS' && answersPreflights) return ['OPTIONS'];
  return [verb, 'ANY'];
}

const findRoute = (routing: Routing, verb: string, parts: readonly string[]) =>
  routing.routes.find(methodsFor(routing, verb), parts);

/** Several times quicker than `slice` and `join`. */
function joinFrom(parts: readonly string[], start: number): string {
  let joined = parts[start] ?? '';
  for (let index = start + 1; index < parts.length; index++) joined += '/' + parts[index];
  return joined;
}

/** Routes such as `/books/{id}` and `/shops/{id}` share a list, so that a large table stays in the CPU's cache. */
const sharedVariables = new Map<string, readonly Variable[]>();

function variablesOf(path: string): readonly Variable[] {
  const variables = toSegments(path).flatMap(({ kind, value: name }, index) =>
    kind === 'literal' ? [] : { name, index, isGreedy: kind === 'greedy' },
  );
  const key = JSON.stringify(variables);
  const shared = sharedVariables.get(key) ?? variables;
  sharedVariables.set(key, shared);
  return shared;
}

function readParameters(route: Route, parts: readonly string[]): Record<string, string | undefined> {
  route.variables ??= variablesOf(route.path);
  const parameters: Record<string, string | undefined> = {};
  for (const { name, index, isGreedy } of route.variables) {
    parameters[name] = isGreedy ? joinFrom(parts, index) : parts[index];
  }
  return parameters;
}

/** The gateway may not have recognised `/%61dmin` as `/admin`, and so not applied that path's rules. */
function hasEscapedLiteral({ path }: Route, sent: readonly string[], parts: readonly string[]): boolean {
  return toSegments(path).some(
    ({ kind, value }, index) => kind === 'literal' && sent[index] !== parts[index] && gatewayCanSpell(value),
  );
}

const hasSlash = (part: string) => part.includes('/');

const FINAL_SLASH = /(\/|%2f)$/i;

/** An HTTP API sends `/login/` through a greedy route, and so past the limit of `/login`. */
function evadesThrottle({ options, path }: Route, { event, eventReader }: RouterRequest): boolean {
  if (!options.throttle || !event.version || path === '/' || path.endsWith('+}')) return false;
  const cameByGreedyRoute = Boolean((event.routeKey ?? event.resource)?.endsWith('+}'));
  return cameByGreedyRoute && FINAL_SLASH.test(eventReader.fullPath(event));
}

/** Finds the request's route, and gives the request its `route` and `pathParameters`. */
export function matchRoute(routing: Routing, request: RouterRequest): Route | undefined {
  const { method, sent, parts } = request;
  if (!parts) return undefined;
  const route = findRoute(routing, method, parts);
  // Middleware takes `path` for the name of what is asked for, so it must never be another route's.
  const mayHoldSlash = parts !== sent || request.eventReader.decodesAfterSplitting(request.event);
  if (
    mayHoldSlash &&
    parts.some(hasSlash) &&
    (!route || findRoute(routing, method, splitPath(request.path)) !== route)
  ) {
    request.path = joinKeepingParts(parts);
  }
  if (!route || (parts !== sent && hasEscapedLiteral(route, sent, parts)) || evadesThrottle(route, request)) {
    return undefined;
  }

  const parameters = readParameters(route, parts);
  request.route = route.path;
  request.pathParameters = parameters.statusCode ? markAsClientData(parameters) : parameters;
  return route;
}

/** The routes that serve the path of a request which has none, under any verb and by any reading. */
export function neighboursOf(routing: Routing, request: RouterRequest): Route[] {
  return readingsOf(request).flatMap((parts) => VERBS.flatMap((verb) => findRoute(routing, verb, parts) ?? []));
}

/** Why a request has no route: 400, 404 or 405. */
export function explainMismatch(routing: Routing, { method, parts }: RouterRequest): HttpError {
  if (!parts) return new HttpError(400, 'Malformed percent-encoding in the path');
  const allow = VERBS.filter((verb) => findRoute(routing, verb, parts));
  // A catch-all for preflights does not make every path exist.
  const exists = allow.some((verb) => verb !== 'OPTIONS' || !findRoute(routing, verb, parts)?.path.endsWith('+}'));
  if (!exists || allow.includes(method)) return new HttpError(404, 'Not Found');
  return new HttpError(405, 'Method Not Allowed', {}, { allow });
}
