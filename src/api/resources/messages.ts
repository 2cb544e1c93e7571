import { z } from 'zod';
import { asItArrived } from '../../engine/inbound/raw-xml.ts';
import { formatInstant, MOSCOW } from '../../rules/time.ts';
import { findMessage } from '../../store/queries/inbound-messages.ts';
import { notFound } from '../http/problems.ts';
import { get, type Route } from '../http/route.ts';
import { instantOut } from '../schemas/fields.ts';

export const messageRoutes: Route[] = [
  get({
    path: '/messages/{id}',
    operationId: 'getMessage',
    summary: 'A message from the CDB as it arrived, by the messageId in a timeline or an alarm',
    scope: 'personal-data',
    reply: z.object({
      id: z.string(),
      type: z.string(),
      npId: z.string().nullable(),
      receivedAt: instantOut,
      xml: z.string().nullable().describe('Null once it has been erased'),
    }),
    async handle({ engine, params }) {
      const message = await findMessage(engine.database, params.id);
      if (!message) throw notFound('message');
      const { id, type, npId, receivedAt, sealedXml } = message;
      return {
        id,
        type,
        npId,
        receivedAt: formatInstant(receivedAt.getTime(), MOSCOW),
        xml: sealedXml && (await asItArrived(engine, sealedXml)),
      };
    },
  }),
];
