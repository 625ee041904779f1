import { z } from 'zod';
import { call } from './call.ts';

export type ListenStatus =
  | { readonly state: 'stopped' }
  | { readonly state: 'listening'; readonly host: string; readonly port: number }
  | {
      readonly state: 'failed';
      readonly host: string;
      readonly port: number;
      readonly portTaken: boolean;
      readonly message: string;
    };

export const proxyCalls = {
  'proxy.status': call(z.void()).returns<ListenStatus>(),
  /** Moves the listener; open sessions go on. What is left out stays as it is, and port 0 picks a free one. */
  'proxy.listen': call(
    z.object({ host: z.string().min(1).optional(), port: z.int().min(0).max(65535).optional() }),
  ).returns<ListenStatus>(),
  /** Answers whether the session was still open. */
  'proxy.closeSession': call(z.object({ id: z.int() })).returns<boolean>(),
  /** Ends every open session of the device at this address. */
  'proxy.closeClient': call(z.object({ address: z.string() })).returns(),
  /** Sends a message into an open WebSocket, named by its exchange. Fails if that has closed. */
  'proxy.sendMessage': call(
    z.object({
      exchangeId: z.int(),
      to: z.enum(['client', 'origin']),
      kind: z.enum(['text', 'binary']),
      data: z.instanceof(Uint8Array),
    }),
  ).returns(),
};

export interface ProxyPushes {
  'proxy.status': ListenStatus;
}
