import { join } from 'node:path';
import { z } from 'zod';
import { StoredDocument } from '../../storage/stored-document.ts';

/** The paths of the .proto files that the user has chosen. */
export function protoFileList(dataDir: string): StoredDocument<{ paths: string[] }> {
  return new StoredDocument(join(dataDir, 'proto-files.json'), {
    name: 'the list of .proto files',
    version: 1,
    schema: z.object({ paths: z.array(z.string()) }),
  });
}
