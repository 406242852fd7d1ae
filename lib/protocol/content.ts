/** Hints that tell the client how to use a piece of content. */
export interface Annotations {
  /** Who the content is meant for. */
  audience?: ("user" | "assistant")[];
  /** From 0 (optional) to 1 (required). */
  priority?: number;
  /** When it last changed, in ISO 8601. */
  lastModified?: string;
}

/** The body of a resource: text, or bytes in base64. */
export type ResourceContents =
  & { uri: string; mimeType?: string }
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
}

/**
 * One piece of a result. `data` is base64. A client whose revision lacks a type gets a line of
 * text in its place.
 */
export type Content =
  & { annotations?: Annotations }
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
