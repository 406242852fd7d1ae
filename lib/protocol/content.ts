/** Hints that tell the client how to use a piece of content. */
export interface Annotations {
  /** Who the content is meant for. */
  audience?: ("user" | "assistant")[];
  /** From 0 (optional) to 1 (required). */
  priority?: number;
  /** When it last changed, in ISO 8601. */
  lastModified?: string;
}

/** A picture for a tool, prompt or resource. */
export interface Icon {
  /** An `https:` or `data:` URL. */
  src: string;
  /** Its media type, if the source does not tell. */
  mimeType?: string;
  /** The sizes that it suits, such as `48x48` or `any`. */
  sizes?: string[];
  /** The background that it suits. */
  theme?: "light" | "dark";
}

/** The body of a resource: text, or bytes in base64. */
export type ResourceContents =
  & { uri: string; mimeType?: string; _meta?: Record<string, unknown> }
  & ({ text: string } | { blob: string });

/** A resource as it appears in a list. */
export interface ResourceInfo {
  /** The address that reads it. */
  uri: string;
  /** A short name. */
  name: string;
  /** A name for people. */
  title?: string;
  /** What it holds. */
  description?: string;
  /** Its media type. */
  mimeType?: string;
  /** Its size in bytes. */
  size?: number;
  /** Pictures that a client may show beside it. */
  icons?: Icon[];
  /** Data for the client and its extensions. */
  _meta?: Record<string, unknown>;
}

/**
 * One piece of a result. `data` is base64. A client whose revision lacks a type gets a line of
 * text in its place.
 */
export type Content =
  & { annotations?: Annotations; _meta?: Record<string, unknown> }
  & (
    | { type: "text"; text: string }
    | { type: "image" | "audio"; data: string; mimeType: string }
    | { type: "resource"; resource: ResourceContents }
    | ({ type: "resource_link" } & ResourceInfo)
  );

/** One turn of a conversation, in a prompt or a sampling request. */
export interface ChatMessage {
  /** Who speaks. */
  role: "user" | "assistant";
  /** What is said. */
  content: Content;
}

export interface ToolResult {
  content: Content[];
  structuredContent?: unknown;
  isError: boolean;
}
