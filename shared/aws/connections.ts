import http from 'node:http';
import https from 'node:https';
import type { Duplex } from 'node:stream';

// Lambda drops idle connections without a word, and a pool learns of each only by using it. So the first that fails
// takes all the idle ones with it, and its call goes out again on a new one.

const agents: Record<string, http.Agent> = {};
const resetsOnReuse = new WeakSet<object>();

function closeIdleConnections(): void {
  for (const { freeSockets } of Object.values(agents))
    for (const socket of Object.values(freeSockets).flat()) socket?.destroy();
}

function newAgent(protocol: string): http.Agent {
  const agent = new (protocol === 'http:' ? http : https).Agent({ keepAlive: true, maxSockets: 50 });
  const reuse = agent.reuseSocket.bind(agent);
  agent.reuseSocket = (socket: Duplex, request: http.ClientRequest): void => {
    reuse(socket, request);
    request.prependOnceListener('error', (error: NodeJS.ErrnoException) => {
      if (error.name === 'AbortError') return;
      closeIdleConnections();
      if (error.code === 'ECONNRESET' || error.code === 'EPIPE') resetsOnReuse.add(error);
    });
  };
  return agent;
}

/** The one pool of connections to AWS, for our own calls and the SDK's. */
export function agentFor(protocol: string): http.Agent {
  agents[protocol] ??= newAgent(protocol);
  return agents[protocol];
}

/** Such a failure says nothing of the service, and so costs a call none of its attempts. */
export const isStaleConnection = (error: unknown): boolean => error instanceof Error && resetsOnReuse.has(error);
