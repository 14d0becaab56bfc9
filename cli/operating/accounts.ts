import { endAllKeys } from '../../shared/accounts/api-keys/keyring.ts';
import { addSigningKey, discardSigningKeys } from '../../shared/accounts/signing-keys.ts';
import { NEW_USER } from '../../shared/accounts/user.ts';
import { ensureAdmin } from '../../shared/accounts/users.ts';
import { Fault } from '../../shared/fault.ts';
import { validate } from '../../shared/validation.ts';
import { CliError, type Command, EXIT, printResult } from '../command.ts';
import { ask } from '../prompt.ts';
import { ACCOUNTS, onStack, STACK_HELP, STACK_OPTIONS } from './deployment.ts';

async function newPassword(): Promise<string> {
  const variable = 'SHELFSTACK_ADMIN_PASSWORD';
  if (process.env[variable]) return process.env[variable];
  const password = await ask('New password: ', variable, true);
  if (password !== (await ask('Again: ', variable, true))) throw new CliError('The passwords differ.', EXIT.usage);
  return password;
}

export const admin: Command = {
  help: `Usage: shelfstack admin [OPTIONS]

Creates an admin. A user who exists is made an admin and given the new password, which ends their sessions and API keys.

  --username NAME     (admin)
${STACK_HELP}

The password is asked for, or read from SHELFSTACK_ADMIN_PASSWORD.`,
  options: { ...STACK_OPTIONS, username: { type: 'string' } },
  operands: [0, 0],
  run: async (given) => {
    const user = { username: given.text('username') ?? 'admin', password: await newPassword() };
    try {
      validate(NEW_USER, user);
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      throw new CliError(
        `${error.record.errors?.map(({ field, message }) => `${field}: ${message}`).join('; ')}`,
        EXIT.usage,
      );
    }
    const { url, result } = await onStack(given, ACCOUNTS, () => ensureAdmin(user));
    const done =
      result === 'created' ? `Created the admin ${user.username}` : `Reset the password of the admin ${user.username}`;
    printResult(given, { url, username: user.username, result }, `${done}. Sign in with: npx shelfstack login ${url}`);
    return EXIT.ok;
  },
};

export const rotateKeys: Command = {
  help: `Usage: shelfstack rotate-keys [OPTIONS]

Makes a new signing key now. Keys also rotate by themselves, every week.

  --end-sessions      Discard the old keys, so that every token stops working, and every API key
${STACK_HELP}`,
  options: { ...STACK_OPTIONS, 'end-sessions': { type: 'boolean' } },
  operands: [0, 0],
  run: async (given) => {
    const endedSessions = given.flag('end-sessions');
    const { url } = await onStack(given, ACCOUNTS, async () => {
      if (endedSessions) await discardSigningKeys().then(endAllKeys);
      await addSigningKey();
    });
    printResult(
      given,
      { url, endedSessions },
      `Made a new signing key. ${endedSessions ? 'Every session has ended. So has every API key.' : 'Sessions go on.'}`,
    );
    return EXIT.ok;
  },
};
