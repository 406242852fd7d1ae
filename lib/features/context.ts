import type { z } from "zod";
import type { Capability } from "../base/capability.ts";
import type { Files } from "../files/files.ts";
import type { WritableFiles } from "../files/write/writable_files.ts";
import type { Grants } from "../policy/policy.ts";
import type { Limits } from "../policy/settings.ts";
import type { LogLevel } from "../protocol/call.ts";
import type { ChatMessage, Icon } from "../protocol/content.ts";
import type { Network } from "../web/types.ts";
import type { OutputOf, ZodObject } from "./zod_types.ts";

/**
 * A zod object, or a function that is given zod and returns one. An object is checked when its
 * feature is added to a server. A function is not called until the feature is listed or used.
 */
export type Schema<T extends ZodObject> = T | ((zod: typeof z) => T);

/** A question for the person: a form to fill in, or a page to visit. */
export type Elicitation<Form> =
  & {
    /** What is asked, and why. */
    message: string;
    /** Names the question within its request. Questions are numbered by default. */
    key?: string;
  }
  & ({ form: Form; url?: undefined } | { url: string; form?: undefined });

/** A request for a reply from the client's model. */
export interface Sampling {
  /** One user message, or a conversation. */
  prompt: string | ChatMessage[];
  /** The most tokens to produce. */
  maxTokens: number;
  /** A system prompt, which the client may change or drop. */
  systemPrompt?: string;
  /** Names the question within its request. Questions are numbered by default. */
  key?: string;
}

/**
 * What every handler receives.
 *
 * `elicit`, `sample` and `roots` ask the client. A handler that lacks an answer is stopped, and
 * runs again from the top once the answer is there, so ask before you change anything.
 */
export interface BaseContext {
  /** Aborts when the call is cancelled or out of time. */
  readonly signal: AbortSignal;
  /** When work that can return a part should do so, as from `Date.now()`. Later in a task. */
  readonly deadline: number;
  /** The limits in force. */
  readonly limits: Readonly<Limits>;
  /** What the policy grants, less what the caller's token has no tool for. */
  readonly grants: Readonly<Grants>;
  /** The client's own, unverified name, and what it can be asked. */
  readonly client: {
    readonly name: string;
    readonly abilities: readonly ("sampling" | "elicitation" | "url_elicitation" | "roots")[];
  };
  /** Tells the client how far the work is, if it wants to know. `done` must increase. */
  progress(done: number, options?: { total?: number; message?: string }): void;
  /** Sends a log message to the client, if it wants that level. */
  log(level: LogLevel, data: unknown): void;
  /** Asks the person. A form's fields are strings, numbers, booleans, enums or lists of enums. */
  elicit<Form extends ZodObject>(
    question: Elicitation<Form>,
  ): Promise<{ action: "accept"; content: OutputOf<Form> } | { action: "decline" | "cancel" }>;
  /** Asks the client's model. `text` is the text in its reply. */
  sample(request: Sampling): Promise<{ text: string; content: unknown; model: string }>;
  /** Asks which folders the client has open. They grant nothing. */
  roots(): Promise<{ uri: string; name?: string }[]>;
}

/** The {@linkcode BaseContext}, with a handle for each capability in `Needs` and for no other. */
export type Context<Needs extends Capability = never> =
  & BaseContext
  & ("write" extends Needs ? { readonly files: WritableFiles }
    : "read" extends Needs ? { readonly files: Files }
    : unknown)
  & ([Needs & keyof Network] extends [never] ? unknown
    : { readonly network: Pick<Network, Needs & keyof Network> });

/** What the definition of every feature may say. */
export interface FeatureOptions<Needs extends Capability> {
  /** A name for people. */
  title?: string;
  /** What it is for. A model chooses by this. */
  description?: string;
  /** Pictures that a client may show beside it. */
  icons?: Icon[];
  /** Data for the client and its extensions, such as the `ui` of an MCP App. It is sent as it is. */
  _meta?: Record<string, unknown>;
  /** The capabilities that its handlers receive. It is offered only if all are granted. */
  needs?: readonly Needs[];
  /** A tool whose rights and rate limit it shares: whoever may not call that may not use this. */
  follows?: string;
}

/** Suggests values for one argument, given what is typed so far and the other arguments. */
export type Completer<Needs extends Capability> = (
  typed: { value: string; others: Record<string, string> },
  context: Context<Needs>,
) => string[] | Promise<string[]>;
