import { afterEach } from 'vitest';

const sleep = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds));

// Each but `refuse` lets the request take effect.
const FAULTS = {
  drop: (response) => response.socket.destroy(),
  cut(response, body) {
    const bytes = Buffer.from(body ?? '');
    if (bytes.length < 2) return response.socket.end('HT');
    response.write(bytes.subarray(0, bytes.length >> 1), () => response.socket?.destroy());
  },
};

const isWrite = ({ method }) => method !== 'GET';

/** What lies between a browser and the stack. The tests' own clients are not behind it. */
export function useNetwork(api) {
  let rule;
  let wrapped;

  function wrap(gateway) {
    const serve = gateway.serve.bind(gateway);
    gateway.serve = (request, response) => {
      const fault = /Mozilla/.test(request.headers['user-agent']) && rule?.(request);
      if (fault === 'refuse') return request.socket.destroy();
      const end = response.end.bind(response);
      if (fault) response.end = (body) => (FAULTS[fault] ? FAULTS[fault](response, body) : fault.then(() => end(body)));
      return serve(request, response);
    };
    wrapped = gateway;
  }

  /** With `once`, only the first request to each method and URL. */
  function spoil(fault, { which = isWrite, once = false } = {}) {
    if (wrapped !== api.stack.gateway) wrap(api.stack.gateway);
    const seen = new Set();
    rule = (request) => {
      const name = `${request.method} ${request.url} ${request.headers['x-access-token']}`;
      if (!which(request) || (once && seen.has(name))) return undefined;
      seen.add(name);
      return fault();
    };
  }

  const mend = () => {
    rule = undefined;
  };
  afterEach(mend);
  return {
    delay: (milliseconds, options) => spoil(() => sleep(milliseconds), options),
    /** Keeps the answers back until the function that it gives is called. */
    hold(options) {
      const gate = Promise.withResolvers();
      spoil(() => gate.promise, options);
      return () => [mend(), gate.resolve()];
    },
    drop: (options) => spoil(() => 'drop', options),
    cut: (options) => spoil(() => 'cut', options),
    refuse: (options) => spoil(() => 'refuse', { which: () => true, ...options }),
    mend,
  };
}
