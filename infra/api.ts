import { EndpointType, LambdaIntegration, ResponseType, RestApi } from 'aws-cdk-lib/aws-apigateway';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import { Construct } from 'constructs';
import { isLimited } from '../shared/http/middleware/client-limit.ts';
import type { Resource } from '../shared/http/route.ts';
import { acknowledge } from './acknowledge.ts';
import { type Backing, ServiceFunction } from './service-function.ts';

export interface Throttle {
  /** Requests a second, for the whole stage. */
  readonly rateLimit: number;
  readonly burstLimit: number;
}

export interface ApiProps extends Backing {
  /** The first also gets every path that no route has. */
  resources: Resource[];
  throttle: Throttle;
}

/** What the gateway says by itself, in the API's own format. */
const GATEWAY_ERRORS: [type: ResponseType, status: string | undefined, message: string][] = [
  [ResponseType.DEFAULT_4XX, undefined, 'Bad Request'],
  [ResponseType.DEFAULT_5XX, undefined, 'Internal Server Error'],
  [ResponseType.MISSING_AUTHENTICATION_TOKEN, '404', 'Not Found'],
  [ResponseType.THROTTLED, '429', 'Too Many Requests'],
  // A throttled function comes out as this type, with status 500 unless it is customised.
  [ResponseType.INTEGRATION_FAILURE, '503', 'The service is busy; try again shortly'],
  [ResponseType.INTEGRATION_TIMEOUT, '504', 'The request took too long'],
];

/** The middleware of every function notes when a key is used, and what a client reads. */
function withMiddlewareNeeds({ needs, ...resource }: Resource): Resource {
  const reads = resource.routes.some(isLimited) ? (['GetItem'] as const) : [];
  return { ...resource, needs: { ...needs, usage: [...(needs.usage ?? []), ...reads, 'UpdateItem'] } };
}

/** The gateway's paths, each with the function that answers it. */
function ownersOfPaths(served: [Resource, IFunction][]): Map<string, IFunction> {
  const owners = new Map<string, IFunction>();
  const roots = served.flatMap(([resource]) => resource.roots ?? []);
  for (const [resource, lambda] of served) {
    const paths = resource.routes.flatMap(({ path }) => {
      const root = roots.find((one) => path.startsWith(`${one}/`));
      return root ? [root, `${root}/{proxy+}`] : path;
    });
    for (const path of paths) {
      if ((owners.get(path) ?? lambda) !== lambda) throw new Error(`Two resources declare the path ${path}`);
      owners.set(path, lambda);
    }
  }
  return owners;
}

/** A regional REST API with a function for each resource. Methods, CORS and errors are the functions' business. */
export class Api extends Construct {
  readonly restApi: RestApi;
  readonly functions: ServiceFunction[];

  constructor(scope: Construct, id: string, props: ApiProps) {
    super(scope, id);
    const { resources, throttle, settings } = props;
    this.restApi = new RestApi(this, 'Gateway', {
      restApiName: scope.node.path.replaceAll('/', '-'),
      endpointTypes: [EndpointType.REGIONAL],
      // The first makes every body arrive as it was sent. LocalStack ignores it, and goes by the others.
      binaryMediaTypes: ['*/*', 'application/*', 'text/*', 'image/*'],
      cloudWatchRole: false,
      deployOptions: {
        stageName: 'prod',
        throttlingRateLimit: throttle.rateLimit,
        throttlingBurstLimit: throttle.burstLimit,
      },
    });
    this.restApi.node.tryRemoveChild('Endpoint');

    const served = resources.map((resource) => ({
      resource,
      service: new ServiceFunction(this, withMiddlewareNeeds(resource), props),
    }));
    this.functions = served.map(({ service }) => service);
    const owners = ownersOfPaths(served.map(({ resource, service }) => [resource, service.lambda]));
    const fallback = (this.functions[0] as ServiceFunction).lambda;
    // The gateway has a resource for every step of a path, and would answer for a bare one itself.
    const steps = [...owners.keys()].flatMap((path) =>
      [...path.matchAll(/\/[^/]+/g)].map((step) => path.slice(0, step.index + step[0].length)),
    );
    for (const path of new Set(['/', '/{proxy+}', ...steps])) {
      // One permission for the whole API: one for each method would overflow a function's 20 KB policy.
      const integration = new LambdaIntegration(owners.get(path) ?? fallback, { scopePermissionToMethod: false });
      this.restApi.root.resourceForPath(path).addMethod('ANY', integration);
    }

    this.addGatewayErrors(settings.corsOrigins);
    acknowledge(
      this,
      'APIG1',
      'Access logs need an account-wide role that a construct should not own. The functions log every request.',
    );
    acknowledge(this, 'APIG6', 'Execution logs need the same role, and would record tokens.');
    acknowledge(
      this,
      'APIG2',
      'The functions validate every request against its route, and answer in the format of the API.',
    );
    acknowledge(
      this,
      'APIG3',
      'A web ACL costs more than the rest of an idle deployment. One can be attached to restApi.',
    );
    acknowledge(
      this,
      'APIG4',
      'The middleware checks tokens, which an authorizer could not do without caching or a second function.',
    );
    acknowledge(this, 'COG4', 'Shelfstack has its own users.');
  }

  private addGatewayErrors(origins: readonly string[]): void {
    // The gateway cannot choose among several origins, and these bodies hold nothing to protect.
    const cors = origins.length > 0 && {
      'Access-Control-Allow-Origin': `'${origins.length === 1 ? origins[0] : '*'}'`,
      'Access-Control-Expose-Headers': "'Retry-After, X-Request-Id'",
    };
    for (const [type, statusCode, message] of GATEWAY_ERRORS) {
      const again = (statusCode === '429' || statusCode === '503') && { 'Retry-After': "'1'" };
      this.restApi.addGatewayResponse(type.responseType, {
        type,
        statusCode,
        responseHeaders: { ...cors, ...again, 'Content-Language': "'en'", 'X-Request-Id': 'context.requestId' },
        templates: { 'application/json': JSON.stringify({ message, requestId: '$context.requestId' }) },
      });
    }
  }
}
