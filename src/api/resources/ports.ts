// The routes that port-ins and port-outs both have.

import { z } from 'zod';
import { attach } from '../../engine/process/attachments.ts';
import { applicationOf } from '../../engine/process/documents.ts';
import { subscriberOnFile } from '../../rules/subscriber-on-file.ts';
import { scopeToChange } from '../access/callers.ts';
import { notFound } from '../http/problems.ts';
import { get, post, type Route } from '../http/route.ts';
import { requestCopies } from '../schemas/application.ts';
import { portView, presentPorts } from '../schemas/port.ts';
import { representative } from '../schemas/subscriber.ts';
import { movePartRoutes } from './move-parts.ts';
import { portExportRoute, portListRoute } from './port-lists.ts';
import { find, order, pathOf, type Resource, standardRoutes } from './resource.ts';
import { reversalRequest, reversalView, reversePort } from './reversals.ts';

export const portResource = <Of extends 'port-in' | 'port-out'>(
  kind: Of,
  name: string,
): Resource<Of, z.output<typeof portView>> => ({
  kind,
  name,
  view: portView,
  present: presentPorts,
});

export const portRoutes = <Of extends 'port-in' | 'port-out'>(
  resource: Resource<Of, z.output<typeof portView>>,
): Route[] => [
  // Before `/{id}`, which would take its name for an id.
  portExportRoute(resource),
  ...standardRoutes(resource, portListRoute(resource)),
  ...movePartRoutes(resource),
  get({
    path: `${pathOf(resource)}/{id}/application`,
    operationId: `get${resource.name}Application`,
    summary: 'What the application says about the subscriber',
    scope: 'personal-data',
    reply: z.object({
      subscriber: subscriberOnFile,
      representative: representative.optional(),
      consents: z.array(z.string()).optional(),
    }),
    async handle({ engine, params }) {
      await find(engine.database, resource, params.id);
      const application = await applicationOf(engine, params.id);
      if (!application) throw notFound('application');
      return application;
    },
  }),
  post({
    path: `${pathOf(resource)}/{id}/cancel`,
    operationId: `cancel${resource.name}`,
    summary: "Cancel at the subscriber's request. The port is cancelled when the CDB agrees",
    scope: scopeToChange(resource.kind),
    body: z.strictObject({ documents: requestCopies('cancellation') }),
    takesDocuments: true,
    reply: portView,
    async handle({ params, body, caller }, work) {
      const port = await order(work, resource, params.id, { type: 'cancel', by: caller.name });
      await attach(work, params.id, body);
      return port;
    },
  }),
  post({
    path: `${pathOf(resource)}/{id}/reverse`,
    operationId: `reverse${resource.name}`,
    summary: 'Ask to reverse a port that was made in error',
    scope: 'write',
    body: reversalRequest,
    takesDocuments: true,
    creates: '/reversals/{id}',
    reply: reversalView,
    handle: async ({ params, body, caller }, work) =>
      reversePort(work, await find(work.sql, resource, params.id, 'exclusive'), body, caller),
  }),
];
