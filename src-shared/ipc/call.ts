import { z } from 'zod';

/** A question that the window can put to the main process: the schema of its argument and the type of its answer. */
export interface Call<Schema extends z.ZodType = z.ZodType, Result = unknown> {
  readonly args: Schema;
  /** Never set: it only carries the type. */
  readonly result?: { readonly value: Result };
}

/** Defines a call: `call(z.object({ id: z.number() })).returns<Exchange>()`. */
export function call<Schema extends z.ZodType>(args: Schema) {
  return { returns: <Result = void>(): Call<Schema, Result> => ({ args }) };
}

export type ArgsOf<C extends Call> = z.input<C['args']>;
export type ResultOf<C extends Call> = NonNullable<C['result']>['value'];

/** The implementations of a table of calls. They get arguments that have passed the schema. */
export type Handlers<Calls extends Record<string, Call>> = {
  readonly [Name in keyof Calls]: (
    args: z.output<Calls[Name]['args']>,
  ) => ResultOf<Calls[Name]> | Promise<ResultOf<Calls[Name]>>;
};

/** Answers a name and an argument that came from outside the type system. It throws if either is wrong. */
export function answerCall<Calls extends Record<string, Call>>(
  calls: Calls,
  handlers: Handlers<Calls>,
  name: string,
  args: unknown,
): unknown {
  const parsed = Object.hasOwn(calls, name) ? calls[name]?.args.safeParse(args) : undefined;
  if (parsed === undefined) throw new Error(`there is no call named ${name}`);
  if (!parsed.success) throw new Error(`${name}: ${z.prettifyError(parsed.error)}`);
  return (handlers[name] as (args: unknown) => unknown)(parsed.data);
}
