import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isRecord } from '../../shared/validation.ts';

export const REGION = 'us-east-1';
const ACCOUNT = '000000000000';

export interface RawTemplate {
  Resources: Record<string, { Type: string; Properties?: object; Metadata?: Record<string, unknown> }>;
  Outputs: Record<string, { Value: unknown }>;
}

export type Deployed<P> = P & { id: string; assetPath?: string };

export const TEMPLATE_FILE = 'Shelfstack.template.json';

export function readTemplate(assembly: string): RawTemplate {
  return JSON.parse(readFileSync(join(assembly, TEMPLATE_FILE), 'utf8'));
}

/** A synthesized template with its references filled in, as CloudFormation would. A resource is named for its logical id. */
export class Template {
  readonly #raw: RawTemplate;
  readonly #endpoint: string;

  constructor(raw: RawTemplate, endpoint: string) {
    this.#raw = raw;
    this.#endpoint = endpoint;
  }

  /** The properties of every resource of a type, which the caller knows the shape of. */
  all<P>(type: string): Deployed<P>[] {
    return Object.entries(this.#raw.Resources)
      .filter(([, { Type }]) => Type === `AWS::${type}`)
      .map(([id, { Properties = {}, Metadata }]) => ({
        ...(this.#resolve(Properties) as P),
        id,
        assetPath: Metadata?.['aws:asset:path'] as string | undefined,
      }));
  }

  outputs(): Record<string, string> {
    return Object.fromEntries(
      Object.entries(this.#raw.Outputs).map(([name, { Value }]) => [name, String(this.#resolve(Value))]),
    );
  }

  /** What `Ref` gives. */
  nameOf(id: string): string {
    const pseudo = {
      'AWS::Region': REGION,
      'AWS::AccountId': ACCOUNT,
      'AWS::Partition': 'aws',
      'AWS::URLSuffix': 'amazonaws.com',
    }[id];
    const type = this.#raw.Resources[id]?.Type;
    if (type === 'AWS::SQS::Queue') return `${this.#endpoint}/${ACCOUNT}/${id}`;
    return pseudo ?? (type === 'AWS::S3::Bucket' ? id.toLowerCase() : id);
  }

  #attribute(id: string, name: string): string {
    const service = this.#raw.Resources[id]?.Type.split('::')[1]?.toLowerCase() ?? '';
    if (name !== 'Arn') return `${id}.${name}`;
    return arnOf(service, service === 's3' ? this.nameOf(id) : id);
  }

  #resolve(value: unknown): unknown {
    if (Array.isArray(value)) return value.map((item) => this.#resolve(item));
    if (!isRecord(value)) return value;
    if (typeof value.Ref === 'string') return this.nameOf(value.Ref);
    if (value['Fn::GetAtt']) return this.#attribute(...(value['Fn::GetAtt'] as [string, string]));
    if (value['Fn::Join']) {
      const [separator, parts] = this.#resolve(value['Fn::Join']) as [string, string[]];
      return parts.join(separator);
    }
    return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, this.#resolve(member)]));
  }
}

export function arnOf(service: string, name: string): string {
  if (service === 's3') return `arn:aws:s3:::${name}`;
  return `arn:aws:${service}:${REGION}:${ACCOUNT}:${{ dynamodb: 'table/', lambda: 'function:' }[service] ?? ''}${name}`;
}

/** The logical id at the end of an ARN, or inside an integration's URI. */
export function idInArn(arn: string): string {
  return /(\w+)(\/invocations)?$/.exec(arn)?.[1] ?? '';
}
