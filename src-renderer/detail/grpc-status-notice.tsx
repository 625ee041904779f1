import { type Field, fieldValue } from '../../src-shared/field.ts';
import { escapedText } from '../../src-shared/url-encoding.ts';
import { Notice } from '../ui/notice.tsx';

const STATUS_NAMES = [
  'OK',
  'CANCELLED',
  'UNKNOWN',
  'INVALID_ARGUMENT',
  'DEADLINE_EXCEEDED',
  'NOT_FOUND',
  'ALREADY_EXISTS',
  'PERMISSION_DENIED',
  'RESOURCE_EXHAUSTED',
  'FAILED_PRECONDITION',
  'ABORTED',
  'OUT_OF_RANGE',
  'UNIMPLEMENTED',
  'INTERNAL',
  'UNAVAILABLE',
  'DATA_LOSS',
  'UNAUTHENTICATED',
];

/** The outcome of a gRPC call, if these trailers, or this trailers-only head, give one. */
export function GrpcStatusNotice({ fields }: { fields: readonly Field[] }) {
  const status = fieldValue(fields, 'grpc-status');
  if (status === undefined) return null;
  const name = /^\d+$/.test(status) ? STATUS_NAMES[Number(status)] : undefined;
  const message = escapedText(fieldValue(fields, 'grpc-message') ?? '');
  return (
    <Notice tone={name === 'OK' ? 'ok' : 'danger'}>
      gRPC status {status} {name}
      {message !== '' && message !== name && `: ${message}`}
    </Notice>
  );
}
