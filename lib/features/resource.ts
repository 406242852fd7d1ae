import type { Capability } from "../base/capability.ts";
import type { JsonObject } from "../base/json.ts";
import type { ResourceContents, ResourceInfo } from "../protocol/content.ts";
import { type Definition, type Feature, unsound } from "../protocol/definition.ts";
import { compileUriTemplate } from "../protocol/uri_template.ts";
import type { Completer, Context, FeatureOptions } from "./context.ts";
import { appearance, completion, define } from "./define.ts";

/** What reading a resource gives: text, bytes, or contents in the protocol's own form. */
export type ResourceBody = string | Uint8Array | ResourceContents[];

/** Options for {@linkcode defineResource}. */
export interface ResourceOptions<Needs extends Capability> extends FeatureOptions<Needs> {
  /** Its address. */
  uri: string;
  /** A short name. */
  name: string;
  /** Its media type. */
  mimeType?: string;
  /** Reads it. */
  read(context: Context<Needs>): ResourceBody | Promise<ResourceBody>;
}

/** One resource of a template. */
export interface ResourceTarget {
  /** The address that was asked for. */
  uri: string;
  /** The template's variables, decoded. They are as untrusted as any argument. */
  variables: Record<string, string>;
}

/** Options for {@linkcode defineResourceTemplate}. */
export interface ResourceTemplateOptions<Needs extends Capability> extends FeatureOptions<Needs> {
  /** An RFC 6570 template, such as `notes://{year}/{title}`. */
  uriTemplate: string;
  /** A short name. */
  name: string;
  /** The media type, if all its resources have the same. */
  mimeType?: string;
  /** Reads one resource. Throw a `Failure` if there is none. */
  read(target: ResourceTarget, context: Context<Needs>): ResourceBody | Promise<ResourceBody>;
  /** Lists up to `limit` resources. `cursor` is the `nextCursor` of the page before. */
  list?(
    page: { cursor?: string; limit: number },
    context: Context<Needs>,
  ): Promise<{ resources: ResourceInfo[]; nextCursor?: string }>;
  /** Suggestions, by variable. */
  complete?: Record<string, Completer<Needs>>;
  /**
   * Starts to watch `target`, or the list if there is no target, and calls `changed` until the
   * context's signal aborts.
   */
  watch?(
    watch: { target?: ResourceTarget; changed: () => void },
    context: Context<Needs>,
  ): void | Promise<void>;
}

/**
 * Defines a resource with a fixed address. `server.resourceUpdated` tells subscribers of a change.
 *
 * @example
 * ```ts
 * import { defineResource } from "@mcp-secure-local/server";
 *
 * const clock = defineResource({ uri: "clock://now", name: "now", read: () => Date() });
 * ```
 */
export function defineResource<Needs extends Capability = never>(
  options: ResourceOptions<Needs>,
): Feature {
  const { uri, name, mimeType, _meta } = options;
  const identity = { kind: "resource", name: uri } as const;
  if (!URL.canParse(uri)) throw unsound(identity, "a URI needs a scheme, as in notes://today");
  return define(options, {
    ...identity,
    about: { uri, name, ...appearance(options), mimeType },
    match: () => ({}),
    actions: {
      run: async (_, context: Context<Needs>) =>
        toContents(await options.read(context), { uri, mimeType, _meta }),
      watch(): void {},
    },
  });
}

/**
 * Defines a family of resources.
 *
 * @example
 * ```ts
 * import { defineResourceTemplate } from "@mcp-secure-local/server";
 *
 * const greeting = defineResourceTemplate({
 *   uriTemplate: "greeting://{name}",
 *   name: "greeting",
 *   read: ({ variables }) => `Hello, ${variables.name}`,
 * });
 * ```
 */
export function defineResourceTemplate<Needs extends Capability = never>(
  options: ResourceTemplateOptions<Needs>,
): Feature {
  const { uriTemplate, name, mimeType, _meta, list } = options;
  const targetOf = ({ uri, variables }: JsonObject): ResourceTarget | undefined =>
    uri === undefined ? undefined : { uri, variables } as ResourceTarget;
  const actions: Record<string, Definition["actions"][string]> = {
    async run(input, context: Context<Needs>): Promise<ResourceContents[]> {
      const target = targetOf(input)!;
      return toContents(await options.read(target, context), { uri: target.uri, mimeType, _meta });
    },
    async watch(input, context: Context<Needs> & { changed: () => void }): Promise<void> {
      await options.watch?.({ target: targetOf(input), changed: context.changed }, context);
    },
    complete: completion(options.complete),
  };
  if (list) actions.list = (page, context) => list(page as { limit: number }, context);
  return define(options, {
    kind: "template",
    name: uriTemplate,
    about: { uriTemplate, name, ...appearance(options), mimeType },
    match: compileUriTemplate(uriTemplate),
    actions,
  });
}

/** `_meta` is repeated with the contents, which is where the host of an MCP App looks for it. */
function toContents(
  body: ResourceBody,
  about: Pick<ResourceContents, "uri" | "mimeType" | "_meta">,
): ResourceContents[] {
  if (typeof body === "string") return [{ ...about, text: body }];
  return body instanceof Uint8Array ? [{ ...about, blob: body.toBase64() }] : body;
}
