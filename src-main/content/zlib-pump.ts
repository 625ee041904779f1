import type { Transform } from 'node:stream';
import type { Bytes } from './codings.ts';

/**
 * Runs bytes through a zlib stream. All that a piece gives is yielded before the next piece is asked for, so the caller
 * knows which input an output came from, and an endless source loses nothing to buffering.
 */
export async function* pump(stream: Transform, source: Bytes): AsyncGenerator<Buffer> {
  let wake = () => {};
  let busy = false;
  let failure: Error | undefined;
  const settle = () => {
    busy = false;
    wake();
  };
  stream.on('readable', () => wake());
  stream.on('end', settle);
  stream.on('error', (error) => {
    failure = error;
    settle();
  });

  async function* drain(): AsyncGenerator<Buffer> {
    for (;;) {
      const output: Buffer | null = stream.read();
      if (output !== null) yield output;
      else if (failure !== undefined) throw failure;
      else if (!busy || stream.readableEnded) return;
      else await new Promise<void>((resolve) => (wake = resolve));
    }
  }

  try {
    for await (const piece of source) {
      if (piece.length === 0) continue;
      if (stream.readableEnded) return;
      busy = true;
      stream.write(piece, (error) => error ?? settle());
      yield* drain();
    }
    busy = true;
    stream.end();
    yield* drain();
  } finally {
    stream.destroy();
  }
}
