import type { OperatorCode } from '../rules/messages.ts';

export type Link = 'toCdb' | 'fromCdb' | 'billing' | 'hlr' | 'sms';

/** Stands for the network: each request on one of an operator's links waits for it, and keeps its connection meanwhile. */
export type Lag = (operator: OperatorCode, link: Link) => Promise<void> | undefined;
