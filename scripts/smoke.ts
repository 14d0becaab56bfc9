// Checks a deployment through its public URL, above all for what only AWS can show, and removes what it makes.
import { runCommand } from '../cli/arguments.ts';
import { EXIT } from '../cli/command.ts';
import { editorClient } from '../cli/login.ts';
import { GATEWAY_CHECKS } from './smoke/gateway-checks.ts';
import { LIBRARY_CHECKS, LIMIT_CHECKS } from './smoke/library-checks.ts';
import { cleanUp } from './smoke/trial.ts';

await runCommand(process.argv.slice(2), {
  help: `Usage: npm run smoke -- URL [--client-limit]

Run it after shelfstack login, or with SHELFSTACK_PASSWORD set.

  --client-limit      Also read a public catalogue until this address is refused, which it then is for up to a minute`,
  options: { 'client-limit': { type: 'boolean' } },
  operands: [1, 1],
  run: async ({ operands: [url], flag }) => {
    const client = await editorClient(url);
    const checks = {
      ...GATEWAY_CHECKS,
      ...LIBRARY_CHECKS,
      ...(flag('client-limit') && LIMIT_CHECKS),
      'cleaning up': cleanUp,
    };
    let failed = false;
    for (const [name, check] of Object.entries(checks)) {
      const failure = await check(client).then(
        () => undefined,
        (error: Error) => error.message,
      );
      console.log(failure === undefined ? `ok    ${name}` : `FAIL  ${name}\n${failure.replace(/^/gm, '      ')}`);
      failed ||= failure !== undefined;
    }
    return failed ? EXIT.failed : EXIT.ok;
  },
});
