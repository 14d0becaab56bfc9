import { Token } from 'aws-cdk-lib';
import { EndpointType, type RestApi, SecurityPolicy } from 'aws-cdk-lib/aws-apigateway';
import { Certificate, type ICertificate } from 'aws-cdk-lib/aws-certificatemanager';
import { ARecord, HostedZone, type IHostedZone, RecordTarget } from 'aws-cdk-lib/aws-route53';
import { ApiGatewayDomain } from 'aws-cdk-lib/aws-route53-targets';
import type { Construct } from 'constructs';
import * as z from 'zod/mini';
import { SettingsError } from './resolve-settings.ts';

export interface Domain {
  /** Such as `books.example.org`. */
  readonly name: string;
  /** For that name, in the stack's own region. */
  readonly certificate: ICertificate;
  /** Where to make the name's record. Without it, point the name at the `DomainTarget` output yourself. */
  readonly hostedZone?: IHostedZone;
}

const HOST = /^([a-z\d]([a-z\d-]*[a-z\d])?\.)+[a-z][a-z\d-]+$/;

function checkDomain({ name, hostedZone }: Domain): void {
  if (Token.isUnresolved(name)) return;
  if (!HOST.test(name)) throw new SettingsError('domain.name must be a lower-case host such as books.example.org');
  const zone = hostedZone?.zoneName.replace(/\.$/, '');
  // The CDK would make a record for the name with the zone's added to it.
  if (zone && !Token.isUnresolved(zone) && !`.${name}`.endsWith(`.${zone}`))
    throw new SettingsError(`domain.name is ${name}, which is not in the zone ${zone}`);
}

/** Serves the stage at the root of the domain, and gives the host at which its name must point. */
export function serveAt(restApi: RestApi, domain: Domain): string {
  checkDomain(domain);
  const { name, certificate, hostedZone } = domain;
  const served = restApi.addDomainName('Domain', {
    domainName: name,
    certificate,
    endpointType: EndpointType.REGIONAL,
    securityPolicy: SecurityPolicy.TLS_1_2,
  });
  if (hostedZone) {
    const target = RecordTarget.fromAlias(new ApiGatewayDomain(served));
    new ARecord(served, 'Record', { zone: hostedZone, recordName: `${name}.`, target });
  }
  return served.domainNameAliasDomainName;
}

const IN_CONTEXT = z.strictObject({
  name: z.string(),
  certificate: z.string().check(z.startsWith('arn:')),
  hostedZone: z.optional(z.strictObject({ hostedZoneId: z.string(), zoneName: z.string() })),
});

/** The `domain` key of the context, for those who deploy with no app of their own. `cdk -c` gives it as JSON text. */
export function domainInContext(scope: Construct): Domain | undefined {
  const given: unknown = scope.node.tryGetContext('domain');
  if (!given) return undefined;
  const { data } = IN_CONTEXT.safeParse(typeof given === 'string' && given.startsWith('{') ? JSON.parse(given) : given);
  if (!data)
    throw new SettingsError(
      'domain must have a name, the ARN of a certificate, and perhaps a hostedZone with hostedZoneId and zoneName',
    );
  return {
    name: data.name,
    certificate: Certificate.fromCertificateArn(scope, 'Certificate', data.certificate),
    hostedZone: data.hostedZone && HostedZone.fromHostedZoneAttributes(scope, 'Zone', data.hostedZone),
  };
}
