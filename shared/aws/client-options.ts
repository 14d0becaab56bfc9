import type { Agent } from 'node:http';
import { SECOND } from '../time.ts';
import { agentFor, isStaleConnection } from './connections.ts';
import { invocationSignal } from './invocation.ts';

interface ClientOptions {
  maxAttempts: number;
  requestHandler: {
    connectionTimeout: number;
    requestTimeout: number;
    throwOnRequestTimeout: true;
    httpAgent: Agent;
    httpsAgent: Agent;
  };
}

/** The SDK waits for ever by default, and only warns about a slow request unless told to throw. */
export function clientOptions(requestSeconds: number): ClientOptions {
  return {
    maxAttempts: 5,
    requestHandler: {
      connectionTimeout: 3 * SECOND,
      requestTimeout: requestSeconds * SECOND,
      throwOnRequestTimeout: true,
      httpAgent: agentFor('http:'),
      httpsAgent: agentFor('https:'),
    },
  };
}

interface Sender<Request> {
  handle(request: Request, options?: object): Promise<unknown>;
}

/**
 * Ends a client's calls with their invocation, and repeats one that met a stale connection. Both happen below the SDK's
 * retries. The signal does not go through `send`, which would then not cache its middleware.
 */
export function boundToInvocations<Request, Client extends { config: { requestHandler: Sender<Request> } }>(
  client: Client,
): Client {
  const sender = client.config.requestHandler;
  const handle = sender.handle.bind(sender);
  sender.handle = async (request, options) => {
    for (;;) {
      try {
        return await handle(request, { ...options, abortSignal: invocationSignal() });
      } catch (error) {
        if (!isStaleConnection(error)) throw error;
      }
    }
  };
  return client;
}
