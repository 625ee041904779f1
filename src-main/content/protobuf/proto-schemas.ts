import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import protobuf, { type NamespaceBase, type Root, type Type } from 'protobufjs';
import type { ProtoFiles } from '../../../src-shared/content.ts';
import type { Side } from '../../../src-shared/exchange.ts';
import { messageOf } from '../../../src-shared/failure.ts';
import { decodeTextFile } from '../../storage/text-encoding.ts';
import { decodeText } from '../charset.ts';

const MAX_FILE_BYTES = 16 * 1024 ** 2;

function readProto(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile()) throw new Error('there is no such file');
  if (stats.size > MAX_FILE_BYTES) throw new Error('it is over 16 MB');
  const bytes = readFileSync(path);
  try {
    return decodeTextFile(bytes);
  } catch {
    // Names are ASCII, so a legacy code page can only be in comments and options, which are not used.
    return decodeText(bytes, 'windows-1252');
  }
}

/** There are no include paths to go by, so an import is looked for from each folder above, and beside each chosen file. */
function findImport(name: string, importer: string, chosen: readonly string[]): string | undefined {
  const candidates: string[] = [];
  for (let folder = dirname(importer); ; folder = dirname(folder)) {
    candidates.push(join(folder, name));
    if (folder === dirname(folder)) break;
  }
  candidates.push(...chosen.filter((path) => basename(path) === basename(name)));
  return candidates.find((path) => path.endsWith('.proto') && existsSync(path));
}

function* typesIn(namespace: NamespaceBase): Generator<Type> {
  for (const nested of namespace.nestedArray) {
    if (nested instanceof protobuf.Type) yield nested;
    if (nested instanceof protobuf.Namespace) yield* typesIn(nested);
  }
}

/** A file with all that it imports. An import that is not found matters only if a field needs one of its types. */
function loadRoot(file: string, chosen: readonly string[]): { root: Root; lacks: string | null } {
  const root = new protobuf.Root();
  const seen = new Set<string>();
  const missing: string[] = [];
  function load(path: string): void {
    if (seen.has(path)) return;
    seen.add(path);
    const builtIn = protobuf.common.get(path);
    if (builtIn?.nested) return void root.addJSON(builtIn.nested);
    let imports: string[];
    try {
      const parsed = protobuf.parse(readProto(path), root, { keepCase: true });
      imports = [...(parsed.imports ?? []), ...(parsed.weakImports ?? [])];
    } catch (error) {
      throw new Error(`${basename(path)}: ${messageOf(error)}`);
    }
    for (const name of imports) {
      const found = protobuf.common.get(name) ? name : findImport(name, path, chosen);
      if (found === undefined) missing.push(name);
      else load(found);
    }
  }
  load(resolve(file));

  if (typesIn(root).next().done) return { root, lacks: `${basename(file)} declares no message type.` };
  const unknown = new Set<string>();
  for (const field of [...typesIn(root)].flatMap((type) => type.fieldsArray)) {
    try {
      field.resolve();
    } catch {
      unknown.add(field.type);
    }
  }
  if (unknown.size === 0) return { root, lacks: null };
  const hint = missing.length > 0 ? ` Add ${missing.join(', ')}.` : '';
  return { root, lacks: `Fields of the type ${[...unknown].slice(0, 3).join(', ')} are shown by number.${hint}` };
}

/** The user's .proto files. Each has a name space of its own, so two versions of one API do not collide. */
export class ProtoSchemas {
  readonly report: ProtoFiles;
  /** Why each file that could not be read at all could not. */
  readonly refused = new Map<string, string>();
  readonly #roots: Root[] = [];
  readonly #types = new Map<string, Type>();

  constructor(paths: readonly string[]) {
    const files = paths.map((path) => {
      try {
        const { root, lacks } = loadRoot(path, paths);
        this.#roots.unshift(root);
        for (const type of typesIn(root)) this.#types.set(type.fullName.slice(1), type);
        return { path, error: lacks };
      } catch (error) {
        this.refused.set(path, messageOf(error));
        return { path, error: messageOf(error) };
      }
    });
    this.report = { files, types: [...this.#types.keys()].sort() };
  }

  typeNamed(name: string | undefined): Type | undefined {
    return this.#types.get(name?.replace(/^\./, '') ?? '');
  }

  /** The type of one side of a call to a URL that ends in `/package.Service/Method`. */
  typeOfCall(url: string, side: Side): Type | undefined {
    const [, serviceName, methodName] = /\/([\w.]+)\/(\w+)(?:\?|$)/.exec(url) ?? [];
    if (serviceName === undefined) return undefined;
    for (const root of this.#roots) {
      const service = root.lookup(`.${serviceName}`);
      if (!(service instanceof protobuf.Service)) continue;
      const method = service.methodsArray.find(({ name }) => name === methodName);
      const type =
        method && service.lookup(side === 'request' ? method.requestType : method.responseType, [protobuf.Type]);
      if (type instanceof protobuf.Type) return type;
    }
    return undefined;
  }
}
