import type { RawBody } from '../http/raw/message.ts';
import type { BodyPiece } from '../wire/body-piece.ts';

/** Shows each piece of a body, and its end as null, to `watch` as someone else reads it. */
export function tapped(body: RawBody, watch: (piece: BodyPiece | null) => void): RawBody {
  const pass = (piece: BodyPiece | null) => {
    watch(piece);
    return piece;
  };
  return {
    read() {
      const piece = body.read();
      return piece instanceof Promise ? piece.then(pass) : pass(piece);
    },
    cancel: () => body.cancel(),
  };
}
