import type { Source } from '../../shared/accounts/login-throttle.ts';
import type { HttpRequest } from '../../shared/http/gateway-event.ts';

/** For the declaration of a route that checks a password. */
export const DEVICE_HEADER = {
  'Device-Token':
    'From an earlier login as this user. Wrong passwords then count against it, and not against the address',
};

export const sourceOf = ({ address, headers }: HttpRequest): Source => ({
  address,
  deviceToken: headers.get('device-token'),
});
