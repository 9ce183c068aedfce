// An HTTP request's steps, in the order of docs/middleware.md. An `await` or a closure costs about as much as routing
// does, so what may have to wait is in a function of its own, which a request that does not wait never enters.
import { guardRoute, isOpen, mayStandIn } from '../auth/guard';
import { checkBody, parseBody } from '../body/parse';
import type { Format, GatewayResult } from '../formats/format';
import type { Awaitable } from '../message/awaitable';
import type { GatewayEvent, LambdaContext } from '../message/event';
import { newResponse, type OutgoingResponse } from '../message/response';
import { RouterRequest } from '../message/router-request';
import { explainMismatch, matchRoute, methodsFor, neighboursOf } from '../routing/match';
import { namesOf } from './error-response';
import { type Exchange, newExchange } from './exchange';
import { recover, runResponseHook } from './hooks';
import type { Instance } from './instance';
import { loaderOf } from './loader';
import { runMiddleware } from './middleware';
import { toStreamedResult } from './relay';
import { report } from './report';
import { runRequestHook } from './request-hook';
import { toResult } from './result';
import { logOverdue } from './watchdog';

/** Gives a response to end the request with, or nothing to go on. It is a promise only where it has to wait. */
type Step = (exchange: Exchange) => Awaitable<OutgoingResponse | undefined>;

const STEPS_BEFORE_MIDDLEWARE: readonly Step[] = [loadGroups, findRoute, startUp, authorize, readBody, runRequestHook];

function loadGroups({ instance, request }: Exchange): Awaitable<undefined> {
  return loaderOf(instance.declared)?.loadForPath(instance, request);
}

function findRoute(exchange: Exchange): Awaitable<OutgoingResponse | undefined> {
  const { instance, request } = exchange;
  exchange.route = matchRoute(instance, request);
  if (!exchange.route) return doWithoutRoute(exchange);
  exchange.isAdmitted = isOpen(instance, request, exchange.route);
  return undefined;
}

async function doWithoutRoute(exchange: Exchange): Promise<OutgoingResponse | undefined> {
  const { instance, request } = exchange;
  const mock = await mockResponse(instance, request.method);
  if (mock) exchange.skipsHooks = true;
  else exchange.failure = explainMismatch(instance, request);
  return mock;
}

/** What a REST API's mocks answer, for the requests that reach the function all the same. */
async function mockResponse(instance: Instance, verb: string): Promise<OutgoingResponse | undefined> {
  if (verb === 'OPTIONS' && instance.answersPreflights) return newResponse(200);
  const isUsed = await (loaderOf(instance.declared) ?? instance.routes).usesAnyOf(methodsFor(instance, verb));
  return isUsed ? undefined : newResponse(403, { message: 'Forbidden' });
}

function startUp(exchange: Exchange): Awaitable<undefined> {
  const { instance, route } = exchange;
  const main = instance.startUp.finish(instance.declared.inits);
  return main ? startGroupAfter(main, exchange) : instance.startUp.finish(route?.inits);
}

async function startGroupAfter(main: Promise<undefined>, { instance, route }: Exchange): Promise<undefined> {
  await main;
  await instance.startUp.finish(route?.inits);
}

function authorize(exchange: Exchange): Awaitable<undefined> {
  return exchange.isAdmitted ? undefined : admit(exchange);
}

async function admit(exchange: Exchange): Promise<undefined> {
  const { instance, request, route } = exchange;
  if (route) await guardRoute(instance, request, route);
  else if (!(await mayStandIn(instance, request, neighboursOf(instance, request)))) throw exchange.failure;
  exchange.isAdmitted = true;
}

function readBody(exchange: Exchange): undefined {
  const { instance, request, route } = exchange;
  if (!route || !request.event.body) return;
  try {
    checkBody(request, instance.limits);
    if (!route.options.rawBody) request.body = parseBody(request, instance.limits, Boolean(route.options.body));
  } catch (error) {
    exchange.failure = error;
  }
}

/** Runs the steps from `first` on, and then the middleware with the handler inside it. */
function runSteps(exchange: Exchange, first: number): Awaitable<OutgoingResponse> {
  for (let index = first; index < STEPS_BEFORE_MIDDLEWARE.length; index++) {
    const outcome = STEPS_BEFORE_MIDDLEWARE[index]?.(exchange);
    if (outcome) return resumeSteps(exchange, outcome, index + 1);
  }
  return runMiddleware(exchange);
}

async function resumeSteps(exchange: Exchange, outcome: ReturnType<Step>, next: number): Promise<OutgoingResponse> {
  return (await outcome) ?? runSteps(exchange, next);
}

/** The same from the start. The steps that most requests need are called by name, so that the engine can inline them. */
function runAllSteps(exchange: Exchange): Awaitable<OutgoingResponse> {
  const { lazyGroups, options } = exchange.instance.declared;
  if (lazyGroups.length > 0 || options.requestMiddleware) return runSteps(exchange, 0);
  const outcome = findRoute(exchange) ?? startUp(exchange);
  if (outcome || !exchange.isAdmitted) return resumeSteps(exchange, outcome, STEPS_BEFORE_MIDDLEWARE.indexOf(startUp));
  readBody(exchange);
  return runMiddleware(exchange);
}

/** Not `isThenable`, which has seen every shape of result and is slow for it. */
const isReady = (response: Awaitable<OutgoingResponse>): response is OutgoingResponse => !('then' in response);

/** The response to a request, errors and the last hook included. */
function respond(exchange: Exchange): Awaitable<OutgoingResponse> {
  let response;
  try {
    response = runAllSteps(exchange);
  } catch (error) {
    response = recover(exchange, error);
  }
  return isReady(response) ? runResponseHook(exchange, response) : respondLater(exchange, response);
}

async function respondLater(exchange: Exchange, pending: PromiseLike<OutgoingResponse>): Promise<OutgoingResponse> {
  return runResponseHook(exchange, await pending.then(undefined, (error) => recover(exchange, error)));
}

function send(exchange: Exchange, response: OutgoingResponse): Promise<GatewayResult> {
  if (exchange.streams) return toStreamedResult(exchange, response);
  const result = toResult(exchange, response);
  // Read in any case: the engine then knows the result's shape, and need not look for a `then` in it.
  const { statusCode } = result;
  if (exchange.instance.reports) report(exchange, statusCode);
  return Promise.resolve(result);
}

async function sendLater(exchange: Exchange, pending: PromiseLike<OutgoingResponse>): Promise<GatewayResult> {
  const { instance, request } = exchange;
  const onOverdue = () => logOverdue(namesOf(request), instance.startUp);
  return send(exchange, await instance.watchdog.watch(pending, request.context, onOverdue));
}

/** Answers a proxy event. */
export function serveHttp(
  instance: Instance,
  format: Format,
  event: GatewayEvent,
  context: LambdaContext,
): Promise<GatewayResult> {
  try {
    const exchange = newExchange(
      instance,
      format,
      new RouterRequest(format, event, context, instance.defaults.jsonType),
    );
    const response = respond(exchange);
    return isReady(response) ? send(exchange, response) : sendLater(exchange, response);
  } catch (error) {
    return Promise.reject(error);
  }
}
