import { createReadStream } from 'node:fs';
import { type FileHandle, mkdtemp, open, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Body, toBody } from '../message/body.ts';
import { MaxBytesError, ProtocolError } from '../message/errors.ts';
import type { Header } from '../message/header.ts';
import type { MultipartReader, Part } from './multipart-reader.ts';

export interface FormFile {
  /** As the client named it, without any folders. */
  readonly filename: string;
  readonly header: Header;
  readonly size: number;
  /** Reads it from the start, as often as is wanted. */
  open(): Body;
}

export interface MultipartForm {
  readonly value: URLSearchParams;
  readonly file: ReadonlyMap<string, readonly FormFile[]>;
  /** Removes the temporary files. A server does this itself when the handler returns. */
  removeAll(): Promise<void>;
}

/** What values and part heads may take, beyond `maxMemory`. */
const VALUE_ALLOWANCE = 10 * 1024 * 1024;
const MAX_PARTS = 1000;

/** Collects the parts of one form, in memory while there is room and then in a folder of its own. */
export class FormCollector implements MultipartForm {
  readonly value = new URLSearchParams();
  readonly file = new Map<string, FormFile[]>();
  readonly #limit: number;
  #fileRoom: number;
  #used = 0;
  #folder: Promise<string> | undefined;
  #removed = false;

  constructor(maxMemory: number) {
    this.#fileRoom = maxMemory;
    this.#limit = maxMemory + VALUE_ALLOWANCE;
  }

  /** If it fails, it leaves no file behind. */
  async collect(reader: MultipartReader): Promise<void> {
    let count = 0;
    try {
      for await (const part of reader) {
        if (++count > MAX_PARTS) throw new ProtocolError(`the form has more than ${MAX_PARTS} parts`);
        if (!part.formName) continue;
        for (const [name, values] of part.header) this.#spend(name.length + values.join('').length);
        if (part.fileName === undefined) this.value.append(part.formName, await this.#readValue(part));
        else {
          const file = await this.#readFile(part, part.fileName, count);
          this.file.set(part.formName, [...(this.file.get(part.formName) ?? []), file]);
        }
      }
    } catch (error) {
      await this.removeAll();
      throw error;
    }
  }

  async removeAll(): Promise<void> {
    this.#removed = true;
    const folder = await this.#folder?.catch(() => undefined);
    if (folder !== undefined) await rm(folder, { recursive: true, force: true, maxRetries: 3 });
  }

  #spend(bytes: number): void {
    this.#used += bytes;
    if (this.#used > this.#limit) throw new MaxBytesError(this.#limit);
  }

  async #readValue(part: Part): Promise<string> {
    const pieces: Buffer[] = [];
    for await (const data of part.body) {
      this.#spend(data.length);
      pieces.push(data);
    }
    return Buffer.concat(pieces).toString();
  }

  async #readFile({ body, header }: Part, filename: string, number: number): Promise<FormFile> {
    const held: Buffer[] = [];
    let size = 0;
    let spill: { path: string; handle: FileHandle } | undefined;
    try {
      for await (const data of body) {
        size += data.length;
        held.push(data);
        if (size <= this.#fileRoom) continue;
        spill ??= await this.#createFile(number);
        await spill.handle.appendFile(Buffer.concat(held.splice(0)));
      }
    } finally {
      await spill?.handle.close();
    }
    if (spill !== undefined) {
      const { path } = spill;
      return { filename, header, size, open: () => toBody(createReadStream(path)) };
    }
    this.#fileRoom -= size;
    this.#spend(size);
    const content = Buffer.concat(held);
    return { filename, header, size, open: () => toBody(content) };
  }

  async #createFile(number: number): Promise<{ path: string; handle: FileHandle }> {
    if (this.#removed) throw new Error('the form was removed while it was being read');
    this.#folder ??= mkdtemp(join(tmpdir(), 'roundtrip-multipart-'));
    const path = join(await this.#folder, String(number));
    return { path, handle: await open(path, 'ax', 0o600) };
  }
}
