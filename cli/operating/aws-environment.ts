import { DynamoDBClient, ListTablesCommand } from '@aws-sdk/client-dynamodb';
import { GetObjectCommand } from '@aws-sdk/client-s3';
import { loadSharedConfigFiles } from '@smithy/core/config';
import { getEndpointFromInstructions } from '@smithy/core/endpoints';
import { s3 } from '../../shared/aws/s3/bucket.ts';

/**
 * The profile and the region in which `cdk deploy` would have put the stack. The CDK looks in more places than the SDK.
 * Unlike the CDK, this does not ask an EC2 instance where it is.
 */
export async function environmentOfCdk(): Promise<{ AWS_REGION: string; AWS_PROFILE?: string }> {
  const { env } = process;
  const profile = env.AWS_PROFILE || env.AWS_DEFAULT_PROFILE;
  const { credentialsFile, configFile } = await loadSharedConfigFiles();
  const regions = [
    ...[env.AWS_REGION, env.AMAZON_REGION, env.AWS_DEFAULT_REGION, env.AMAZON_DEFAULT_REGION],
    ...[profile || 'default', 'default'].flatMap((name) => [credentialsFile[name]?.region, configFile[name]?.region]),
  ];
  // The SDK would let a profile outrank keys in the environment, and the CDK does not.
  const isUsed = profile && !env.AWS_ACCESS_KEY_ID;
  return { AWS_REGION: regions.find(Boolean) ?? 'us-east-1', ...(isUsed && { AWS_PROFILE: profile }) };
}

/** Where the SDK would reach DynamoDB, by the region's partition and the operator's configuration. */
export async function dynamoEndpoint(): Promise<string> {
  const { config } = new DynamoDBClient({ accountIdEndpointMode: 'disabled' });
  return (await getEndpointFromInstructions({}, ListTablesCommand, { ...config })).url.href;
}

/** The same for a bucket. */
export async function bucketUrl(Bucket: string): Promise<string> {
  return (await getEndpointFromInstructions({ Bucket }, GetObjectCommand, { ...s3().config })).url.href;
}
