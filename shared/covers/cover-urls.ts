import { GetObjectCommand, HeadObjectCommand } from '@aws-sdk/client-s3';
import { getSignedUrl } from '@aws-sdk/s3-request-presigner';
import { at, s3 } from '../aws/s3/bucket.ts';
import type { Cover } from '../books/book.ts';
import { MINUTE, SECOND } from '../time.ts';
import type { CoverSize } from './keys.ts';
import { coverObject } from './keys.ts';

/** An instance gives the same URL for this long, so that browsers and readers can cache the image. */
const STEADY = 15 * MINUTE;

/**
 * Where S3 serves a cover, with no function involved, for at least as long again. It takes no call to make, so a page
 * or a feed can have one for each of its books. It stays out of JSON, whose ETags would not hold.
 */
export function coverUrl({ id }: Cover, size: CoverSize, method = 'GET'): Promise<string> {
  const object = {
    ...at(coverObject(id, size)),
    ResponseCacheControl: `private, max-age=${STEADY / SECOND}, immutable`,
  };
  const options = { signingDate: new Date(Date.now() - (Date.now() % STEADY)), expiresIn: (2 * STEADY) / SECOND };
  if (method === 'HEAD') return getSignedUrl(s3(), new HeadObjectCommand(object), options);
  return getSignedUrl(s3(), new GetObjectCommand(object), options);
}
