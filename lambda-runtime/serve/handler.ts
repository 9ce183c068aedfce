import { leftOut } from '../contract/features';
import { LOCAL_VARIABLE } from '../contract/settings';
import type { Awaitable } from '../message/awaitable';
import { isStream } from '../message/iterate';
import type { OutgoingResponse } from '../message/response';
import { isWebResponse } from '../message/web-response';
import type { Route } from '../routing/route';
import { hasSchemas } from '../routing/route-options';
import { validateRequest } from '../validation/request';
import { serializeResponse, validateResponse } from '../validation/response';
import type { Exchange } from './exchange';
import { responseOf } from './settle';

async function runWithSchemas(exchange: Exchange, { options, handler }: Route): Promise<OutgoingResponse> {
  const { instance, request } = exchange;
  exchange.validation ??= validateRequest(request, options, instance.limits);
  await exchange.validation;
  const result = await handler(request);
  const response = await responseOf(exchange, result, instance.plainFromHandlers);
  if (!options.responses || isWebResponse(Object(result)) || isStream(response.body)) return response;

  const {
    serializeResponses,
    errorResponses,
    validateResponses = process.env[LOCAL_VARIABLE],
  } = instance.declared.options;
  const schemas = { ...errorResponses, ...options.responses };
  if (serializeResponses) await serializeResponse(response, schemas);
  else if (validateResponses) await validateResponse(response, schemas);
  return response;
}

const runValidated = process.env.MONOLITH_API_WITHOUT_VALIDATION ? leftOut('validation') : runWithSchemas;

/** The innermost step: validation and the handler, or the failure that waited for their turn. */
export function runHandler(exchange: Exchange): Awaitable<OutgoingResponse> {
  const { instance, request, route, failure } = exchange;
  if (!route || failure) throw failure;
  const { options, handler } = route;
  return hasSchemas(options)
    ? runValidated(exchange, route)
    : responseOf(exchange, handler(request), instance.plainFromHandlers);
}
